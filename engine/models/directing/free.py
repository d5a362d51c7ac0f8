"""What every search has, whatever is asked of it: the model's grammar, and the settings as a taste."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import chain

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...postprocess.inertialization import Piece
from ...reporting import no_progress
from ..beat.evening import Evened
from ..behaviour import BehaviourModel
from ..moves.repertoire import Repertoire
from ..settings import GenerateSettings
from ..structured.model import StructuredModel
from .grammar import FollowGrammar, FollowMoves, KeyGrammar
from .graph import MotionGraph, coarse_graph
from .performing import Vary, perform
from .search import Goal, Taste, Walkers, search
from .tempo import KeepTime

_FREE = Taste(whim=1.0, wear=2.0, wear_seconds=np.inf, impatience=1.0, hops=3000, narrowest=24)
_DIRECTED = Taste(whim=1.5, wear=1.5, wear_seconds=12.0, impatience=0.0, hops=22_000, narrowest=64)
_SURPRISE = {"exploring": 0.2, "sample": 1.0, "likely": 2.0}  # for each nat of an allowed step
_WIDTH_IN_A_CROWD = 16
_RARITY = 1.0  # the cost of a second of a move that is wanted e times less, where moves are not drawn
_AHEAD_SECONDS, _KEPT_SECONDS = 6.0, 4.0  # of each search, for motion without end


def taste_of(settings: GenerateSettings, free: bool, in_a_crowd: bool = False) -> Taste:
    taste = _FREE if free else replace(_DIRECTED, whim=_DIRECTED.whim * settings.variation)
    taste = replace(taste, hops=0, narrowest=_WIDTH_IN_A_CROWD) if in_a_crowd else taste
    if settings.mode == "likely":
        return replace(taste, whim=0.0, wear=0.0, impatience=0.0)
    return taste if settings.explore else replace(taste, wear=0.0, impatience=0.0)


def grammar_goals(
    model: BehaviourModel, graph: MotionGraph, settings: GenerateSettings, rng: np.random.Generator, free: bool
) -> list[Goal]:
    """Only a `free` result draws its moves. In any other, the script, the path or the take decides them."""
    goals: list[Goal] = []
    likely = settings.mode == "likely"
    if isinstance(model, StructuredModel) and not graph.database.is_clips:
        goals.append(
            FollowGrammar(
                key_grammar(model), graph, _SURPRISE["exploring" if settings.explore and not likely else settings.mode]
            )
        )
    if free and (repertoire := _playable(model, graph)):
        order = repertoire.order(graph.database, rng, likely, settings.explore, settings.from_take_start)
        goals.append(FollowMoves(repertoire, graph, order, None if likely else rng))
    elif np.ptp(graph.weights[graph.weights > 0]):
        goals.append(_Weighed(graph))
    if settings.from_take_start:
        goals.append(_Opening(np.isin(np.arange(len(graph.open)), [take.start for take in graph.database.takes])))
    return goals


@lru_cache(maxsize=2)
def key_grammar(model: StructuredModel) -> KeyGrammar:
    return KeyGrammar.of(model.vlmm, model.database, *model.cuts)


def varying(
    model: BehaviourModel, settings: GenerateSettings, rng: np.random.Generator
) -> tuple[Vary | None, Ints | None]:
    """The last two arguments of `perform`."""
    if not isinstance(model, StructuredModel):
        return None, None
    vary = partial(model.variations.draw, variation=settings.variation, rng=rng)
    return vary if settings.variation else None, model.cuts[0]


@dataclass(frozen=True)
class Bout:
    """The one that is under way."""

    state: int  # of the grammar over moves
    age: int  # in frames
    likely: bool = True  # the moves after it are the likeliest, and not drawn


def carry_on(
    model: StructuredModel,
    rng: np.random.Generator,
    settings: GenerateSettings,
    after: int | None,
    state: int | None,
    bout: Bout | None = None,
    even: Evened | None = None,
) -> Iterator[Piece]:
    """Motion without end from the frame `after`, which keeps to what is probable under the grammar over keys.

    It also follows the moves from a `bout`, and keeps the beat of a model that is `even`.
    """
    graph, moves = coarse_graph(model, True, even.round if even else 0), None
    times = np.arange(0, _AHEAD_SECONDS * graph.database.fps + graph.hop, graph.hop).astype(int)
    kept, phase = round(_KEPT_SECONDS / _AHEAD_SECONDS * len(times)), int(even.phases[after or 0]) if even else 0
    if bout and (repertoire := _playable(model, graph)):
        order = repertoire.order(graph.database, rng, bout.likely, False, False, bout.state)
        first = repertoire.vlmm.contexts[bout.state][-1]  # it is under way, however seldom it is wanted
        moves = FollowMoves(repertoire, graph, chain([first], order), None if bout.likely else rng)
        moves.resume(0, bout.age)
    while True:
        goals: list[Goal] = [FollowGrammar(key_grammar(model), graph, _SURPRISE["likely"], state)]
        goals += [
            goal for goal in (after is not None and _From(graph, after), moves, even and KeepTime(even, phase)) if goal
        ]
        found = search(graph, goals, times, replace(_FREE, wear=0.0, hops=0), rng, no_progress)
        frames, last, phase = found.frames[: times[kept]], found.walk[np.array([kept])], phase + int(times[kept])
        after, state = int(last.frames[0]), int(last.states[0])
        if moves:
            moves.resume(int(last.bouts[0]), int(last.ages[0]))
        varied = varying(model, settings, rng)
        yield from perform(graph, frames, np.ones(len(frames)), np.zeros(len(frames)), *varied)[0]


def _playable(model: BehaviourModel, graph: MotionGraph) -> Repertoire | None:
    """The model's moves, if more than one of them can be played."""
    if (repertoire := model.repertoire) is None:
        return None
    weights = repertoire.weights * (np.bincount(repertoire.by_frame, graph.open, len(repertoire.names)) > 0)
    return replace(repertoire, weights=weights) if np.count_nonzero(weights) > 1 else None


class _Weighed(Goal):
    def __init__(self, graph: MotionGraph) -> None:
        allowed = graph.weights > 0  # a banned move is played only where a script names it
        self._costs = -_RARITY * np.log(np.where(allowed, graph.weights, 1)) / graph.database.fps

    def judge(self, time: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Walkers, Floats]:
        return walkers, count * self._costs[entries]


class _Opening(Goal):
    """It begins as a take does or, where that cannot be, as early in its take as it can."""

    def __init__(self, firsts: Flags) -> None:
        frames = np.arange(len(firsts))
        self._lateness = frames - np.maximum.accumulate(frames * firsts)

    def begin(self, walkers: Walkers) -> tuple[Walkers, Floats]:
        late = self._lateness[walkers.frames]
        return walkers, 1e3 * (late > late.min())


class _From(Goal):
    def __init__(self, graph: MotionGraph, frame: int) -> None:
        self._graph, self._frame = graph, frame

    def begin(self, walkers: Walkers) -> tuple[Walkers, Floats]:
        return walkers, self._graph.join_costs(np.full(len(walkers.frames), self._frame), walkers.frames)
