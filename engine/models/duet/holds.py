"""Where the takes show hands meeting. It is kept as columns beside the poses, and is cut and joined with them."""

import numpy as np

from ...arrays import Floats
from ...maths import curves
from ...motion import rotations
from .model import DualHmm

# Between two palms, in sizes. They meet only roughly where the takes' skeletons are not quite their performers'.
_MET, _APART = 0.12, 0.2
_WIDEST_GRIP = 0.02
_SLIPPING = 0.35, 0.7  # sizes a second: hands that part faster only pass one another
_SMOOTHING_SECONDS = 0.12


def hold_columns(model: DualHmm) -> Floats:
    """For each of the partner's hands and each of the leader's: how firmly they hold, and the gap between the
    two palms in the partner's ground frame."""
    leader, database = model.leader, model.partner.database
    size = (leader.body.size + model.partner.body.size) / 2
    gaps = (model.partner.palms[:, :, None] - leader.palms[:, None]).astype(float)
    distances = rotations.length(gaps)
    holds = np.zeros(distances.shape)
    for take in database.takes if holds.size else ():
        near = distances[take.frames] / size
        slipping = curves.smooth(np.abs(curves.steps(near)).reshape(len(near), -1), _SMOOTHING_SECONDS * database.fps)
        nearest = curves.ease(near - np.maximum(near.min(1, keepdims=True), near.min(2, keepdims=True)), 0.05, 0)
        held = curves.ease(near, _APART, _MET) * nearest
        held = held.reshape(len(near), -1) * curves.ease(slipping * database.fps, *_SLIPPING[::-1])
        holds[take.frames] = curves.smooth(held, _SMOOTHING_SECONDS * database.fps).reshape(near.shape)
    closing = curves.ease(holds, 0.2, 0.7) * np.maximum(1 - _WIDEST_GRIP * size / np.maximum(distances, 1e-12), 0)
    back = model.partner.body.ground.turn(-model.partner.headings)[:, None, None]
    gaps = rotations.apply(back, gaps * (1 - closing[..., None]))
    # Far from a hold the gap does not matter, and a large one would leak into the holds that it is joined to.
    gaps *= (_APART * size / np.maximum(rotations.length(gaps), _APART * size))[..., None]
    return np.concatenate([holds[..., None], gaps], axis=-1).reshape(len(database), -1).astype(np.float32)


def holding_share(model: DualHmm) -> float:
    """The share of the takes in which some hand is held."""
    return float((hold_columns(model)[:, ::4] > 0.5).any(1).mean())


def read_holds(columns: Floats, palms: Floats, facings: Floats) -> tuple[Floats, Floats]:
    """The targets and holds for `meet_hands`, given the leader's palms and the turns of the partner's ground frame."""
    table = columns.reshape(len(columns), -1, palms.shape[1], 4)
    return palms[:, None] + rotations.apply(facings[:, None, None], table[..., 1:]), curves.ease(
        table[..., 0], 0.02, 0.9
    )
