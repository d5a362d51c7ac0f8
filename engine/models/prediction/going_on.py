"""One lively future: what followed a match, and then what the model makes."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...arrays import Floats
from ...maths.vlmm import EMPTY_STATE
from ...postprocess.inertialization import join
from ..beat.evening import evened
from ..behaviour import BehaviourModel
from ..database import MotionDatabase
from ..directing.free import Bout, carry_on
from ..futures import Futures
from ..moves.repertoire import Repertoire
from ..settings import GenerateSettings
from ..structured.model import StructuredModel
from .bouts import Bouts
from .carry_over import HORIZON_SECONDS
from .grammar import state_after


def go_on(
    model: BehaviourModel,
    frame: int,
    frames: int,
    seed: int,
    state: int,
    bouts: Bouts | None,
    rate: float | None,
    speed: float = 1.0,
) -> Floats:
    """(1 + frames, width) poses from a frame of the takes, at `speed`, or in time at `rate` rounds a second."""
    even = evened(model) if rate else None
    if even and rate:
        take = model.database.take_indices[frame]
        own, speed = even.model.database.takes[take].frames, rate * even.round / model.database.fps
        model, frame = even.model, own.start + int(np.abs(even.sources[own] - frame).argmin())
    database, wanted, futures = model.database, int(np.ceil(frames * speed)), _futures_of(model.database)
    runs = futures.runs(frame, min(wanted, database.frames_in(HORIZON_SECONDS)))[:1]
    pieces = futures.pieces(runs)
    if wanted > pieces[0].frames:
        first, reached = runs[0]
        stops = model.parts.stops
        stretch = int(np.searchsorted(stops, reached))
        if stretch < len(stops) and model.parts.starts[stretch] <= reached:
            end = min(int(stops[stretch]), database.take_at(reached).stop - 1)
            pieces = futures.pieces([(first, end)])
        else:  # the very end of a take, which the grammar does not cover
            cuts = database.features[np.minimum(stops, len(database) - 1)]
            stretch, end = int(np.linalg.norm(cuts - database.features[reached], axis=1).argmin()), reached
        how = np.random.default_rng(seed), GenerateSettings(), end, state_after(model, state, frame, stretch)
        if isinstance(model, StructuredModel):
            bout = bouts and model.moves and replace(_bout_at(model.moves, bouts, first, end), likely=not seed)
            more = carry_on(model, *how, bout, even)
        else:
            more = model.perform(*how)
        performed = pieces[0].frames
        while performed <= wanted + database.fps / 2:
            pieces.append(next(more))
            performed += pieces[-1].frames
    poses = join(pieces, database.blending)
    return poses[: frames + 1] if speed == 1 else database.layout.retime(poses, speed * np.arange(frames + 1))


@lru_cache(maxsize=2)
def _futures_of(database: MotionDatabase) -> Futures:
    return Futures(database)


def _bout_at(moves: Repertoire, bouts: Bouts, first: int, last: int) -> Bout:
    """Where the recognised moves have come to, once a take has been played from one frame to another."""
    move = int(moves.by_frame[first])
    state, age = int(bouts.states[move]) or moves.vlmm.after(EMPTY_STATE, move), int(bouts.ages[move]) + last - first
    if not bouts.whole[move]:  # the match may know better how long ago it began
        age = max(age, last - int(moves.starts[np.searchsorted(moves.starts, first, "right") - 1]))
    for bout in np.flatnonzero((moves.starts > first) & (moves.starts <= last)).tolist():
        state, age = moves.vlmm.after(state, int(moves.kinds[bout])), last - int(moves.starts[bout])
    return Bout(state, age)
