"""Mark Beats, and the tempo's buttons. The music itself is given to Generate."""

import bpy
from bpy.props import BoolProperty, FloatProperty

from ...engine import api
from ...engine.errors import LoomError, blaming
from ..blender.refs import Ref
from ..jobs import Job, Steps
from ..learn.properties import model_obstacle, models_of
from ..settings import model_property
from ..translation import translated
from .beat_markers import add_markers, named_markers
from .properties import MusicProperties, options_of


class MarkBeats(Job, MusicProperties, bpy.types.Operator):
    """Put a marker on the timeline at each beat of the sound. Move, add or delete markers to mend the beat"""

    bl_idname = "motionloom.mark_beats"
    bl_label = "Mark Beats"
    bl_options = {"UNDO"}

    clear: BoolProperty(name="Clear", description="Remove the markers called Beat and Bar", options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return translated("Remove the timeline's markers that are called Beat and Bar") if properties.clear else ""

    def rigs(self, context: bpy.types.Context) -> list[bpy.types.Object]:
        return []

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        scene = Ref(context.scene)
        if self.clear:
            for marker in named_markers(scene.get()):
                scene.get().timeline_markers.remove(marker)
            options_of(scene.get()).beat_markers = False
            return "Cleared the beats' markers"
        if named_markers(scene.get()):
            raise LoomError("The beats are already marked. Clear those markers first.")
        if not ((listening := self.listening(scene.get())) and listening.recording):
            raise LoomError("There is no sound to listen to. Choose a file or a strip.")
        music = yield from listening.hear(self, (0, 1))
        listening.make_heard(scene.get())
        count = add_markers(scene.get(), music, listening.recording.start)
        options_of(scene.get()).beat_markers = True  # or mending one would change nothing
        return f"Marked {count} beats, at {music.tempo:.0f} a minute and {music.bar} to a bar"


class ScaleTempo(Job, bpy.types.Operator):
    """Count half or twice as many beats in the takes, where their tempo was found doubled or halved"""

    bl_idname = "motionloom.scale_tempo"
    bl_label = "Correct Tempo"
    bl_options = {"UNDO"}

    model: model_property()
    factor: FloatProperty(name="Factor", description="2 doubles the tempo, and 0.5 halves it", default=2, min=0.1)

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return model_obstacle(context)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        model, scene = models_of(context.scene).named(self.model), Ref(context.scene)
        name, given = model.name, {"model": model.contents(), "edits": model.edits(), "factor": self.factor}
        with blaming(name):
            learned = yield from self.compute(api.scale_tempo, (0, 1), **given)
        models = models_of(scene.get())
        models.replace(model := models.named(name), learned)
        return f"The takes have {model.facts()['tempo']} beats a minute"
