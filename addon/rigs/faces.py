"""Named channels in a scene: shape keys, custom properties, and the bones that a head and its eyes turn with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import bpy
import numpy as np

from ...engine.arrays import Floats
from ...engine.errors import LoomError
from ...engine.motion import faces
from ...engine.motion.clip import Clip
from ...engine.motion.extra_channels import is_extra_channel
from ...engine.motion.spaces import axes_to_z_up
from ...engine.reporting import notice
from ...engine.rig.bones import from_mode, to_mode
from ..blender.channels import ChannelValues, data_path, rotation_property
from ..blender.compat import Animated
from ..blender.curves import Playing, Timing
from . import armatures
from .choices import setup_of
from .control_rigs import control_rig

Actions = tuple[bpy.types.Action | None, bpy.types.Action | None]  # the main owner's, and its companion's


@dataclass(frozen=True)
class Slot:
    """Where one channel is keyed."""

    owner: Animated
    bone: str
    prop: str


class Face:
    """Of a mesh, with the rig that turns its head; or of an armature, with the mesh that is its face."""

    def __init__(self, subject: bpy.types.Object) -> None:
        setup, is_rig = setup_of(subject), subject.type == "ARMATURE"
        other = setup.companion if setup.companion and (setup.companion.type == "ARMATURE") != is_rig else None
        self.subject, self.rig = subject, subject if is_rig else other
        self.owners = [armatures.main_owner(each) for each in (subject, other) if each]
        self.slots = {name: slot for owner in self.owners[::-1] for name, slot in _slots(owner)}
        chosen = {part: getattr(setup, part) for part in faces.TURNING}
        self.turning = {part: bone for part, bone in chosen.items() if self.rig and bone in self.rig.pose.bones}

    def current_actions(self) -> Actions:
        return armatures.active_action(self.owners[0]), armatures.active_action(self.owners[1]) if self.owners[
            1:
        ] else None

    def timing(self, actions: Actions, rate: float, frames: tuple[float, float] | None) -> Timing:
        paths = {data_path(slot.bone, slot.prop) for slot in self.slots.values()}
        return Playing(self.owners[0], actions[0]).timing(paths, rate, frames)

    def read(self, actions: Actions, among: Sequence[Actions], frames: Floats, turning: bool) -> dict[str, Floats]:
        """Every channel that changes in any of the takes."""
        own, *others = ([Playing(*pair) for pair in zip(self.owners, each, strict=False)] for each in (actions, *among))
        found = {}
        for name, slot in self.slots.items():
            index = self.owners.index(slot.owner)
            if any(each[index].varies(slot.bone, slot.prop) for each in (own, *others)):
                found[name] = own[index].values(slot.bone, slot.prop, frames)[:, 0]
        for part, name in self.turning.items() if turning else ():
            assert self.rig is not None
            bone, index = self.rig.pose.bones[name], self.owners.index(self.rig)
            if any(each[index].varies(name, rotation_property(bone)) for each in (own, *others)):
                turns = from_mode(own[index].values(name, rotation_property(bone), frames), bone.rotation_mode)
                found |= dict(zip(faces.angle_names(part), faces.to_angles(turns, self._axes(name)).T, strict=True))
        return found

    def tracks(self, clip: Clip) -> dict[Animated, ChannelValues]:
        """The clip's channels, by what plays them. Those that find no match are listed in a notice."""
        columns = {
            name: values
            for name, values in zip(clip.channel_names, clip.channels.T, strict=True)
            if not is_extra_channel(name)
        }
        made: dict[Animated, ChannelValues] = {}
        for part, name in self.turning.items() if clip.skeleton is None else ():
            assert self.rig is not None
            if own := faces.match_names(faces.angle_names(part), columns):
                angles = [
                    columns.pop(own[each]) if each in own else np.zeros(len(clip)) for each in faces.angle_names(part)
                ]
                bone, turns = self.rig.pose.bones[name], faces.to_turns(np.column_stack(angles), self._axes(name))
                made.setdefault(self.rig, {})[name, rotation_property(bone)] = to_mode(turns, bone.rotation_mode)
        matched = faces.match_names(columns, self.slots)
        for channel, name in matched.items():
            slot = self.slots[name]
            made.setdefault(slot.owner, {})[slot.bone, slot.prop] = columns[channel][:, None]
        unmatched = [name for name, values in columns.items() if name not in matched and np.ptp(values) > 1e-4]
        if not made and clip.skeleton is None:
            raise LoomError(
                f"{self.subject.name} has no shape key or custom property named like {clip.channel_names[0]}. "
                "Select the face, or give the rig one under Rig and Face."
            )
        if unmatched:
            notice(f"{len(unmatched)} channels have no match on {self.subject.name}: {', '.join(unmatched)}.")
        return made

    def _axes(self, bone: str) -> Floats:
        assert self.rig is not None
        return axes_to_z_up(armatures.up_axis(self.rig)) @ np.array(self.rig.pose.bones[bone].bone.matrix_local)[:3, :3]


def with_channels(clip: Clip, channels: dict[str, Floats]) -> Clip:
    names = (*clip.channel_names, *channels)
    return replace(clip, channel_names=names, channels=np.column_stack([clip.channels, *channels.values()]))


def _slots(owner: Animated) -> list[tuple[str, Slot]]:
    if isinstance(owner, bpy.types.Key):
        return [(block.name, Slot(owner, "", block.path_from_id("value"))) for block in list(owner.key_blocks)[1:]]
    switches = found.switches if owner.type == "ARMATURE" and (found := control_rig(owner)) else ()
    slots: dict[str, Slot] = {}
    for bone, holder in [("", owner), *(owner.pose.bones.items() if owner.pose else ())]:
        for name, value in holder.items():
            prop = f'["{bpy.utils.escape_identifier(name)}"]'
            if type(value) is float and (bone, prop) not in switches:
                slots[f"{name} ({bone})" if name in slots else name] = Slot(owner, bone, prop)
    return list(slots.items())
