"""Posing a body through a rig's controls, knowing nothing of the mechanism between them.

Each control is nudged once, to see which joints follow it. To pose the body, every control is then moved by its
joint's error, less what the control that carries it will already do. A few rounds of that, each with a look at
what the rig really did, take up whatever the mechanism adds.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats
from . import rotations
from .limbs import Limb, limb_ending_at
from .rotations import apply, cross, dot, length, normalise, transpose
from .skeleton import Skeleton

NUDGE_TURN = rotations.about(normalise(np.array([0.5, 0.7, 0.4])), 0.25)
NUDGE_SHIFT = np.array([0.012, 0.01, 0.016])  # in heights of the body
_FOLLOWS, _STIRS = 0.2, 0.03  # shares of a nudge


@dataclass(frozen=True, eq=False)
class Sight:
    """What a rig does, in its own space."""

    turns: Floats  # (frames, joints, 3, 3), as a Clip's world rotations
    points: Floats  # (frames, points, 3)
    controls: Floats  # (frames, controls, 4, 4)

    def __getitem__(self, frames: slice) -> "Sight":
        return Sight(self.turns[frames], self.points[frames], self.controls[frames])


@dataclass(frozen=True)
class Handle:
    """What one control is used for."""

    control: int
    joint: int
    turns: bool  # it gives the joint its rotation
    point: int | None = None  # it gives this point its place
    limb: Limb | None = None  # it swings this limb's knee: as a pole or, with an `axis`, by turning about that
    axis: int | None = None


@dataclass(frozen=True, eq=False)
class ControlPlan:
    skeleton: Skeleton
    handles: tuple[Handle, ...]
    carriers: tuple[tuple[int, int], ...]  # for each handle, the joints whose controls turn it and move it, or -1
    masters: tuple[int, ...]  # controls that move the whole rig, and are left where the user has them
    idle: tuple[int, ...]  # controls that do nothing as the rig is switched now, such as FK ones under IK
    size: float

    def only(self, used: Collection[Handle]) -> "ControlPlan":
        kept = [index for index, handle in enumerate(self.handles) if handle in used]
        return replace(
            self, handles=tuple(self.handles[i] for i in kept), carriers=tuple(self.carriers[i] for i in kept)
        )

    def correct(
        self, wanted: tuple[Floats, Floats], seen: Sight, pose: tuple[Floats, Floats], location_axes: Floats
    ) -> None:
        """Change the controls' (frames, controls, 4) quaternions and locations, with which the rig was `seen`.

        `location_axes` are (controls, 3, 3): the axes of each one's location, in its own at rest.
        """
        errors = wanted[0] @ transpose(seen.turns)

        def moved(joint: int, places: Floats) -> Floats:
            return (
                places if joint < 0 else wanted[1][:, joint] + apply(errors[:, joint], places - seen.points[:, joint])
            )

        for handle, (turner, mover) in zip(self.handles, self.carriers, strict=True):
            matrices, own = seen.controls[:, handle.control], pose[0][:, handle.control].copy()
            scales = length(transpose(matrices[:, :3, :3]))
            axes, heads = matrices[:, :3, :3] / scales[:, None], matrices[:, :3, 3]
            ahead = errors[:, turner] @ axes if turner >= 0 else axes
            goals = None
            if handle.limb:
                before, after = (
                    _limb_frames(self.skeleton, handle.limb, *each) for each in ((seen.turns, seen.points), wanted)
                )
                swing, hip = after @ transpose(before), handle.limb[0]
                if handle.axis is None:
                    goals = wanted[1][:, hip] + apply(swing, heads - seen.points[:, hip])
                else:  # a knee's error means something only once the limb points the right way
                    angles = np.arctan2(
                        dot(after[..., 0], cross(before[..., 1], after[..., 1])), dot(before[..., 1], after[..., 1])
                    )
                    angles *= (dot(before[..., 0], after[..., 0]) > 0.9) * np.sign(
                        dot(axes[..., handle.axis], before[..., 0])
                    )
                    pose[0][:, handle.control] = rotations.multiply(
                        own, rotations.about(np.eye(3)[handle.axis], angles)
                    )
            if handle.turns:
                change = rotations.from_matrix(transpose(ahead) @ errors[:, handle.joint] @ axes)
                pose[0][:, handle.control] = rotations.multiply(own, change)
            if handle.point is not None:
                levers = heads - seen.points[:, handle.point]
                goals = wanted[1][:, handle.point] + (
                    apply(errors[:, handle.joint], levers) if handle.turns else levers
                )
            if goals is not None:
                along = ahead @ transpose(rotations.to_matrix(own)) @ location_axes[handle.control]
                pose[1][:, handle.control] += (
                    apply(transpose(along), goals - moved(mover, heads)) / scales.mean(1)[:, None]
                )

    def misses(self, wanted: tuple[Floats, Floats], seen: Sight) -> Floats:
        """(joints,) each one's greatest distance from where it is wanted, in heights of the body."""
        return length(wanted[1] - seen.points)[:, : len(self.skeleton)].max(0) / self.size

    def joints_of(self, handle: Handle) -> set[int]:
        """The joints that a control poses."""
        if handle.limb:
            return set(handle.limb[:2])
        reaches = handle.point is not None and len(self.skeleton.ancestors(handle.point)) > 2
        return {handle.joint, *(limb_ending_at(self.skeleton, handle.point)[:2] if reaches and handle.point else ())}


def _limb_frames(skeleton: Skeleton, limb: Limb, turns: Floats, points: Floats) -> Floats:
    """Columns: along the limb, towards its knee, and across. A straight limb's knee points as its thigh is turned."""
    hip, knee, ankle = limb
    rest = skeleton.rest_points
    ahead = normalise(cross(cross(rest[ankle] - rest[hip], rest[knee] - rest[hip]), rest[ankle] - rest[hip]))
    along, thighs = normalise(points[:, ankle] - points[:, hip]), points[:, knee] - points[:, hip]
    across = normalise(cross(along, normalise(thighs) + 0.1 * apply(turns[:, hip], ahead)))
    return np.stack([along, cross(across, along), across], axis=-1)


class _Responses:
    """What followed each nudge. Each array is (controls, ...)."""

    def __init__(self, rest: Sight, turned: Sight, shifted: Sight) -> None:
        own = np.arange(len(turned.controls))
        axes = rotations.from_axes(
            rotations.to_axes(turned.controls[..., :3, :3] @ np.linalg.pinv(rest.controls[..., :3, :3]))
        )
        nudges, pivots = axes[own, own][:, None], rest.controls[0, :, None, :3, 3]
        angles = _angles(nudges)
        joints = turned.turns @ transpose(rest.turns)
        self.joints_turn: Flags = (_angles(joints @ transpose(nudges)) < _FOLLOWS * angles) & (angles > 0.01)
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
    skeleton: Skeleton, rest: Sight, turned: Sight, shifted: Sight, selves: list[int], swivels: list[bool]
) -> ControlPlan:
    """`turned` and `shifted` have a frame for each control's nudge. Controls come parents first.

    `selves` gives each control its joint, where it is a shown bone itself, and else -1. `swivels` marks those that
    start an IK chain and turn about one axis only.
    """
    seen, size = _Responses(rest, turned, shifted), float(np.ptp(skeleton.rest_points, axis=0).max())
    counts, joints = seen.joints_turn.sum(1), len(skeleton)
    tops = np.where(counts > 0, seen.joints_turn.argmax(1), -1)
    whole = np.flatnonzero((tops == 0) & seen.points_shift[:, 0]).tolist()
    everything = [c for c in whole if counts[c] == counts.max() and seen.points_shift[c].all()]
    masters = [c for c in (everything if len(whole) > len(everything) else everything[:-1]) if selves[c] < 0]
    free = [control for control in range(len(counts)) if control not in masters]

    handles: list[Handle] = []
    for joint in range(joints):
        if group := [control for control in free if tops[control] == joint and not swivels[control]]:
            best = max(group, key=lambda c: (joint == 0 and seen.points_shift[c, 0], counts[c]))
            places = seen.points_shift[best, joint] and (
                joint == 0 or selves[best] == joint or _bends_above(skeleton, seen, best, joint)
            )
            handles.append(Handle(best, joint, True, joint if places else None))
            free.remove(best)
    handles += _reversed_chains(seen, handles, free, np.where(swivels, -2, tops))
    handles += _limb_handles(skeleton, seen, handles, free, rest)

    def carrier(handle: Handle, follows: Flags) -> int:
        above = [h for h in handles if h.turns and h is not handle and follows[h.control, handle.control]]
        above = [h for h in above if not (follows[handle.control, h.control] and h.control > handle.control)]
        return min(above, key=lambda h: seen.controls_swing[h.control].sum()).joint if above else -1

    carriers = [(carrier(h, seen.controls_turn), carrier(h, seen.controls_swing & seen.controls_turn)) for h in handles]
    active = seen.turn_stirs.any(1) | (np.maximum(seen.turn_moves, seen.shift_moves).max(1) > 1e-4 * size)
    masters += [control for control in whole if control in free and counts[control] > joints / 2]
    return ControlPlan(
        skeleton, tuple(handles), tuple(carriers), tuple(masters), tuple(np.flatnonzero(~active).tolist()), size
    )


def _bends_above(skeleton: Skeleton, seen: _Responses, control: int, point: int) -> bool:
    """Moving the control bends the limb that ends in the point, so it is an IK target."""
    return len(skeleton.ancestors(point)) > 2 and bool(
        seen.shift_stirs[control, list(limb_ending_at(skeleton, point)[:2])].all()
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


def _limb_handles(
    skeleton: Skeleton, seen: _Responses, handles: list[Handle], free: list[int], rest: Sight
) -> list[Handle]:
    """IK targets that give only a place, and what swings each IK limb's knee."""
    added, posed = [], {handle.joint for handle in handles}
    for end in (point for point in range(len(skeleton.point_parents)) if len(skeleton.ancestors(point)) > 2):
        limb = limb_ending_at(skeleton, end)
        hip, knee, _ = limb
        reaching = [
            c for c in range(len(seen.points_shift)) if seen.points_shift[c, end] and not seen.points_shift[c, knee]
        ]
        reaching = [c for c in reaching if _bends_above(skeleton, seen, c, end)]
        if knee in posed or not reaching:
            continue
        if not any(handle.point == end for handle in handles):
            if not (unused := [c for c in reaching if c in free]):
                continue
            added.append(Handle(unused[0], knee, False, end))
            free.remove(unused[0])
        posed.add(knee)
        if hip in posed:
            continue
        for moves, stirs, turning in (
            (seen.shift_moves, seen.shift_stirs, False),
            (seen.turn_moves, seen.turn_stirs, True),
        ):
            swings = [
                c for c in free if stirs[c, [hip, knee]].all() and moves[c, [hip, end]].max() < 0.2 * moves[c, knee]
            ]
            if swings:
                along = (rest.points[0, end] - rest.points[0, hip]) @ rest.controls[0, swings[0], :3, :3]
                added.append(
                    Handle(swings[0], hip, False, None, limb, int(np.abs(along).argmax()) if turning else None)
                )
                free.remove(swings[0])
                break
    return added
