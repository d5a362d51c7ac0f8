"""Where the takes show hands meeting. And, for a new leader, which hands to bring together."""

import numpy as np

from ...arrays import Floats
from ...maths import curves
from ...motion import rotations
from .roles import Role

# Between two palms, in sizes. They meet only roughly where the takes' skeletons are not quite their performers'.
_MET, _APART = 0.12, 0.2
_WIDEST_GRIP, _LOOSE, _FARTHEST_GAP = 0.02, (0.035, 0.07), 0.5
_SLIPPING = 0.35, 0.7  # sizes a second: hands that part faster only pass one another
_SMOOTHING_SECONDS, _GRIP_SECONDS = 0.12, 0.3
_EXPECTED = 0.13, 0.32  # probabilities. A hand that is left hanging looks worse than one that is taken needlessly
_LIKELIER, _DECIDING_SECONDS = (0.5, 0.9), 0.1


def find_holds(leader: Role, partner: Role) -> tuple[Floats, Floats]:
    """Two tables, with columns for each of the partner's hands and each of the leader's: how firmly they hold, and
    the gap between the palms, in the partner's ground frame."""
    database = partner.database
    size = (leader.body.size + partner.body.size) / 2
    gaps = (partner.palms[:, :, None] - leader.palms[:, None]).astype(float)
    distances = rotations.length(gaps)
    holds = np.zeros(distances.shape)
    for take in database.takes if holds.size else ():
        near = distances[take.frames] / size
        slipping = curves.smooth(np.abs(curves.steps(near)).reshape(len(near), -1), _SMOOTHING_SECONDS * database.fps)
        nearest = curves.ease(near - np.maximum(near.min(1, keepdims=True), near.min(2, keepdims=True)), 0.05, 0)
        held = curves.ease(near, _APART, _MET) * nearest
        held = held.reshape(len(near), -1) * curves.ease(slipping * database.fps, *_SLIPPING[::-1])
        holds[take.frames] = curves.smooth(held, _SMOOTHING_SECONDS * database.fps).reshape(near.shape)
    gaps = rotations.apply(partner.body.ground.turn(-partner.headings)[:, None, None], gaps)
    # A grip that is loose all through is a fault of the skeletons, and is closed. A true one is left its approach.
    firm, sigma = holds**4 + 1e-6, _GRIP_SECONDS * database.fps
    usual = curves.smooth(firm * distances, sigma) / curves.smooth(firm, sigma)
    closing = curves.ease(holds, 0.2, 0.7) * curves.ease(usual / size, *_LOOSE)
    gaps += closing[..., None] * (gripping(gaps, size) - gaps)
    # Far from a hold the gap does not matter, and a large one would leak into the holds that it is joined to.
    gaps *= (_FARTHEST_GAP * size / np.maximum(rotations.length(gaps), _FARTHEST_GAP * size))[..., None]
    return holds.reshape(len(database), -1).astype(np.float32), gaps.reshape(len(database), -1).astype(np.float32)


def gripping(gaps: Floats, size: float) -> Floats:
    """The gaps, no wider than a grip leaves them."""
    return gaps * np.minimum(_WIDEST_GRIP * size / np.maximum(rotations.length(gaps), 1e-12), 1)[..., None]


def holding_share(leader: Role, partner: Role) -> float:
    """The share of the takes in which some hand is held."""
    return float((find_holds(leader, partner)[0] > 0.5).any(1).mean())


def decide_holds(probabilities: Floats, fps: float) -> Floats:
    """Strengths, from (frames, partner's arms, leader's arms) probabilities.

    It is often plain that the leader's hand is held, but not by which hand. Then the likelier one takes it.
    """
    likely = np.maximum(curves.smooth(probabilities, _DECIDING_SECONDS * fps), 0)
    chosen = curves.ease(likely / (likely.max(1, keepdims=True) + 1e-6), *_LIKELIER)
    held = curves.ease(likely.sum(1, keepdims=True), *_EXPECTED) * chosen
    return curves.smooth(held, _DECIDING_SECONDS * fps)
