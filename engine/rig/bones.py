"""Between a skeleton's joints and an animation package's bones, whose channels act in each bone's own axes."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.kinematics import clip_from_world
from ..motion.skeleton import Skeleton, is_marker_body

_OVERLONG = 5


@dataclass(frozen=True, eq=False)
class RestPose:
    skeleton: Skeleton
    axes: Floats  # (joints, 4): each bone's own axes at rest, as a quaternion
    location_axes: Floats  # (joints, 3, 3): the axes that its location is given in
    hinged: tuple[bool, ...]  # it does not inherit its parent's rotation

    @classmethod
    def of_bones(
        cls,
        names: tuple[str, ...],
        parents: tuple[int, ...],
        matrices: Floats,
        tails: Floats,
        local_locations: Flags,
        hinged: tuple[bool, ...],
        free: tuple[bool, ...] = (),
    ) -> "RestPose":
        """From each bone's (4, 4) rest matrix and tail, in the armature's space. A `free` bone can be moved."""
        above = np.concatenate([matrices, np.eye(4)[None]])[list(parents)]
        heads, leaves = matrices[:, :3, 3], sorted(set(range(len(names))) - set(parents))
        # Blender's glTF importer makes the bones of a rig in centimetres a hundred times too long.
        gaps = rotations.length(heads - above[:, :3, 3]) * (np.array(parents) >= 0)
        lengths = rotations.length(tails - heads)[list(parents)]
        if gaps.any() and (excess := np.median(lengths[gaps > 0] / gaps[gaps > 0])) > _OVERLONG:
            tails = heads + (tails - heads) / excess
        skeleton = Skeleton(names, parents, heads - above[:, :3, 3], tuple(leaves), (tails - heads)[leaves], (), free)
        location_axes = np.where(local_locations[:, None, None], matrices, above)[:, :3, :3]
        return cls(skeleton, rotations.from_matrix(matrices[:, :3, :3]), location_axes, hinged)

    def to_joints(self, turns: Floats, locations: Floats) -> tuple[Floats, Floats]:
        """The bones' (frames, bones, 4) quaternions and locations, as a Clip's rotations and translations."""
        turns = np.concatenate([_each_by(rotations.to_matrix(self.axes), turns[..., :3]), turns[..., 3:]], axis=-1)
        for joint in np.flatnonzero(self.hinged).tolist():
            turns[:, joint] = rotations.multiply(rotations.inverse(self._above(turns, joint)), turns[:, joint])
        return turns, self.skeleton.offsets + _each_by(self.location_axes, locations)

    def clip_of(self, matrices: Floats, fps: float) -> Clip:
        """From the bones' posed (frames, bones, 4, 4) matrices, in the armature's space. Their scale is left out."""
        return clip_from_world(self.skeleton, self.world_turns(matrices), matrices[..., :3, 3], fps)

    def world_turns(self, matrices: Floats) -> Floats:
        posed = rotations.from_axes(rotations.to_axes(rotations.transpose(matrices[..., :3, :3])))
        return rotations.transpose(rotations.to_matrix(self.axes) @ posed)

    def world_points(self, matrices: Floats) -> Floats:
        """The bones' heads and then their tips, which stretch with them."""
        leaves, heads = list(self.skeleton.tip_parents), matrices[..., :3, 3]
        local = rotations.apply(rotations.transpose(rotations.to_matrix(self.axes[leaves])), self.skeleton.tip_offsets)
        return np.concatenate([heads, heads[:, leaves] + rotations.apply(matrices[:, leaves, :3, :3], local)], axis=1)

    def stretched(self, translations: Floats, scales: dict[int, Floats], undo: bool = False) -> Floats:
        """Joints do not scale, so a bone's (frames, 3) scale goes into the translations of the joints under it."""
        result, inherited = translations.copy(), {}
        for joint, parent in enumerate(self.skeleton.parents if scales else ()):
            if parent in scales or parent in inherited:
                own, axes = scales.get(parent, np.ones((1, 3))), rotations.to_matrix(self.axes[parent])
                factors = np.maximum(np.abs(own * inherited.get(parent, 1.0)), 1e-4)
                result[:, joint] = (translations[:, joint] @ axes * factors ** (-1 if undo else 1)) @ axes.T
                inherited[joint] = factors[:, [1]]  # exact where the scale is even, or the chain is straight
        return result

    def to_bones(self, turns: Floats, translations: Floats) -> tuple[Floats, Floats]:
        own = turns.copy()
        for joint in np.flatnonzero(self.hinged).tolist():
            own[:, joint] = rotations.multiply(self._above(turns, joint), turns[:, joint])
        locations = rotations.apply(rotations.transpose(self.location_axes), translations - self.skeleton.offsets)
        # Seen from a bone's own axes, a turn keeps its angle, and only its axis changes.
        own[..., :3] = (own[..., :3].swapaxes(0, 1) @ rotations.to_matrix(self.axes)).swapaxes(0, 1)
        return own, locations

    def _above(self, turns: Floats, joint: int) -> Floats:
        """The world rotation of a joint's parent."""
        world = rotations.IDENTITY
        for ancestor in self.skeleton.ancestors(joint):
            world = rotations.multiply(turns[:, ancestor], world)
        return world


def from_mode(values: Floats, mode: str) -> Floats:
    """Quaternions from Blender's channels for a rotation mode: QUATERNION, AXIS_ANGLE, or an Euler order."""
    if mode == "QUATERNION":
        return np.where(values.any(1, keepdims=True), rotations.normalise(np.roll(values, -1, 1)), rotations.IDENTITY)
    if mode == "AXIS_ANGLE":
        return rotations.about(rotations.normalise(values[:, 1:]), values[:, 0] * values[:, 1:].any(1))
    order = mode[::-1]  # Blender names the axis that turns first first
    return rotations.from_euler(values[:, ["XYZ".index(axis) for axis in order]], order)


def to_mode(turns: Floats, mode: str) -> Floats:
    """Blender's channels for a track of quaternions, with no flips."""
    if mode == "QUATERNION":
        return np.roll(rotations.continuous(turns), 1, axis=1)
    if mode == "AXIS_ANGLE":
        return rotations.to_axis_angle(turns)
    order = mode[::-1]
    return rotations.to_euler(turns, order)[:, [order.index(axis) for axis in "XYZ"]]


def bone_tails(skeleton: Skeleton) -> Floats:
    """Where to end each joint's bone. Blender deletes a bone of no length, so none is that short."""
    points = skeleton.rest_points
    least = 0.01 * (float(np.ptp(points, axis=0).max()) or 1.0)
    tails = points[: len(skeleton)].copy()
    for joint in range(len(skeleton)):
        children = [] if is_marker_body(skeleton) else skeleton.children(joint)
        reach = points[children].mean(0) - points[joint] if children else np.zeros(3)
        if children and rotations.length(reach) < 0.4 * rotations.length(points[children] - points[joint]).mean():
            reach = (
                points[max(children, key=lambda child: len(skeleton.subtree(child)))] - points[joint]
            )  # hips: up the spine
        tails[joint] += reach if rotations.length(reach) >= least / 10 else [0, 0, least]
    return tails


def _each_by(matrices: Floats, vectors: Floats) -> Floats:
    """(frames, bones, 3) vectors by each bone's matrix, as one product a bone."""
    return (vectors.swapaxes(0, 1) @ matrices.swapaxes(1, 2)).swapaxes(0, 1)
