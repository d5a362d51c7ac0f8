"""Tying the takes' loose ends in, so that every atomic behaviour can be reached from every other."""

import numpy as np

from ...arrays import Flags, Ints
from ...maths import graphs
from ...maths.neighbours import CurveSearch
from ..database import MotionDatabase, Take
from .keys import SHORTEST_BEHAVIOUR_SECONDS, widest_radius

_RADII_A_SECOND = 2.0  # how much worse a join may be, to save a second of a take from being trimmed
_SNAP_SECONDS = 0.07
_FRAMES_AT_ONCE = 32


def tie_in(database: MotionDatabase, keys_at: Ints) -> Ints:
    """`keys_at` with keys added near each take's two ends, and with the cuts outside those dropped.

    The core is the largest part that can be walked round for ever. An end outside it is given the key of the
    moment in the core that it matches best. The best matches are made first, since they enlarge the core.
    """
    at = keys_at.copy()
    radius = widest_radius(database)  # better a wider join than a take lost
    if not _core(database, at).any():
        _close_longest_take(database, at, radius)
    tied: set[tuple[int, bool]] = set()
    while True:
        core = _core(database, at)
        targets = _Targets(database, core, radius)
        offers = {
            (index, is_tail): targets.best_tie(frames)
            for index, take in enumerate(database.takes)
            for is_tail, frames in enumerate(_loose_ends(database, take, core))
            if len(frames) and (index, is_tail) not in tied
        }
        if not offers:
            return np.where(core, at, -1)
        # A take's two ends are tied together, because either alone would be a dead end.
        costs = {index: max(offers[end][0] for end in offers if end[0] == index) for index, _ in offers}
        limit = max(radius, 1.25 * min(costs.values()))
        for (index, is_tail), (_, frame, match) in offers.items():
            if costs[index] <= limit:
                tied.add((index, bool(is_tail)))
                if not core[frame]:
                    _share_key(database, at, frame, match, core)


def _core(database: MotionDatabase, at: Ints) -> Flags:
    """Which frames lie in the largest strongly connected part."""
    cuts = np.flatnonzero(at >= 0)
    within = database.take_indices[cuts[:-1]] == database.take_indices[cuts[1:]]
    starts, stops = cuts[:-1][within], cuts[1:][within]
    core = np.zeros(len(database), bool)
    labels = graphs.components(at.max() + 2, at[starts], at[stops])
    inner = labels[at[starts]] == labels[at[stops]]
    if inner.any():
        largest = np.bincount(labels[at[starts]][inner], (stops - starts)[inner]).argmax()
        chosen = inner & (labels[at[starts]] == largest)
        for start, stop in zip(starts[chosen], stops[chosen], strict=True):
            core[start : stop + 1] = True
    return core


def _loose_ends(database: MotionDatabase, take: Take, core: Flags) -> tuple[Ints, Ints]:
    """Where a take might be entered, and where left, each from its outer end inwards.

    Where the take meets the core, the list ends with that frame: to choose it is to trim the whole end.
    """
    frames = np.arange(take.start, take.stop)
    inside = frames[core[take.frames]]
    if not len(inside):
        third = max(1, len(frames) // 3)
        return frames[:third], frames[: -third - 1 : -1]
    gap = database.frames_in(SHORTEST_BEHAVIOUR_SECONDS)
    head, tail = frames[frames <= inside[0] - gap], frames[frames >= inside[-1] + gap][::-1]
    return np.append(head, inside[0]) if len(head) else head, np.append(tail, inside[-1]) if len(tail) else tail


class _Targets:
    """The frames that an end may be tied to."""

    def __init__(self, database: MotionDatabase, allowed: Flags, radius: float) -> None:
        self._database, self._frames, self._radius = database, np.flatnonzero(allowed), radius
        self._search = CurveSearch(database.features[self._frames])

    def best_tie(self, frames: Ints) -> tuple[float, int, int]:
        """The cost, the frame and its match. `frames` run from a take's outer end inwards."""
        database, radius = self._database, self._radius
        trimming = _RADII_A_SECOND * radius * np.abs(frames - frames[0]) / database.fps
        best, least = (0.0, 0, 0), np.inf
        for start in range(0, len(frames), _FRAMES_AT_ONCE):
            if radius + trimming[start] >= least:  # even a perfect match further in would cost more
                break
            part = slice(start, start + _FRAMES_AT_ONCE)
            matches, distances = self._search.nearest(database.features[frames[part]])
            # Joins within the radius are all good enough, and worse ones grow quickly worse.
            costs = np.maximum(distances, radius) ** 2 / radius + trimming[part]
            if (ranks := costs + 0.3 * distances).min() < least:
                own, least = int(ranks.argmin()), ranks.min()
                best = float(costs[own]), int(frames[part][own]), int(self._frames[matches[own]])
        return best


def _share_key(database: MotionDatabase, at: Ints, frame: int, match: int, core: Flags) -> None:
    snap = database.frames_in(_SNAP_SECONDS)
    take = database.take_at(match)
    around = np.arange(max(match - snap, take.start), min(match + snap + 1, take.stop))
    if len(cuts := around[(at[around] >= 0) & core[around]]):
        match = int(cuts[np.abs(cuts - match).argmin()])
    else:
        at[match] = at.max() + 1
    if at[frame] >= 0:
        at[at == at[frame]] = at[match]
    at[frame] = at[match]


def _close_longest_take(database: MotionDatabase, at: Ints, radius: float) -> None:
    """With no repeat at all, the first cycle runs from late in the longest take back to early in it."""
    take = max(database.takes, key=lambda take: take.stop - take.start)
    head, tail = _loose_ends(database, take, np.zeros(len(database), bool))
    early = np.zeros(len(database), bool)
    early[head] = True
    _, frame, match = _Targets(database, early, radius).best_tie(tail)
    _share_key(database, at, frame, match, early)
