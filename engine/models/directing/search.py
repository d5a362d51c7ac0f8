"""The search: a beam of performances that grow a hop at a time, each paying for its joins and to every goal."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import ClassVar

import numpy as np

from ...arrays import Complexes, Flags, Floats, Ints
from ...reporting import Progress
from .graph import MotionGraph

_HASTE, _SETTLING_SECONDS = 1.5, 0.5  # of a join just after another, which blurs the motion
_BLOCK_SECONDS, _MOST_BLOCKS = 0.5, 400  # what is liked or worn, as one
_PATIENCE_SECONDS = 2.0  # a longer run of one take begins to be a copy
_HEAD_START = 8.0  # the most that is forgiven the walkers in another bout, who have paid for other things so far


@dataclass(frozen=True)
class Taste:
    """What the search likes, beside its goals. Costs are for a second, in joins of the usual width."""

    whim: float  # for what a seed happens to like
    wear: float  # for each time that something has been played
    wear_seconds: float  # how long that is remembered
    impatience: float  # for each second of an overlong run
    hops: int  # the beam is as wide as lets it weigh about this many
    narrowest: int


@dataclass(frozen=True, eq=False)
class Walkers:
    """Performances so far. Each array has one row for each."""

    frames: Ints  # of the takes
    places: Complexes
    headings: Floats
    along: Floats  # how far along a path
    strides: Floats  # how much the last hop's steps were stretched
    origins: Ints  # the frame that each began with
    states: Ints  # of the grammar over keys
    bouts: Ints  # how many bouts of moves lie behind each
    ages: Ints  # and the frames of the present one

    def __getitem__(self, rows: Ints) -> "Walkers":
        return Walkers(*[each[rows] for each in vars(self).values()])


class Goal:
    """Something that a director asks for. Times count the database's frames from the result's first."""

    places: ClassVar[bool] = False  # whether it needs to know where the walkers are

    def allowed(self, time: int) -> Flags | None:
        """The frames of the takes that may be played from, at a time."""
        return None

    def choices(self, walkers: Walkers) -> Iterable[tuple[Ints, Flags]]:
        """As `allowed`, where that differs between walkers: some rows, and the frames that they may play."""
        return ()

    def suggest(self, time: int) -> Ints | None:
        """Frames that are worth a jump, however unlike the present one."""
        return None

    def begin(self, walkers: Walkers) -> tuple[Walkers, Floats | float]:
        return walkers, 0.0

    def strides(self, start: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Floats, Floats] | None:
        """How much to stretch the steps of a hop from `entries`, and what that costs."""
        return None

    def judge(self, time: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Walkers, Floats | float]:
        """The cost of `count` frames from `entries`, which brought the walkers to this time."""
        return walkers, 0.0

    def foresee(self, time: int, walkers: Walkers) -> Floats | float:
        """A guess at what each has yet to pay, which is exact at the end."""
        return 0.0


@dataclass(frozen=True, eq=False)
class Found:
    frames: Ints  # the one that is played from at each time
    times: Ints  # of each hop's end, after a 0
    walk: Walkers  # at those times


def search(
    graph: MotionGraph, goals: list[Goal], times: Ints, taste: Taste, rng: np.random.Generator, progress: Progress
) -> Found:
    """It may jump at `times`, from 0 to its end."""
    database, length = graph.database, int(times[-1])
    width = int(np.clip(taste.hops // len(times), taste.narrowest, 20 * taste.narrowest))
    blocks = np.arange(len(database)) // max(database.frames_in(_BLOCK_SECONDS), len(database) // _MOST_BLOCKS)
    wears, placed = ~graph.cyclic, any(goal.places for goal in goals)

    def allowed(time: int) -> Flags:
        masks = [mask for goal in goals if (mask := goal.allowed(time)) is not None]
        both = np.logical_and.reduce([graph.open, *masks])
        return both if both.any() else masks[0] & graph.open

    firsts = np.isin(np.arange(len(database)), [take.start for take in database.takes])
    frames = np.flatnonzero(own if (own := allowed(0) & (graph.landings | firsts)).any() else allowed(0))
    none = np.zeros(len(frames), int)
    walkers = Walkers(frames, none + 0j, none + 0.0, none + 0.0, none + 1.0, frames, none, none, none)
    likings = rng.standard_normal(blocks[-1] + 1)
    totals = taste.whim * rng.standard_normal(len(likings))[blocks[frames]]
    for goal in goals:
        walkers, costs = goal.begin(walkers)
        totals = totals + costs
    kept = _best(totals + sum(goal.foresee(0, walkers) for goal in goals), walkers.frames, width)
    walkers, totals = walkers[kept], totals[kept]
    wear, unbroken = np.zeros((len(kept), len(likings)), np.float32), np.zeros(len(kept))
    history = [(kept, walkers.frames, walkers)]

    for start, time in pairwise(times.tolist()):
        progress(0.6 * start / length, "Searching")
        count, seconds = time - start, (time - start) / database.fps
        parents, entries, costs = _options(graph, goals, walkers, allowed(start), start)
        jumps, run, fading = entries != walkers.frames[parents], unbroken[parents], np.exp(-seconds / 3)
        likings = np.sqrt(fading) * likings + np.sqrt(1 - fading) * rng.standard_normal(len(likings))
        tiring = taste.wear * wear[parents, blocks[entries]] + taste.impatience * ~jumps * np.maximum(
            run - _PATIENCE_SECONDS, 0
        )
        costs = costs + totals[parents] + jumps * _HASTE * np.maximum(1 - run / _SETTLING_SECONDS, 0)
        costs += seconds * (graph.glitches[entries] + taste.whim * likings[blocks[entries]] + tiring * wears[entries])

        moved = replace(walkers[parents], frames=graph.wrapped(entries + count, entries))
        if placed:
            fits = (fit for goal in goals if (fit := goal.strides(start, count, entries, moved)))
            (strides, paid), (steps, spins) = next(fits, (np.ones(len(entries)), 0.0)), graph.moves(entries, count)
            places, costs = moved.places + strides * steps * np.exp(1j * moved.headings), costs + paid
            moved = replace(moved, places=places, headings=moved.headings + strides * spins, strides=strides)
        for goal in goals:
            moved, paid = goal.judge(time, count, entries, moved)
            costs = costs + paid
        ranks = costs + sum(goal.foresee(time, moved) for goal in goals)
        kept = _best(ranks if time == length else _levelled(ranks, moved.bouts), _kinds(graph, moved, placed), width)
        walkers, totals, parents, entries = moved[kept], costs[kept], parents[kept], entries[kept]
        unbroken = np.where(jumps[kept], 0, unbroken[parents]) + seconds
        wear = wear[parents] * np.float32(np.exp(-seconds / taste.wear_seconds))
        left = np.flatnonzero(blocks[entries] != blocks[walkers.frames])  # only then, so that playing on is free
        wear[left, blocks[entries[left]]] += 1
        history.append((parents, entries, walkers))
    return _trace_back(history, times)


def _options(
    graph: MotionGraph, goals: list[Goal], walkers: Walkers, allowed: Flags, time: int
) -> tuple[Ints, Ints, Floats]:
    """Each way on: its walker, the frame that it plays from, and the cost of getting there."""
    groups = [group for goal in goals for group in goal.choices(walkers)] if time else []
    suggested, found = [more for goal in goals if (more := goal.suggest(time)) is not None], []
    for rows, mask in groups or [(np.arange(len(walkers.frames)), allowed)]:
        if not len(rows):
            continue
        mask = both if (both := mask & allowed).any() else mask
        entries, costs = graph.options(frames := walkers.frames[rows], mask)
        for more in (more[mask[more]] for more in suggested):
            entries = np.hstack([entries, np.tile(more, (len(rows), 1))])
            costs = np.hstack([costs, graph.join_costs(frames[:, None], more[None])])
        possible = np.nonzero(np.isfinite(costs) & ((entries == frames[:, None]) | bool(time)))
        found.append((rows[possible[0]], entries[possible], costs[possible]))
    parents, entries, costs = map(np.concatenate, zip(*found, strict=True))
    return parents, entries, costs


def _levelled(ranks: Floats, bouts: Ints) -> Floats:
    if (first := bouts.min()) == bouts.max():
        return ranks
    least = np.full(bouts.max() - first + 1, np.inf)
    np.minimum.at(least, bouts - first, ranks)
    return ranks - np.minimum(least - least.min(), _HEAD_START)[bouts - first]


def _kinds(graph: MotionGraph, walkers: Walkers, placed: bool) -> Ints:
    """Of walkers at one moment of the takes, in one state and about one place, only the cheapest is worth keeping."""
    kinds = (walkers.frames // 2 * 4 + walkers.bouts % 4) * 64 + walkers.states % 64
    if not placed:
        return kinds
    places = walkers.places / (0.3 * graph.stature)
    return kinds * 16 + np.floor(places.real).astype(int) % 4 * 4 + np.floor(places.imag).astype(int) % 4


def _best(costs: Floats, kinds: Ints, count: int) -> Ints:
    order = costs.argsort(kind="stable")[: 12 * count]
    return order[np.sort(np.unique(kinds[order], return_index=True)[1])[:count]]


def _trace_back(history: list[tuple[Ints, Ints, Walkers]], times: Ints) -> Found:
    row, entries, states = 0, [], []
    for parents, own, walkers in reversed(history):
        entries.append(int(own[row]))
        states.append([each[row] for each in vars(walkers).values()])
        row = int(parents[row])
    frames = np.repeat(entries[::-1][1:] - times[:-1], np.diff(times)) + np.arange(times[-1])
    return Found(frames, times, Walkers(*map(np.array, zip(*states[::-1], strict=True))))
