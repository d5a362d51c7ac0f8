"""The scene's path, script and range."""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ...engine import api
from ..assets.meshes import named_object
from ..assets.paths import path_points
from ..learn.choosing import sidebar_model
from ..rigs import armatures
from ..rigs.bodies import space_of
from ..takes.properties import takes_of

OWNER_PROPERTY = "motionloom_direct"


def model_labels(owner: Any, context: bpy.types.Context, typed: str = "") -> list[str]:
    model = sidebar_model(context)
    if model is None and (subject := armatures.active_subject(context)):  # these will be its labels, once it is learned
        return [take.action.name for take in takes_of(subject).ticked]
    return model.label_names() if model else []


def script_property() -> object:
    about = "Labels to perform: jog 4 s, jump once, walk to the end"
    return StringProperty(name="Script", description=about, options={"SKIP_SAVE"})


class DirectionProperties:
    """For the operators. The panel fills them in."""

    path: StringProperty(name="Path", description="The name of a curve to follow", options={"SKIP_SAVE"})
    script: script_property()

    def asked(self, context: bpy.types.Context, rig: bpy.types.Object) -> "api.Asked":
        return api.Asked(
            path_points(named_object(context.scene, self.path, "CURVE"), rig) if self.path else None,
            api.as_steps(self.script) if self.script else (),
            armatures.world_scale(rig),
            space_of(rig),
        )


class ScriptStep(bpy.types.PropertyGroup):
    label: StringProperty(name="Label", description="What to do: a move, a label or a take", search=model_labels)
    seconds: FloatProperty(name="Seconds", description="For how long", default=3, min=0.3, step=50, precision=1)
    lasts: EnumProperty(
        name="Lasts",
        items=[
            ("seconds", "Seconds", "For a set time", "TIME", 0),
            ("once", "Once", "Play it through once, as for a jump or an attack", "FRAME_NEXT", 1),
            ("to the end", "To the End", "Until the path ends, or the time that is set", "CON_FOLLOWPATH", 2),
        ],
    )

    @property
    def words(self) -> str:
        return f"{self.label} {self.seconds:.3f} s" if self.lasts == "seconds" else f"{self.label} {self.lasts}"


def _is_curve(options: Any, candidate: bpy.types.Object) -> bool:
    return candidate.type == "CURVE"


class DirectOptions(bpy.types.PropertyGroup):
    curve: PointerProperty(type=bpy.types.Object, poll=_is_curve, name="Path", description="A curve to walk along")
    timed: BoolProperty(name="Set Time", description="Take the Seconds below for it, and not the performer's own pace")
    to_music: BoolProperty(name="To the Music", description="Keep to the beat of a sound, of markers or of a tempo")
    entries: CollectionProperty(type=ScriptStep)
    active_index: IntProperty(name="Step", description="The selected step of the script")
    frame_start: IntProperty(name="From", description="The last frame that is kept before the new ones", default=1)
    frame_end: IntProperty(name="To", description="The first frame that is kept after them", default=48)
    directed: BoolProperty(name="Path and Script", description="Follow the path and the script within the range")
    next_action: PointerProperty(
        type=bpy.types.Action,
        name="Then",
        description="Another action to arrive at, which then plays from there. Leave it empty to stay in this one",
    )

    @property
    def script(self) -> str:
        return ", ".join(step.words for step in self.entries if step.label)


def options_of(scene: bpy.types.Scene | None) -> DirectOptions:
    return getattr(scene, OWNER_PROPERTY)
