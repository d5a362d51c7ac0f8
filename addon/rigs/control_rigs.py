"""Rigs whose bones are moved by constraints or drivers: which bones show the body, and which control it."""

import re
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ...engine.arrays import Floats
from ...engine.errors import LoomError
from ...engine.motion import rotations
from ...engine.rig.bones import RestPose, to_mode
from ...engine.rig.control_discovery import NUDGE_SHIFT, NUDGE_TURN, Solvers, plan_controls
from ...engine.rig.controls import ControlPlan, Sight
from ...engine.rig.visible import join_up
from ..blender.channels import ChannelValues, data_path, rotation_property
from ..blender.refs import Ref, Work, run_to_end
from . import armatures
from .choices import choices_of
from .constraints import active, aimed_chains, chain_of, reaches
from .stand_in import StandIn

_INTERNAL = re.compile(r"(DEF|ORG|MCH|VIS)[-_]")
_BONE_PATH = re.compile(r'pose\.bones\["((?:[^"\\]|\\.)*)"\](.*)')
_NUDGES_A_STEP = 32
_FEWEST_SHAPES = 4  # a rig that gives this many bones shapes has said which are its controls


@dataclass(frozen=True, eq=False)
class ControlRig:
    rest: RestPose  # of the body that it shows
    controls: tuple[str, ...]
    plan: ControlPlan
    location_axes: Floats
    fine: tuple[str, ...]  # tweaks, which are not worth trying
    switches: tuple[tuple[str, str], ...]  # the bones' custom properties that drivers read

    @property
    def watched(self) -> tuple[str, ...]:
        return (*self.rest.skeleton.names, *self.controls)

    @property
    def helpers(self) -> list[str]:
        """The controls that do something, but that no joint stands for."""
        spoken_for = {*self.plan.masters, *self.plan.idle, *(handle.control for handle in self.plan.handles)}
        return [name for control, name in enumerate(self.controls) if control not in spoken_for] + list(self.fine)

    def sight(self, matrices: Floats) -> Sight:
        return _sight(self.rest, matrices)

    def joints_of(self, bone: str) -> set[int]:
        """The joints that a bone is, or poses."""
        if bone in self.rest.skeleton.names:
            return {self.rest.skeleton.names.index(bone)}
        handles = [handle for handle in self.plan.handles if self.controls[handle.control] == bone]
        return {joint for handle in handles for joint in self.plan.joints_of(handle)}


_studied: dict[int, tuple[Any, ControlRig]] = {}


def control_rig(rig: bpy.types.Object) -> ControlRig | None:
    """None for a rig that is posed directly. Trying the controls takes seconds, so the last answer is kept."""
    return run_to_end(discover_controls(rig))


def share_controls(rig: bpy.types.Object, copy: bpy.types.Object) -> None:
    """A copy's controls need not be tried again."""
    if found := control_rig(rig):
        _studied[copy.session_uid] = _state(copy), found


def discover_controls(rig: bpy.types.Object) -> Work[ControlRig | None]:
    """The same in short steps, of which there are none if the answer is known."""
    if not _is_driven(rig):
        return None
    key, state = rig.session_uid, _state(rig)
    if _studied.get(key, (None,))[0] != state:
        _studied[key] = state, (yield from _study(rig, state))
    return _studied[key][1]


def forget() -> None:
    _studied.clear()


def _drivers(rig: bpy.types.Object) -> list[bpy.types.FCurve]:
    return [curve for curve in rig.animation_data.drivers if not curve.mute] if rig.animation_data else []


def _is_driven(rig: bpy.types.Object) -> bool:
    driven = (_BONE_PATH.fullmatch(curve.data_path) for curve in _drivers(rig))
    moved = any(path and path[2].startswith((".location", ".rotation")) for path in driven)
    return moved or any(active(bone) for bone in rig.pose.bones)


def _switches(rig: bpy.types.Object) -> tuple[tuple[str, str], ...]:
    targets = (target for curve in _drivers(rig) for each in curve.driver.variables for target in each.targets)
    paths = {target.data_path for target in targets if target.id == rig} - {c.data_path for c in _drivers(rig)}
    found = []
    for bone in rig.pose.bones:
        for name, value in bone.items():
            prop = f'["{bpy.utils.escape_identifier(name)}"]'
            if isinstance(value, int | float) and data_path(bone.name, prop) in paths:
                found.append((bone.name, prop))
    return tuple(found)


def _state(rig: bpy.types.Object) -> Any:
    """All that decides what the controls do."""
    driven = {curve.data_path for curve in _drivers(rig)}
    bones = [
        (
            *(bone.name, bone.parent and bone.parent.name, bone.bone.use_deform, bone.bone.use_connect),
            *(*bone.bone.head_local, *bone.bone.tail_local, *bone.bone.matrix_local[0]),
            *(*bone.lock_location, *bone.lock_rotation),
            [
                (c.type, c.path_from_id("influence") in driven or c.influence, getattr(c, "subtarget", ""))
                for c in active(bone)
            ],
        )
        for bone in rig.pose.bones
    ]
    return bones, [rig.path_resolve(data_path(*switch)) for switch in _switches(rig)], choices_of(rig).root


def _study(rig: bpy.types.Object, state: Any) -> Work[ControlRig]:
    whole = armatures.rest_pose(rig)
    bones = [rig.pose.bones[name] for name in whole.skeleton.names]
    rest = _shown_body(rig, whole, bones)
    seeds, *targets = _solved_in_place(rig, rest)
    offered = {bone.name for bone in _controls(bones)} | seeds
    usable = [bone for bone in bones if bone.name in offered]
    controls = [bone for bone in usable if "tweak" not in bone.name.lower()]
    if not controls:
        raise LoomError(f"{rig.name} has no controls that can be keyed. Choose the rig that it follows.")
    names, count = tuple(bone.name for bone in controls), len(controls)

    # A frame at rest, then one for each control's turn, and one for each one's shift.
    turns, shifts = np.tile(rotations.IDENTITY, (1 + 2 * count, count, 1)), np.zeros((1 + 2 * count, count, 3))
    height = np.ptp(rest.skeleton.rest_points, axis=0).max()
    tracks: ChannelValues = {}
    for index, bone in enumerate(controls):
        turns[1 + index, index] = rotations.normalise(NUDGE_TURN * ~np.array([*bone.lock_rotation, False]))
        shifts[1 + count + index, index] = NUDGE_SHIFT * height * (not any(bone.lock_location))
        tracks[bone.name, rotation_property(bone)] = to_mode(turns[:, index], bone.rotation_mode)
        tracks[bone.name, "location"], tracks[bone.name, "scale"] = shifts[:, index], np.ones((1, 3))
    selves = [rest.skeleton.names.index(name) if name in rest.skeleton.names else -1 for name in names]
    swivels = [any(bone.lock_rotation) and bone.is_in_ik_chain for bone in controls]
    numbered = ({names.index(name): joint for name, joint in each.items() if name in names} for each in targets)
    solvers = Solvers(frozenset(names.index(name) for name in seeds if name in names), *numbered)
    rows = [whole.skeleton.names.index(name) for name in names]
    location_axes = rotations.transpose(rotations.to_matrix(whole.axes[rows])) @ whole.location_axes[rows]
    fine = tuple(bone.name for bone in usable if bone.name not in names)
    switches = _switches(rig)
    seen = _sight(rest, (yield from _try_nudges(rig, state, tracks, len(turns), (*rest.skeleton.names, *names))))
    plan = plan_controls(rest, (seen[:1], seen[1 : 1 + count], seen[1 + count :]), selves, swivels, solvers)
    return ControlRig(rest, names, plan, location_axes, fine, switches)


def _try_nudges(
    rig: bpy.types.Object, state: Any, tracks: ChannelValues, count: int, watched: tuple[str, ...]
) -> Work[Floats]:
    owner, modes, parts = Ref(rig), [bone.rotation_mode for bone in rig.pose.bones], []
    for first in range(0, count, _NUDGES_A_STEP):
        yield first / count
        rig, part = owner.get(), slice(first, first + _NUDGES_A_STEP)
        if _state(rig) != state or [bone.rotation_mode for bone in rig.pose.bones] != modes:
            raise LoomError(f"{rig.name} changed while Motion Loom was trying its controls. Try again.")
        # Keying is slow, so the controls that rest throughout this part are only posed.
        own = {key: values[part] for key, values in tracks.items() if (values[part] != values[0]).any()}
        with StandIn(rig) as stand_in:
            stand_in.pose(tracks)
            parts.append(stand_in.try_out(own, np.arange(count, dtype=float)[part], watched))
    yield 1.0
    return np.concatenate(parts)


def _sight(rest: RestPose, matrices: Floats) -> Sight:
    joints = len(rest.skeleton)
    return Sight(rest.world_turns(matrices[:, :joints]), rest.world_points(matrices[:, :joints]), matrices[:, joints:])


def _solved_in_place(rig: bpy.types.Object, body: RestPose) -> tuple[set[str], dict[str, int], dict[str, int]]:
    """The fields of Solvers, by the bones' names. Only a two-bone chain with a pole leaves none of its pose open."""
    seeds, targets, knees, joints = set(), {}, {}, body.skeleton.names
    for chain, target, pole in aimed_chains(rig):
        if not all(bone.name in joints and not _INTERNAL.match(bone.name) for bone in chain):
            continue
        if pole and len(chain) == 2:
            knees[target] = joints.index(chain[0].name)
        else:
            seeds |= {bone.name for bone in chain}
            targets |= {target: joints.index(chain[0].name), pole: joints.index(chain[-1].name)}
    return seeds, targets, knees


def _controls(bones: list[bpy.types.PoseBone]) -> list[bpy.types.PoseBone]:
    solved = set()
    for bone, reach in reaches(bones):  # with no pole, the top of an IK chain still says where the knee points
        chain = chain_of(bone, reach)
        solved |= {each.name for each in (chain if reach.pole_target and bone.bone.use_deform else chain[:-1])}
    usable = [bone for bone in bones if not _INTERNAL.match(bone.name) and bone.name not in solved]
    usable = [bone for bone in usable if not (bone.bone.use_deform and any(c.type != "IK" for c in active(bone)))]
    shaped = [bone for bone in usable if bone.custom_shape]
    bare = [bone for bone in usable if not bone.custom_shape and bone.bone.use_deform]
    return shaped if len(shaped) >= max(_FEWEST_SHAPES, len(bare)) else usable


def _shown_body(rig: bpy.types.Object, whole: RestPose, bones: list[bpy.types.PoseBone]) -> RestPose:
    names = whole.skeleton.names
    tails = np.array([bone.bone.tail_local for bone in bones])
    shown = [index for index, bone in enumerate(bones) if bone.bone.use_deform] or list(range(len(bones)))
    looked_at = {target for chain, target, _ in aimed_chains(rig) if len(chain) == 1}
    leaves = {bone.name for bone in bones if not bone.children and not bone.bone.use_connect}
    shown, reaching = [index for index in shown if names[index] not in looked_at & leaves], {}
    for bone, reach in reaches(bones):
        own = names.index(bone.name)
        if reach.pole_target == rig and reach.pole_subtarget in names:
            shown = [index for index in shown if names[index] != reach.pole_subtarget]
        if reach.target == rig and reach.subtarget in names and (target := names.index(reach.subtarget)) in shown:
            # A target that deforms is the foot itself, unless the leg has a foot of its own.
            if any(child.bone.use_deform for child in bone.children):
                shown.remove(target)
            else:
                reaching[target] = own
    chosen = choices_of(rig).root
    root = names.index(chosen) if chosen and names.index(chosen) in shown else None
    parents = join_up(whole, shown, reaching, root)
    rows = list(parents)
    return RestPose.of_bones(
        names=tuple(names[row] for row in rows),
        parents=tuple(rows.index(parent) if parent >= 0 else -1 for parent in parents.values()),
        matrices=np.array([bones[row].bone.matrix_local for row in rows]),
        tails=tails[rows],
        local_locations=np.ones(len(rows), bool),
        hinged=(False,) * len(rows),
    )
