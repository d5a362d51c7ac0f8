"""The search: a beam of performances that grow a hop at a time, each paying for its joins and to every goal."""

from dataclasses import dataclass, fields

import numpy as np

from ...arrays import Complexes, Flags, Floats, Ints
from ...reporting import Progress
from .graph import MotionGraph

_HOPS_IN_ALL, _NARROWEST, _WIDEST = 30_000, 100, 1500
_HASTE, _SETTLING_SECONDS = 1.5, 0.5  # of a join just after another, which blurs the motion
_WEAR, _WEAR_SECONDS, _BLOCK_SECONDS = 0.25, 12.0, 0.5  # of playing again what was lately played


@dataclass(frozen=True, eq=False)
class Walkers:
    """Performances so far. Each array has one row for each."""

    frames: Ints  # of the takes
    places: Complexes
    headings: Floats
    along: Floats  # how far along a path
    strides: Floats  # how much the last hop's steps were stretched
    origins: Ints  # the frame that each began with

    def __getitem__(self, rows: Ints) -> "Walkers":
        return Walkers(*(getattr(self, field.name)[rows] for field in fields(self)))


class Goal:
    """Something that a director asks for. Times count the database's frames from the result's first."""

    def allowed(self, time: int) -> Flags | None:
        """The frames of the takes that may be played from, at a time."""
        return None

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
    graph: MotionGraph, goals: list[Goal], times: Ints, whim: float, rng: np.random.Generator, progress: Progress
) -> Found:
    """It may jump at `times`, from 0 to its end. A seed pays up to `whim` a second for its own favourites."""
    database, length = graph.database, int(times[-1])
    width = int(np.clip(_HOPS_IN_ALL // len(times), _NARROWEST, _WIDEST))
    blocks = np.arange(len(database)) // max(database.frames_in(_BLOCK_SECONDS), len(database) // 400)

    def allowed(time: int) -> Flags:
        return np.logical_and.reduce(
            [graph.open, *(mask for goal in goals if (mask := goal.allowed(time)) is not None)]
        )

    frames = np.flatnonzero(allowed(0))
    none = np.zeros(len(frames))
    walkers = Walkers(frames, none.astype(complex), none, none, none + 1, frames)
    likings = rng.standard_normal(blocks[-1] + 1)
    totals = whim * rng.standard_normal(len(likings))[blocks[frames]]
    for goal in goals:
        walkers, costs = goal.begin(walkers)
        totals = totals + costs
    kept = _best(totals + sum(goal.foresee(0, walkers) for goal in goals), walkers.frames, width)
    walkers, totals = walkers[kept], totals[kept]
    wear, unbroken = np.zeros((len(kept), len(likings)), np.float32), np.zeros(len(kept))
    history = [(kept, walkers.frames, walkers)]

    for start, time in zip(times[:-1].tolist(), times[1:].tolist(), strict=True):
        progress(0.6 * start / length, "Searching")
        count, seconds = time - start, (time - start) / database.fps
        entries, costs = _options(graph, goals, walkers.frames, allowed(start), start)
        jumps = entries != walkers.frames[:, None]
        costs = costs + jumps * _HASTE * np.maximum(1 - unbroken[:, None] / _SETTLING_SECONDS, 0)
        parents, choices = np.nonzero(np.isfinite(costs) & (~jumps | bool(start)))
        entries, costs, jumps = entries[parents, choices], costs[parents, choices], jumps[parents, choices]
        kept_share = np.exp(-seconds / 3)
        likings = np.sqrt(kept_share) * likings + np.sqrt(1 - kept_share) * rng.standard_normal(len(likings))
        costs = costs + totals[parents] + graph.glitches[entries] * seconds
        costs += (
            whim * seconds * likings[blocks[entries]] + _WEAR * wear[parents, blocks[entries]] * ~graph.cyclic[entries]
        )

        (steps, spins), moved = graph.moves(entries, count), walkers[parents]
        fits = (fit for goal in goals if (fit := goal.strides(start, count, entries, moved)))
        strides, paid = next(fits, (np.ones(len(entries)), 0.0))
        places, costs = moved.places + strides * steps * np.exp(1j * moved.headings), costs + paid
        ends = graph.wrapped(entries + count, entries)
        moved = Walkers(ends, places, moved.headings + strides * spins, moved.along, strides, moved.origins)
        for goal in goals:
            moved, paid = goal.judge(time, count, entries, moved)
            costs = costs + paid
        kept = _best(costs + sum(goal.foresee(time, moved) for goal in goals), _kinds(graph, moved), width)
        walkers, totals, parents = moved[kept], costs[kept], parents[kept]
        unbroken = np.where(jumps[kept], 0, unbroken[parents]) + seconds
        wear = wear[parents] * np.float32(np.exp(-seconds / _WEAR_SECONDS))
        left = blocks[entries[kept]] != blocks[walkers.frames]  # only then, so that playing on is free
        wear[np.flatnonzero(left), blocks[entries[kept]][left]] += 1
        history.append((parents, entries[kept], walkers))
    return _trace_back(history, times)


def _options(graph: MotionGraph, goals: list[Goal], frames: Ints, allowed: Flags, time: int) -> tuple[Ints, Floats]:
    entries, costs = graph.options(frames, allowed)
    for more in (more[allowed[more]] for goal in goals if (more := goal.suggest(time)) is not None):
        entries = np.hstack([entries, np.tile(more, (len(frames), 1))])
        costs = np.hstack([costs, graph.join_costs(frames[:, None], more[None])])
    return entries, costs


def _kinds(graph: MotionGraph, walkers: Walkers) -> Ints:
    """Of walkers at one moment of the takes and about one place, only the cheapest is worth keeping."""
    places = walkers.places / (0.3 * graph.stature)
    cells = np.floor(places.real).astype(int) % 4 * 4 + np.floor(places.imag).astype(int) % 4
    return walkers.frames // 2 * 16 + cells


def _best(costs: Floats, kinds: Ints, count: int) -> Ints:
    order = costs.argsort(kind="stable")
    return order[np.sort(np.unique(kinds[order], return_index=True)[1])[:count]]


def _trace_back(history: list[tuple[Ints, Ints, Walkers]], times: Ints) -> Found:
    row, entries, states = 0, [], []
    for parents, own, walkers in reversed(history):
        entries.append(int(own[row]))
        states.append(walkers[np.array([row])])
        row = int(parents[row])
    walk = Walkers(
        *(np.concatenate([getattr(state, field.name) for state in states[::-1]]) for field in fields(Walkers))
    )
    counts = np.diff(times)
    return Found(np.repeat(entries[::-1][1:] - times[:-1], counts) + np.arange(times[-1]), times, walk)
