"""Learn."""

import bpy
from bpy.props import StringProperty

from ...engine.api.settings import LearnSettings
from ..blender.refs import Ref
from ..jobs import Job, Steps
from ..rigs import armatures
from ..settings import NOT_REMEMBERED, chosen_settings
from ..takes.properties import source_fps_property
from .lessons import learn_takes
from .properties import LearnProperties


class Learn(Job, LearnProperties, bpy.types.Operator):
    """Learn how the character moves in its ticked takes, or in its current action if none are listed"""

    bl_idname = "motionloom.learn"
    bl_label = "Learn"
    bl_options = {"UNDO"}  # a redo panel would learn again at every touch

    source_fps: source_fps_property()
    title: StringProperty(
        name="Name", description="What to call the model, if not after its takes", options=NOT_REMEMBERED
    )

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.unreadable(armatures.active_subject(context))

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        rig, settings = Ref(armatures.the_subject(context)), chosen_settings(self, LearnSettings)
        lesson = yield from learn_takes(self, Ref(context.scene), rig, settings, self.mark, self.title, self.source_fps)
        lesson.conclude()
        return f"Learned {lesson.summary}"
