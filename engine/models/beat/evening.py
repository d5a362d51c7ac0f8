"""The takes evened out to one tempo, at a rate that gives every round the same whole number of frames.

Keeping the beat is then simple: at each time, a result may only play the frames that have that time's phase.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...arrays import Floats, Ints
from ...maths import curves
from ..behaviour import BehaviourModel, Stretches
from ..database import MotionDatabase, Take
from ..structured.model import StructuredModel
from .rhythm import Rhythm, rhythm_of


@dataclass(frozen=True, eq=False)
class Evened:
    model: BehaviourModel
    rhythm: Rhythm  # of the takes as they were
    round: int  # frames
    phases: Ints  # (frames,) from 0, a downbeat, up to `round`
    sources: Floats  # (frames,) where each lies among the frames of the takes as they were


@lru_cache(maxsize=2)
def evened(model: BehaviourModel) -> Evened:
    database, rhythm = model.database, rhythm_of(model.database)
    count = 4 * max(round(database.fps / rhythm.rate / 4), 2)  # so that hops can divide it
    takes: list[Take] = []
    phases, times = [], []
    for take in database.takes:
        rounds = count * rhythm.rounds[take.frames]
        first, period = int(np.ceil(rounds[0])), round(take.period * (rounds[1] - rounds[0]))
        grid = np.arange(first, max(int(rounds[-1]) + 1, first + max(3 * period, 4)))
        # Any frames that a cycle lacks come from its earlier rounds.
        seen = grid - period * np.ceil(np.maximum(grid - rounds[-1], 0) / max(period, 1))
        times.append(np.interp(seen, rounds, np.arange(len(rounds))))
        phases.append(grid % count)
        start, faster = takes[-1].stop if takes else 0, rhythm.rate * count / database.fps / np.diff(rounds).mean()
        own = {"speed": take.speed * faster, "turn_rate": take.turn_rate * faster}
        takes.append(replace(take, start=start, stop=start + len(grid), period=period, **own))
    sources = np.concatenate([take.start + own for take, own in zip(database.takes, times, strict=True)])
    even = _resampled(database, tuple(takes), times, sources, count * rhythm.rate)
    return Evened(_on(model, even, sources), rhythm, count, np.concatenate(phases), sources)


def _resampled(
    database: MotionDatabase, takes: tuple[Take, ...], times: list[Floats], sources: Floats, fps: float
) -> MotionDatabase:
    def sampled(table: Floats) -> Floats:
        parts = (curves.sample(table[take.frames], own) for take, own in zip(database.takes, times, strict=True))
        return np.concatenate(list(parts), dtype=table.dtype)

    poses, rates = sampled(database.poses), database.layout.rates
    for old, new, own in zip(database.takes, takes, times, strict=True):
        spans = np.full(len(own), own[1] - own[0]) if old.period else curves.steps(own)
        poses[new.frames, rates] = (
            curves.sample(database.poses[old.frames, rates], own + (1 - spans) / 2) * spans[:, None]
        )
    nearest = np.rint(sources).astype(int)
    return replace(
        database,
        fps=fps,
        takes=takes,
        poses=poses,
        features=sampled(database.features),
        labelled=database.labelled[nearest] if database.words else database.labelled,
        sways=sampled(database.sways) if len(database.sways) else database.sways,
        scenery=database.scenery[nearest] if len(database.scenery) else database.scenery,
        spots=sampled(database.spots) if len(database.spots) else database.spots,
    )


def _on(model: BehaviourModel, database: MotionDatabase, sources: Floats) -> BehaviourModel:
    """Only a structured model has more for the search to read than its takes."""
    if not isinstance(model, StructuredModel):
        return replace(model, database=database)
    rising, takes = np.maximum.accumulate(sources), model.database.take_indices
    firsts, lasts = np.array([(take.start, take.stop - 1) for take in database.takes]).T

    def moved(frames: Ints) -> Ints:
        return np.clip(np.searchsorted(rising, frames), firsts[takes[frames]], lasts[takes[frames]])

    old, moves = model.stretches, model.moves
    starts, stops = moved(old.starts), moved(old.stops)
    stretches = Stretches(np.minimum(starts, stops - 1), stops, old.kinds)
    if moves:
        bouts = np.arange(len(moves.starts))
        begins = np.maximum.accumulate(moved(moves.starts) - bouts) + bouts  # each keeps a frame at least
        periods = np.rint(moves.periods * database.fps / model.database.fps).astype(int)
        moves = replace(moves, starts=begins, periods=periods, frames=max(len(database), int(begins[-1]) + 1))
    return replace(model, database=database, stretches=stretches, moves=moves)
