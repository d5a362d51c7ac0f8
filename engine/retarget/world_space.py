"""Between a rig's own space and a world that it shares with others, in which Z is up."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..errors import LoomError
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.ground import nearest_axis
from ..motion.skeleton import Skeleton
from ..motion.spaces import axes_to_z_up, move_roots, reorient, reorient_skeleton


@dataclass(frozen=True, eq=False)
class WorldSpace:
    """A rig's skeleton stood upright at its size in the world. The rest of its object's matrix goes on its roots."""

    own: Skeleton
    skeleton: Skeleton
    axes: Floats
    scale: float

    @classmethod
    def of(cls, skeleton: Skeleton, matrix: Floats) -> "WorldSpace":
        scales = np.linalg.svd(matrix[:3, :3], compute_uv=False)
        if np.linalg.det(matrix[:3, :3]) <= 0 or scales[0] > 1.02 * scales[2]:
            raise LoomError("its object is mirrored, or scaled unevenly. Give it one positive scale on every axis.")
        axes, scale = axes_to_z_up(nearest_axis(matrix[2, :3])), float(scales.mean())
        return cls(skeleton, reorient_skeleton(skeleton, axes, scale), axes, scale)

    def upright(self, clip: Clip) -> Clip:
        return replace(reorient(clip, self.axes, self.scale), skeleton=self.skeleton)

    def to_world(self, clip: Clip, matrices: Floats) -> Clip:
        """`matrices` are the object's: one (4, 4), or one for each frame."""
        return move_roots(self.upright(clip), self._turns(matrices), matrices[..., :3, 3])

    def from_world(self, clip: Clip, matrices: Floats) -> Clip:
        back = rotations.transpose(self._turns(matrices))
        upright = move_roots(clip, back, -rotations.apply(back, matrices[..., :3, 3]))
        return replace(reorient(upright, self.axes.T, 1 / self.scale), skeleton=self.own)

    def _turns(self, matrices: Floats) -> Floats:
        return rotations.from_axes(rotations.to_axes(matrices[..., :3, :3] @ self.axes.T))
