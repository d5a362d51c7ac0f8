"""Noticing, at little cost, that a take would be better for cleaning."""

import numpy as np

from ..body.body import Body
from ..body.foot_contacts import foot_clearances
from ..body.poses import PoseParts
from ..maths import curves
from ..motion.rotations import length
from ..postprocess.cleaning.slips import support_level

_JITTER = 0.004  # sizes
_SPIKE, _SPIKES_A_SECOND = 0.06, 0.4  # sizes that a landmark jumps by, and how often is too often
_SLIDING = 0.04  # statures a second: the best that the feet ever do, in most seconds
_LEAST_SECONDS = 4.0


def faults_of(body: Body, seen: PoseParts, fps: float) -> list[str]:
    """Each in a few words."""
    places, headings = seen[0].track()
    if len(places) < _LEAST_SECONDS * fps:
        return []
    # A fourth difference leaves little of a movement. It makes noise 8.4 times as large, and a spike 6 times.
    rough = length(np.diff(seen[2][:, body.landmarks], 4, axis=0)) / body.size
    peaks = rough.max(1) > np.maximum(6 * _SPIKE, 4 * np.median(rough.max(1)))
    found = ["jitter"] * bool(np.median(rough.mean(1)) > 8.4 * _JITTER)
    found += ["spikes"] * (len(curves.runs(curves.dilate(peaks, 2))) > max(_SPIKES_A_SECOND * len(places) / fps, 2))
    if body.legs:
        feet, reach = body.ground.flatten(seen[2][:, body.all_legs.feet]), round(0.07 * fps) or 1
        feet, heights = (
            places[:, None, None] + feet * np.exp(1j * headings)[:, None, None],
            foot_clearances(body, seen[2]),
        )
        low = (heights - support_level(heights.min((1, 2)), fps)[:, None, None] < 0.06 * body.stature)[reach:-reach]
        speeds = np.abs(feet[2 * reach :] - feet[: -2 * reach]) * fps / (2 * reach * body.stature)
        stillest = curves.smooth(np.where(low, np.minimum(speeds, 0.3), 0.3).min((1, 2)), 0.04 * fps)
        found += ["sliding feet"] * bool(np.median(-curves.dilate(-stillest, round(0.4 * fps))) > _SLIDING)
    return found
