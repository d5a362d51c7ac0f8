"""A model's moves as an animator sees them, and what was learned, in plain words."""

from dataclasses import dataclass

import numpy as np

from ..models.behaviour import BehaviourModel

_ENOUGH_SECONDS = 20


@dataclass(frozen=True)
class Move:
    """One kind of thing that the takes do, such as a squat. `Model.moves` lists them."""

    name: str
    weight: float  # 1 is as often as in the takes, and 0 is never
    bouts: int  # how many times the takes go into it
    shortest: float  # the seconds of those bouts
    longest: float
    repeats: float  # in a usual bout, or 0 where it does not repeat

    @property
    def length(self) -> str:
        shortest, longest = f"{self.shortest:.1f}", f"{self.longest:.1f}"
        return f"{longest} s" if shortest == longest else f"{shortest} to {longest} s"

    def __str__(self) -> str:
        parts = [self.length, *[f"about {self.repeats:.0f} repeats"] * (self.repeats >= 1.5)]
        parts.append("seen once" if self.bouts == 1 else f"seen {self.bouts} times")
        return ", ".join(parts + [f"weight {self.weight:g}" if self.weight else "banned"] * (self.weight != 1))


@dataclass(frozen=True)
class Bout:
    take: int  # the take's index among those given to `learn`
    move: str
    start: float  # seconds into that take
    end: float


def list_moves(model: BehaviourModel) -> tuple[Move, ...]:
    if (found := model.repertoire) is None:
        return ()
    given, moves = np.array([take.length for take in model.database.takes])[found.takes], []
    for move, name in enumerate(found.names):
        own = found.kinds == move
        lengths, periods = np.minimum(found.lengths, given)[own], found.periods[own]
        repeats = float(np.median(lengths[periods > 0] / periods[periods > 0])) if periods.any() else 0.0
        seconds = (lengths / model.database.fps).tolist()
        moves.append(Move(name, float(found.weights[move]), len(seconds), min(seconds), max(seconds), repeats))
    return tuple(moves)


def list_bouts(model: BehaviourModel) -> tuple[Bout, ...]:
    """Those of the takes as they were given: neither mirrored, nor repeated as cycles."""
    if (found := model.repertoire) is None:
        return ()
    bouts, fps = [], model.database.fps
    for start, length, kind in zip(found.starts.tolist(), found.lengths.tolist(), found.kinds.tolist(), strict=True):
        take = model.database.take_at(start)
        if not take.mirrored and (first := start - take.start) < take.length:
            times = (take.lead_seconds + frame / fps for frame in (first, min(first + length, take.length)))
            bouts.append(Bout(take.source, found.names[kind], *times))
    return tuple(bouts)


def advice(model: BehaviourModel, finds_moves: bool) -> str:
    """What the takes are short of, and what to record next, or nothing."""
    database, moves = model.database, list_moves(model)
    if database.is_clips:
        if not any(take.speed for take in database.takes):
            return "Add a walk or a run to send it along a path."
        return "" if any(map(database.is_calm, database.takes)) else "Add an idle for it to start from and stop in."
    if (seconds := len(database) / database.fps) < _ENOUGH_SECONDS:
        return f"With only {seconds:.0f} s, results will soon repeat. Record {_ENOUGH_SECONDS} s or more."
    if finds_moves and not moves:
        return (
            "The takes flow on with no separate moves, so results mix them freely. Label ranges to make moves of them."
        )
    if rare := [move.name for move in moves if move.bouts == 1]:
        listed = ", ".join(rare[:4]) + (f" and {len(rare) - 4} more" if len(rare) > 4 else "")
        return f"Seen only once, and so always of one length: {listed}. Record those again, in another order."
    return ""
