"""Finding the moves with no labels: stretches that repeat one thing, grouped by how the body moves in them."""

from itertools import pairwise

import numpy as np

from ...arrays import Floats, Ints
from ...body.survey import spread_over
from ...maths import curves
from ...maths.grouping import merges, numbered_as_met
from ...maths.neighbours import distance_table, nearest
from ...maths.quantise import group_means
from ...maths.repeats import Repeat, find_repeats
from ...motion.rotations import length
from ...reporting import notice
from ..database import MotionDatabase, Take
from .naming import name_moves
from .repertoire import UNLABELLED, Repertoire

_RATE = 15  # frames a second are enough to see a repeat
_PERIOD_SECONDS, _NEARBY_SECONDS = (0.5, 5.0), 1.2
_SHORTEST_BOUT_SECONDS, _LONGEST_GAP_SECONDS, _SHORT_TAKE_SECONDS = 2.6, 1.5, 5.0
_LEAST_SAVING = 0.12  # the share of the takes that repeats describe: a workout has 0.25, and a dance under 0.06
_SWINGS = 0.7  # a true repeat is this much nearer than half a period is, which a held pose is not
_SPEED_WEIGHT, _POSTURE_WEIGHT = 0.4, 0.3  # beside each landmark's range
_ALIKE = 0.25  # of the outline of all the takes together
_MOST_GROUPED = 250


def find_moves(database: MotionDatabase, count: int | None) -> Repertoire | None:
    """None where the takes have no such structure. The user's labels are the moves, and so are game clips."""
    if count == 1:
        return None
    firsts = np.array([take.start for take in database.takes])
    if database.words or database.is_clips:
        if count:
            notice(f"The {'labels' if database.words else 'clips'} are the moves, so their number was not set.")
        if not database.words:
            periods = np.array([take.period for take in database.takes])
            return Repertoire.of(
                database, [take.label for take in database.takes], firsts, np.arange(len(firsts)), periods
            )
    repeats = [repeat for take in database.takes for repeat in _repeats_in(database, take)]
    if database.words:
        names, (starts, kinds) = [*database.words, UNLABELLED], _labelled_bouts(database)
        return Repertoire.of(database, names, starts, kinds, _periods(starts, len(database), repeats))

    short = np.median([take.length for take in database.takes]) < _SHORT_TAKE_SECONDS * database.fps and len(firsts) > 3
    saving = sum(repeat.saving for repeat in repeats if repeat.period) / len(database)
    if not (count or short or saving > _LEAST_SAVING):
        return None
    starts = np.concatenate([_bouts_in(database, take, repeats) for take in database.takes])
    kinds = _group(database, starts, count)
    if not kinds.any() or (not count and saving <= _LEAST_SAVING and 2 * (kinds.max() + 1) > len(kinds)):
        return None
    if count and kinds.max() + 1 < count:
        notice(f"The takes hold only {kinds.max() + 1} stretches to make moves of, not {count}.")
    unnamed = Repertoire.of(
        database, list(map(str, range(len(kinds)))), starts, kinds, _periods(starts, len(database), repeats)
    )
    return unnamed.edited(dict(zip(unnamed.names, name_moves(database, unnamed), strict=True)), {})


def _repeats_in(database: MotionDatabase, take: Take) -> list[Repeat]:
    """In the database's frames. A held pose has no period."""
    stride = max(1, round(database.fps / _RATE))
    points, rate, found = database.features[take.frames][::stride].astype(float), database.fps / stride, []
    periods = range(*(max(2, round(seconds * rate)) for seconds in _PERIOD_SECONDS))
    for own in find_repeats(points, periods, _NEARBY_SECONDS * rate, 0.15 * database.space.spread, 0.1 * rate):
        part = points[own.start : own.stop]
        whole, half = (length(part[lag:] - part[:-lag]).mean() for lag in (own.period, own.period // 2))
        start, stop = (min(take.start + stride * end, take.stop) for end in (own.start, own.stop))
        found.append(Repeat(start, stop, stride * own.period * bool(whole < _SWINGS * half), stride * own.saving))
    return found


def _bouts_in(database: MotionDatabase, take: Take, repeats: list[Repeat]) -> Ints:
    """Their starts. What is too short to be one joins the neighbour that holds the likest poses."""
    ends = (end for repeat in repeats for end in (repeat.start, repeat.stop) if take.start < end < take.stop)
    cuts, shortest = sorted({take.start, take.stop, *ends}), _SHORTEST_BOUT_SECONDS * database.fps
    if take.period:
        return np.array([take.start])

    def unlikeness(own: int, other: int) -> float:
        if not 0 <= other < len(cuts) - 1:
            return np.inf
        ours, theirs = (database.features[cuts[each] : cuts[each + 1]] for each in (own, other))
        gap = float(nearest(ours, theirs[:: 1 + len(theirs) // 300])[1].mean())
        return gap if len(theirs) >= shortest else gap / 2  # two scraps are most likely halves of one move

    while len(cuts) > 2 and (lengths := np.diff(cuts)).min() < shortest:
        own = int(lengths.argmin())
        del cuts[own + (unlikeness(own, own + 1) < unlikeness(own, own - 1))]
    return np.array(cuts[:-1])


def _group(database: MotionDatabase, starts: Ints, count: int | None) -> Ints:
    edge = database.frames_in(0.25)  # a bout's ends are half the next one already
    spans = [
        (start + (trim := min(edge, (stop - start) // 6)), stop - trim)
        for start, stop in pairwise([*starts, len(database)])
    ]
    outlines = np.array([_outline(database, database.features[start:stop]) for start, stop in spans])
    whole = _outline(database, database.features[:: 1 + len(database) // 5000])
    limit = _ALIKE * float(np.linalg.norm(whole[: 2 * len(whole) // 3]))
    sample = spread_over(len(outlines), _MOST_GROUPED)
    for height, labels in merges(np.sqrt(distance_table(outlines[sample]))):
        if len(np.unique(labels)) <= count if count else height > limit:
            break
    else:
        labels = np.zeros(len(sample), int)
    kinds = nearest(outlines, group_means(outlines[sample], labels))[0]
    kinds[sample] = np.unique(labels, return_inverse=True)[1]
    return numbered_as_met(kinds)


def _outline(database: MotionDatabase, features: Floats) -> Floats:
    """How far and how fast each coordinate moves, and where it is. Roots let a small movement count too."""
    space = database.space
    places = space.configurations.rebuild(space.configuration(features))
    speeds = np.sqrt((space.derivatives.rebuild(space.derivative(features)) ** 2).mean(0))
    scale = places.shape[1] ** -0.25
    parts = scale * np.sqrt(places.std(0)), _SPEED_WEIGHT * scale * np.sqrt(speeds), _POSTURE_WEIGHT * places.mean(0)
    return np.concatenate(parts)


def _labelled_bouts(database: MotionDatabase) -> tuple[Ints, Ints]:
    """Where labels overlap, the rarer one counts. A short gap belongs to the label before it."""
    table, other = database.labelled, len(database.words)
    kinds = np.where(table.any(1), (table / np.maximum(table.sum(0), 1)).argmax(1), other)
    for take in database.takes:
        own = kinds[take.frames]
        for start, stop in curves.runs(own == other):
            if stop - start < min(_LONGEST_GAP_SECONDS * database.fps, len(own)):
                own[start:stop] = own[start - 1 if start else stop]
    starts = np.flatnonzero((np.diff(kinds, prepend=-1) != 0) | (np.diff(database.take_indices, prepend=-1) != 0))
    return starts, kinds[starts]


def _periods(starts: Ints, frames: int, repeats: list[Repeat]) -> Ints:
    """Each bout's, which is the one that most of it has."""
    periods = np.zeros(frames, int)
    for repeat in repeats:
        periods[repeat.start : repeat.stop] = repeat.period
    return np.array([np.bincount(part).argmax() for part in np.split(periods, starts[1:])])
