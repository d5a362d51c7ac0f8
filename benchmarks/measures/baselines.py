"""The plain methods that prediction and reaction have to beat. Both only look up what was recorded."""

import numpy as np

from motionloom.arrays import Floats, Ints

from .joints import FPS, nearest_stretches, placed_at, seen_from
from .motion import MOMENT

_RECALLED = FPS // 2


def motion_matching(take: Floats, nows: Ints, known: list[Floats], frames: int) -> Floats:
    """(nows, frames + 1, joints, 3), from each now on: what followed the known moment most like the last 0.3 s.

    It starts from the present pose, and the difference from the recorded one halves every 0.3 s.
    """
    usable = [each for each in known if len(each) >= frames + MOMENT]
    pasts = [take[now + 1 - MOMENT : now + 1] for now in nows]
    matches = nearest_stretches(pasts, [each[:-frames] for each in usable], MOMENT)[0] + MOMENT - 1
    # The search left out each take's end, which has no future.
    matches += frames * np.searchsorted(np.cumsum([len(each) - frames for each in usable]), matches, "right")
    whole, fading = np.concatenate(usable), 0.5 ** (np.arange(frames + 1) / MOMENT)[:, None, None]
    futures = np.array(
        [
            placed_at(take[[now]], seen_from(whole[[match]], whole[match : match + frames + 1]))
            for now, match in zip(nows, matches, strict=True)
        ]
    )
    return futures + fading * (take[nows, None] - futures[:, :1])


def nearest_partner(leader: Floats, leaders: list[Floats], partners: list[Floats]) -> Floats:
    """In each frame, the partner who was recorded with the leader's most similar half-second up to then.

    Matching a single pose errs more, and would be too easy to beat.
    """
    padded = leader[np.maximum(np.arange(1 - _RECALLED, len(leader)), 0)]
    matches = nearest_stretches([padded], leaders, _RECALLED)[0] + _RECALLED - 1
    return placed_at(leader, seen_from(np.concatenate(leaders)[matches], np.concatenate(partners)[matches]))
