"""How a body stands: its legs, its soles, and the joint that places it."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..motion.rotations import apply, normalise
from ..motion.skeleton import Skeleton
from .figure import Figure
from .limbs import Limb, mean_bend
from .soles import Soles


@dataclass(frozen=True, eq=False)
class Side:
    """One skeleton's share of a stance. Each array is (legs, ...)."""

    skeleton: Skeleton
    up: Floats
    mover: int  # the joint that is shifted to place the body
    limbs: Ints  # (3, legs): hips, knees and ankles
    hinges: Floats
    soles: Soles
    floors: Floats
    size: float  # a leg's length
    lefts: Floats  # the body's left in each foot's frame, or zero for a body that has none
    spots: Floats  # (legs, 2): how far to the left and ahead of the hips' middle each ball is, when it stands

    @property
    def points(self) -> list[int]:
        return [*self.limbs[2].tolist(), *(toe for toe, _ in self.soles.toes)]


def side_of(figure: Figure, legs: list[Limb], hinges: Floats, soles: Soles, floors: Floats, sided: bool) -> Side:
    skeleton, limbs = figure.skeleton, np.array(legs).T
    fork = skeleton.common_ancestor([figure.pelvis, *limbs[0].tolist()])
    line = [fork, *skeleton.ancestors(fork)] if fork >= 0 else [figure.pelvis]
    free = skeleton.position_channels or [True] * len(skeleton)
    mover = next((joint for joint in line if free[joint]), line[-1])
    axes, turns = figure.frame[:, [0, 2]] if sided else np.zeros((3, 2)), figure.turns[soles.joints]
    spots = (figure.points[limbs[2]] + apply(turns, soles.balls) - figure.points[limbs[0]].mean(0)) @ axes
    size = float(np.mean([figure.limb_length(leg) for leg in legs]))
    return Side(skeleton, figure.up, mover, limbs, hinges, soles, floors, size, axes[:, 0] @ turns, spots)


def knee_hinges(figure: Figure, legs: list[Limb]) -> Floats:
    """A leg that never bends in the sample bends as a person's does."""
    left = figure.frame[:, 0] if figure.anatomy else np.zeros(3)
    bends = [mean_bend(figure.skeleton, leg, *figure.seen) / figure.size**2 for leg in legs]
    return normalise(np.array(bends) + 1e-3 * left @ figure.turns[[leg[0] for leg in legs]])
