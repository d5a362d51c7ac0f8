"""Choosing bones."""

import bpy
from bpy.props import BoolProperty, EnumProperty

from ...engine.errors import LoomError
from ..blender import compat
from ..jobs import Job
from ..rigs import armatures
from ..rigs.bodies import rest_pose_of
from ..rigs.choices import setup_of
from ..translation import translated
from .properties import fill_names

_ROLES = (
    ("bones", "Bones", "Learn and key only the selected bones, and leave the others' animation alone"),
    ("feet", "Feet", "Take the selected bones as the feet, which are kept planted"),
    ("hands", "Hands", "Take the selected bones as the hands, which are never planted"),
)


class ChooseBones(Job, bpy.types.Operator):
    """Use the bones that are selected in Pose Mode"""

    bl_idname = "motionloom.choose_bones"
    bl_label = "Use Selected"
    bl_options = {"UNDO"}

    role: EnumProperty(name="As", description="What the bones are used for", items=_ROLES, options={"SKIP_SAVE"})
    clear: BoolProperty(name="Clear", description="Go back to the automatic choice", options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        about = {role: words for role, _, words in _ROLES}[properties.role]
        return translated("Go back to the automatic choice" if properties.clear else about)

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.keying_obstacle(context)

    def act(self, context: bpy.types.Context) -> None:
        rig = armatures.the_rig(context)
        names = [] if self.clear else compat.selected_bones(rig)
        if not names and not self.clear:
            raise LoomError(f"No bone of {rig.name} is selected. Select some in Pose Mode.")
        before = fill_names(getattr(setup_of(rig), self.role), names)
        try:
            if names:
                rest_pose_of(rig)
        except LoomError:
            fill_names(getattr(setup_of(rig), self.role), before)
            raise
