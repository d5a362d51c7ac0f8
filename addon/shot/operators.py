"""Put on Ground, Look At and Reach."""

import math

import bpy
from bpy.props import StringProperty

from ...engine import api
from ...engine.api.settings import AimSettings
from ...engine.errors import LoomError
from ..assets.meshes import ground_called, named_object
from ..jobs import Steps
from ..results.reworking import Draft, Rework
from ..rigs.stand_in import places_of
from ..settings import chosen_settings
from .properties import AimProperties, ground_property


class PutOnGround(Rework, bpy.types.Operator):
    """Make a copy of the action whose feet land on the ground's slopes, bumps and stairs"""

    bl_idname = "motionloom.put_on_ground"
    bl_label = "Put on Ground"

    ground: ground_property()

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        if not self.ground:
            raise LoomError("No ground is chosen. Choose a mesh for it.")
        draft, ground = Draft.of(context), ground_called(context.scene, self.ground)
        _, result = yield from self.rework(draft, api.ground_take, ground=ground, loops=draft.source.get().use_cyclic)
        return f"Made {(yield from self.key_copy(draft, result, 'grounded')).name}"


class _Aiming(Rework, AimProperties):
    target: StringProperty(name="Target", description="The name of an object", options={"SKIP_SAVE"})

    def aim(self, context: bpy.types.Context, word: str, with_hand: bool) -> Steps[str]:
        """With no range given, it is the whole action."""
        if not self.target:
            raise LoomError("No target is chosen. Choose an object for it.")
        draft, settings = Draft.of(context), chosen_settings(self, AimSettings)
        first, last = (
            getattr(self, name) if self.properties.is_property_set(name, ghost=False) else draft.timing.frames[end]
            for name, end in (("frame_start", 0), ("frame_end", -1))
        )
        if last < first:
            raise LoomError("To comes before From. Give a later end.")
        draft.cover(first, last)
        targets = places_of(named_object(context.scene, self.target), draft.timing.frames)
        span, margin = (
            (draft.index(first), draft.index(last)),
            math.ceil(settings.ease * draft.timing.rate / draft.timing.step) + 1,
        )
        _, result = yield from self.rework(
            draft, api.aim_take, settings=settings, targets=targets, span=span, with_hand=with_hand
        )
        eased = span[0] - margin, span[1] + margin
        made = yield from self.key_copy(
            draft, result, word, eased if eased[0] >= 0 and eased[1] < draft.timing.count else None
        )
        return f"Made {made.name}"


class LookAt(_Aiming, bpy.types.Operator):
    """Make a copy of the action whose head and chest follow the target, as far as a body can turn"""

    bl_idname = "motionloom.look_at"
    bl_label = "Look At"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        if chosen_settings(self, AimSettings).side != "nearer":
            raise LoomError("A look takes no hand. Leave that out, or use Reach.")
        return (yield from self.aim(context, "looking", False))


class Reach(_Aiming, bpy.types.Operator):
    """Make a copy of the action in which a hand meets the target, and the trunk leans to help it"""

    bl_idname = "motionloom.reach"
    bl_label = "Reach"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        return (yield from self.aim(context, "reaching", True))
