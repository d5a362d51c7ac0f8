"""Posing a body through a rig's controls, knowing nothing of the mechanism between them.

Every control is moved by its joint's error, less what the control that carries it will already do. A few rounds
of that, each with a look at what the rig really did, take up whatever the mechanism adds.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..body.limbs import Limb, limb_ending_at
from ..maths.curves import ease
from ..motion import rotations
from ..motion.rotations import apply, cross, dot, length, normalise, transpose
from ..motion.skeleton import Skeleton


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
    reaches: bool = False  # it is an IK target
    carrier: int | None = None  # it is the target of a solver, and goes wherever this joint would carry it
    seeds: bool = False  # it is the joint's own bone in an IK chain, whose solver starts from its pose
    twists: bool = True  # a bendy bone may only point as its control does
    turner: int = -1  # the controls that turn this one, and that move it
    mover: int = -1


@dataclass(frozen=True, eq=False)
class ControlPlan:
    skeleton: Skeleton
    handles: tuple[Handle, ...]
    masters: tuple[int, ...]  # controls that move the whole rig, and are left where the user has them
    idle: tuple[int, ...]  # controls that do nothing as the rig is switched now, such as FK ones under IK
    size: float
    axes: Floats  # (joints, 4): each one's bone's, at rest
    heads: Floats  # (controls, 3), at rest

    @cached_property
    def directions(self) -> Floats:
        """(joints, 3): along each one's bone, at rest."""
        return rotations.to_matrix(self.axes)[..., 1]

    def only(self, used: Collection[Handle]) -> "ControlPlan":
        return replace(self, handles=tuple(handle for handle in self.handles if handle in used))

    def correct(
        self, wanted: tuple[Floats, Floats], seen: Sight, pose: tuple[Floats, Floats], location_axes: Floats
    ) -> None:
        """Change the controls' (frames, controls, 4) quaternions and locations, with which the rig was `seen`.

        `location_axes` are (controls, 3, 3): the axes of each one's location, in its own at rest.
        """
        round_ = _Round(self, wanted, seen)
        for handle in self.handles:
            matrices, own = seen.controls[:, handle.control], pose[0][:, handle.control].copy()
            scales = length(transpose(matrices[:, :3, :3]))
            axes, heads = matrices[:, :3, :3] / scales[:, None], matrices[:, :3, 3]
            ahead, goals = round_.turn_of(handle.turner) @ axes, round_.place_for(handle, heads)
            if handle.seeds:
                pose[0][:, handle.control] = self._own_turn(handle.joint, wanted[0])
            elif handle.turns:
                change = transpose(ahead) @ round_.turn_of(handle.control) @ axes
                pose[0][:, handle.control] = rotations.multiply(own, rotations.from_matrix(change))
            elif handle.limb and handle.axis is not None:
                change = rotations.about(np.eye(3)[handle.axis], round_.swivel(handle.limb, axes[..., handle.axis]))
                pose[0][:, handle.control] = rotations.multiply(own, change)
            if goals is not None:
                along = ahead @ transpose(rotations.to_matrix(own)) @ location_axes[handle.control]
                shifts = apply(transpose(along), goals - round_.moved(handle.mover, heads))
                pose[1][:, handle.control] += shifts / scales.mean(1)[:, None]

    def _own_turn(self, joint: int, turns: Floats) -> Floats:
        """The quaternions that would pose a bone if it had no constraints. Its solver then has nothing to change."""
        parent, axes = self.skeleton.parents[joint], rotations.to_matrix(self.axes[joint])
        local = turns[:, joint] if parent < 0 else transpose(turns[:, parent]) @ turns[:, joint]
        return rotations.from_matrix(axes.T @ local @ axes)

    def misses(self, wanted: tuple[Floats, Floats], seen: Sight) -> Floats:
        """(joints,) each one's greatest distance from where it is wanted, in heights of the body."""
        return length(wanted[1] - seen.points)[:, : len(self.skeleton)].max(0) / self.size

    def joints_of(self, handle: Handle) -> set[int]:
        """The joints that a control poses."""
        if handle.limb:
            return set(handle.limb[:2])
        bent = limb_ending_at(self.skeleton, handle.point)[:2] if handle.reaches and handle.point else ()
        return {handle.joint, *bent, *([] if handle.carrier is None else [handle.carrier])}


class _Round:
    """What one correction will do to the rig, in its own space."""

    def __init__(self, plan: ControlPlan, wanted: tuple[Floats, Floats], seen: Sight) -> None:
        self._plan, self._wanted, self._seen = plan, wanted, (seen.turns, seen.points)
        self._handles = {handle.control: handle for handle in plan.handles if handle.turns}

    def turn_of(self, control: int) -> Floats:
        if (handle := self._handles.get(control)) is None:
            return np.eye(3)
        now, then = self._seen[0][:, handle.joint], self._wanted[0][:, handle.joint]
        if handle.twists:
            return then @ transpose(now)
        carried, along = self.turn_of(handle.turner), self._plan.directions[handle.joint]
        return rotations.to_matrix(rotations.between(apply(carried, now @ along), then @ along)) @ carried

    def moved(self, control: int, places: Floats) -> Floats:
        if (handle := self._handles.get(control)) is None:
            return places
        levers = places - self._seen[1][:, handle.joint]
        return self._wanted[1][:, handle.joint] + apply(self.turn_of(control), levers)

    def place_for(self, handle: Handle, heads: Floats) -> Floats | None:
        if (carrier := handle.carrier) is not None:
            lever = self._plan.heads[handle.control] - self._plan.skeleton.rest_points[carrier]
            return self._wanted[1][:, carrier] + self._wanted[0][:, carrier] @ lever
        if handle.point is not None:
            levers = heads - self._seen[1][:, handle.point]
            return self._wanted[1][:, handle.point] + apply(self.turn_of(handle.control), levers)
        if handle.limb is None or handle.axis is not None:
            return None
        before, after, hip = *self._limb(handle.limb), handle.limb[0]
        return self._wanted[1][:, hip] + apply(after @ transpose(before), heads - self._seen[1][:, hip])

    def swivel(self, limb: Limb, axes: Floats) -> Floats:
        """The angle about `axes`. A knee's error means something only once the limb points the right way."""
        before, after = self._limb(limb)
        angles = np.arctan2(
            dot(after[..., 0], cross(before[..., 1], after[..., 1])), dot(before[..., 1], after[..., 1])
        )
        return angles * (dot(before[..., 0], after[..., 0]) > 0.9) * np.sign(dot(axes, before[..., 0]))

    def _limb(self, limb: Limb) -> tuple[Floats, Floats]:
        return _limb_frames(self._plan.skeleton, limb, *self._seen), _limb_frames(
            self._plan.skeleton, limb, *self._wanted
        )


def _limb_frames(skeleton: Skeleton, limb: Limb, turns: Floats, points: Floats) -> Floats:
    """Columns: along the limb, towards its knee, and across. A straight limb's knee points as its thigh is turned."""
    hip, knee, ankle = limb
    rest = skeleton.rest_points
    ahead = normalise(cross(cross(rest[ankle] - rest[hip], rest[knee] - rest[hip]), rest[ankle] - rest[hip]))
    along, thighs = normalise(points[:, ankle] - points[:, hip]), points[:, knee] - points[:, hip]
    bends = cross(along, normalise(thighs))
    across = normalise(bends + 0.1 * ease(length(bends), 0.2, 0.03)[:, None] * cross(along, turns[:, hip] @ ahead))
    return np.stack([along, cross(across, along), across], axis=-1)
