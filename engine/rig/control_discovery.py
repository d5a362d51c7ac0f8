"""Finding what a rig's controls do. Each is nudged once, to see which joints follow it."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats
from ..body.limbs import limb_ending_at
from ..motion import rotations
from ..motion.rotations import apply, length, normalise, transpose
from ..motion.skeleton import Skeleton
from .bones import RestPose
from .controls import ControlPlan, Handle, Sight

NUDGE_TURN = rotations.about(normalise(np.array([0.5, 0.7, 0.4])), 0.25)
NUDGE_SHIFT = np.array([0.012, 0.01, 0.016])  # in heights of the body
_FOLLOWS, _STIRS = 0.2, 0.03  # shares of a nudge
_LONG_BONE, _NEAR_HIPS = 0.04, 0.25  # in heights of the body


@dataclass(frozen=True)
class Solvers:
    """What a rig's constraints declare, where a nudge would mislead: a solver undoes a nudge of its own bones."""

    seeds: frozenset[int]  # the controls that are bones of a solved chain
    targets: dict[int, int]  # each control that such a chain aims at, and the joint that it goes with
    knees: dict[int, int]  # the target of each two-bone chain with a pole, and its knee


class _Responses:
    """What followed each nudge. Each array is (controls, ...)."""

    def __init__(self, rest: Sight, turned: Sight, shifted: Sight, directions: Floats) -> None:
        own = np.arange(len(turned.controls))
        axes = rotations.from_axes(
            rotations.to_axes(turned.controls[..., :3, :3] @ np.linalg.pinv(rest.controls[..., :3, :3]))
        )
        nudges, pivots = axes[own, own][:, None], rest.controls[0, :, None, :3, 3]
        angles = _angles(nudges)
        joints = turned.turns @ transpose(rest.turns)
        self.joints_twist: Flags = (_angles(joints @ transpose(nudges)) < _FOLLOWS * angles) & (angles > 0.01)
        pointing = apply(rest.turns, directions)
        swings = length(apply(nudges, pointing) - pointing)
        aimed = (length(apply(joints - nudges, pointing)) < 0.5 * _FOLLOWS * swings) & (swings > 0.03)
        self.joints_turn: Flags = self.joints_twist | aimed
        self.controls_turn: Flags = (_angles(axes @ transpose(nudges)) < _FOLLOWS * angles) & (angles > 0.01)
        levers = rest.controls[..., :3, 3] - pivots
        astray = length(turned.controls[..., :3, 3] - pivots - apply(nudges, levers))
        self.controls_swing: Flags = (astray <= _FOLLOWS * angles * length(levers) + 1e-6) & (angles > 0.01)
        shifts = (shifted.controls[own, own, :3, 3] - pivots[:, 0])[:, None]
        reach = length(shifts) + 1e-12
        self.points_shift: Flags = length(shifted.points - rest.points - shifts) < _FOLLOWS * reach
        self.points_shift &= reach > 1e-9
        self.turn_stirs: Flags = _angles(joints) > _STIRS * 0.25
        self.shift_stirs: Flags = _angles(shifted.turns @ transpose(rest.turns)) > _STIRS * 0.1
        self.turn_moves, self.shift_moves = (length(each.points - rest.points) for each in (turned, shifted))


def _angles(turns: Floats) -> Floats:
    return np.arccos(np.clip((np.einsum("...ii->...", turns) - 1) / 2, -1, 1))


def plan_controls(
    body: RestPose, sights: tuple[Sight, Sight, Sight], selves: list[int], swivels: list[bool], solvers: Solvers
) -> ControlPlan:
    """`sights` are of the rest pose, of each control's turn and of each one's shift. Controls come parents first.

    `selves` gives each control its joint, where it is a shown bone itself, and else -1. `swivels` marks those that
    start an IK chain and turn about one axis only.
    """
    skeleton, directions = body.skeleton, rotations.to_matrix(body.axes)[..., 1]
    seen, size = _Responses(*sights, directions), float(np.ptp(skeleton.rest_points, axis=0).max())
    counts, joints = seen.joints_turn.sum(1), len(skeleton)
    tops = np.where(counts > 0, seen.joints_turn.argmax(1), -1)
    whole = np.flatnonzero((tops == 0) & seen.points_shift[:, 0]).tolist()
    at_hips = length(sights[0].controls[0, :, :3, 3] - skeleton.rest_points[0]) < _NEAR_HIPS * size
    masters = [control for control in whole if not at_hips[control] and at_hips[whole].any()]
    free = [control for control in range(len(counts)) if control not in masters and control not in solvers.seeds]

    handles: list[Handle] = []
    side_effects = (seen.turn_stirs & ~seen.joints_turn).sum(1)
    for joint in range(joints):
        if group := [control for control in free if tops[control] == joint and not swivels[control]]:
            best = max(group, key=lambda c: (joint == 0 and seen.points_shift[c, 0], counts[c], -side_effects[c]))
            places = seen.points_shift[best, joint] and (joint == 0 or selves[best] == joint)
            handles.append(Handle(best, joint, True, joint if places else None))
            free.remove(best)
    handles += _reversed_chains(seen, handles, free, np.where(swivels, -2, tops))
    handles = [replace(handle, twists=bool(seen.joints_twist[handle.control, handle.joint])) for handle in handles]
    for control, joint in solvers.targets.items():
        own = [index for index, handle in enumerate(handles) if handle.control == control]
        if own:  # it also turns the foot
            handles[own[0]] = replace(handles[own[0]], carrier=joint)
        elif control in free:
            handles.append(Handle(control, joint, False, carrier=joint))
            free.remove(control)
    handles += [Handle(control, selves[control], False, seeds=True) for control in sorted(solvers.seeds)]
    _add_limb_handles(skeleton, seen, handles, free, sights[0], size, solvers.knees)

    def carrier(handle: Handle, follows: Flags) -> int:
        above = [h for h in handles if h.turns and h is not handle and follows[h.control, handle.control]]
        above = [h for h in above if not (follows[handle.control, h.control] and h.control > handle.control)]
        return min(above, key=lambda h: seen.controls_swing[h.control].sum()).control if above else -1

    rigid = seen.controls_swing & seen.controls_turn
    handles = [replace(h, turner=carrier(h, seen.controls_turn), mover=carrier(h, rigid)) for h in handles]
    active = seen.turn_stirs.any(1) | (np.maximum(seen.turn_moves, seen.shift_moves).max(1) > 1e-4 * size)
    masters += [control for control in whole if control in free and counts[control] > joints / 2]
    idle = sorted(set(np.flatnonzero(~active).tolist()) - {handle.control for handle in handles})
    return ControlPlan(
        skeleton, tuple(handles), tuple(masters), tuple(idle), size, body.axes, sights[0].controls[0, :, :3, 3]
    )


def _reversed_chains(seen: _Responses, handles: list[Handle], free: list[int], tops: np.ndarray) -> list[Handle]:
    """A lower spine often hangs from the waist. Its control turns the hips too, and another turns them back."""
    added, counts = [], seen.joints_turn.sum(1)
    for joint in sorted(set(range(seen.joints_turn.shape[1])) - {handle.joint for handle in handles}):
        for control in sorted(
            (c for c in free if seen.joints_turn[c, joint] and tops[c] >= 0), key=lambda c: counts[c]
        ):
            inside = ~(seen.joints_turn & ~seen.joints_turn[control]).any(1) & ~seen.joints_turn[:, joint]
            if backs := [c for c in free if inside[c] and tops[c] == tops[control] and seen.controls_turn[control, c]]:
                added += [Handle(control, joint, True), Handle(backs[0], int(tops[control]), True)]
                free[:] = [c for c in free if c not in (control, backs[0])]
                break
    return added


def _add_limb_handles(
    skeleton: Skeleton,
    seen: _Responses,
    handles: list[Handle],
    free: list[int],
    rest: Sight,
    size: float,
    knees: dict[int, int],
) -> None:
    """An IK target moves the end of two long bones, and bends them. Another control may swing their knee."""
    posed = {handle.joint for handle in handles}
    for end in (point for point in range(len(skeleton.point_parents)) if len(skeleton.ancestors(point)) > 2):
        hip, knee, _ = limb = limb_ending_at(skeleton, end)
        bends = seen.points_shift[:, end] & ~seen.points_shift[:, knee] & seen.shift_stirs[:, [hip, knee]].all(1)
        for control in (control for control, own in knees.items() if own == knee):  # its nudge may be out of reach
            bends[control] |= length(rest.controls[0, control, :3, 3] - skeleton.rest_points[end]) < _LONG_BONE * size
        if knee in posed or length(np.diff(skeleton.rest_points[list(limb)], axis=0)).min() < _LONG_BONE * size:
            continue
        if own := [index for index, handle in enumerate(handles) if handle.joint == end and bends[handle.control]]:
            handles[own[0]] = replace(handles[own[0]], point=end, reaches=True)
        elif unused := [control for control in free if bends[control]]:
            handles.append(Handle(unused[0], knee, False, end, reaches=True))
            free.remove(unused[0])
        else:
            continue
        posed.add(knee)
        if hip in posed:
            continue
        for moves, stirs, turning in (
            (seen.shift_moves, seen.shift_stirs, False),
            (seen.turn_moves, seen.turn_stirs, True),
        ):
            swings = [c for c in free if stirs[c, knee] and moves[c, [hip, end]].max() < 1e-3 * size]
            if swings:
                along = (rest.points[0, end] - rest.points[0, hip]) @ rest.controls[0, swings[0], :3, :3]
                handles.append(
                    Handle(swings[0], hip, False, None, limb, int(np.abs(along).argmax()) if turning else None)
                )
                free.remove(swings[0])
                break
