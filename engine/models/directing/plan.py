"""The plan of a directed result: stages, each with the frames that it may play, its length and its pace.

Paces are in the body's statures a second.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...errors import LoomError
from ...maths import curves
from ..database import Take
from .gaits import CADENCES, LONGEST_STRIDE, Gaits
from .graph import MotionGraph
from .script import LEAST_SECONDS, ONCE, TO_THE_END, Step, frames_called, usable_frames
from .search import Goal

_CHANGING_SECONDS = 0.2  # to either side of its time, a change may come early or late
_BOUT_SECONDS = 2.0, 4.0
_QUICKENING = 1.4  # how much the root of the pace may change in a second: a walk starts in 0.6 s, and a run in 1.4


@dataclass(frozen=True, eq=False)
class Stage:
    mask: Flags  # the frames that it may be played from
    seconds: float  # 0 until it is known, for one that lasts to the end
    pace: float = 0.0
    once: bool = False  # it plays straight on from its one frame
    cadence: float = 1.0  # how much faster than in the takes it is played


def script_stages(gaits: Gaits, steps: Sequence[Step], seconds: float | None) -> list[Stage]:
    """`seconds` go to the step that lasts to the end or, with none, stretch those that have a length."""
    graph, stages = gaits.graph, []
    for step in steps:
        if step.lasts == ONCE:
            first, stop = curves.runs(frames_called(graph, step.label)[0])[0]
            take = graph.database.take_at(first)
            stages.append(_once(graph, first, min(stop - 1, graph.lasts[first], first + take.length) - first))
        else:
            mask = usable_frames(graph, step.label)
            stages.append(Stage(mask, step.seconds, gaits.own_pace(mask)))
    if not seconds:
        return stages
    open_ended = any(step.lasts == TO_THE_END for step in steps)
    free = [not stage.seconds if open_ended else not stage.once for stage in stages]
    kept = sum(stage.seconds for stage, is_free in zip(stages, free, strict=True) if not is_free)
    if not any(free):
        raise LoomError("every step of the script plays once, and takes its own time. Leave out the seconds.")
    if kept and seconds - kept < LEAST_SECONDS:
        raise LoomError(f"the script's other steps already take {kept:.1f} s. Give more than {seconds:g} s.")
    shares = np.array([stage.seconds or 1.0 for stage in stages]) * free
    lengths = (seconds - kept) * shares / shares.sum()
    return [replace(stage, seconds=float(own)) if own else stage for stage, own in zip(stages, lengths, strict=True)]


def _once(graph: MotionGraph, first: int, count: int) -> Stage:
    if not graph.open[first] or count < 2:
        raise LoomError(f"{graph.database.take_at(first).name} is too short to play once. Give that step its seconds.")
    seconds, way = count / graph.database.fps, graph.moves(np.array([first]), count)[0][0]
    return Stage(np.arange(len(graph.open)) == first, seconds, float(abs(way)) / graph.stature / seconds, once=True)


def improvised_stages(gaits: Gaits, seconds: float, rng: np.random.Generator, usual: bool) -> list[Stage]:
    """With no script, game clips take turns. Idles and gaits last a few seconds, and any other plays once.

    Clips have no order to learn, so they are dealt like cards, or come in their `usual` order.
    """
    graph, stages, deck = gaits.graph, [], []
    weights = np.array([graph.weights[take.start] for take in graph.database.takes])
    takes, shares = list(compress(graph.database.takes, weights)), weights[weights > 0] / weights.max()
    credit = np.full(len(takes), 0.5) if usual else rng.random(len(takes))

    def stage_of(take: Take) -> Stage:
        mask = graph.open & (graph.lasts == take.stop - 1)
        if take.speed or graph.database.is_calm(take) or len(takes) == 1:
            return Stage(
                mask,
                seconds if len(takes) == 1 else sum(_BOUT_SECONDS) / 2 if usual else rng.uniform(*_BOUT_SECONDS),
                gaits.own_pace(mask),
            )
        return _once(graph, take.start, min(take.length, take.stop - 1 - take.start))

    while (left := seconds - sum(stage.seconds for stage in stages)) > 1e-9:
        if not deck:
            due = np.flatnonzero((credit := credit % 1 + shares) >= 1)[::-1]
            deck = (due if usual else rng.permutation(due)).tolist()
        stage = stage_of(takes[deck.pop()])
        fits = stage.seconds < left - (0 if stage.once else 2 * LEAST_SECONDS)
        stages.append(stage if fits else replace(stage, seconds=left))
    return stages


def at_pace(gaits: Gaits, stages: list[Stage], pace: float, along_a_path: bool) -> list[Stage]:
    """With every stage that travels going at this one."""
    going = [stage for stage in stages if stage.pace and not stage.once]
    if not going or not (along_a_path or all(gaits.graph.steady[stage.mask].all() for stage in going)):
        raise LoomError("a speed applies along a path, or to cycles that walk or run. Give a path, or leave it out.")
    if pace > (most := CADENCES[1] * LONGEST_STRIDE * min(gaits.span(stage.mask)[1] for stage in going)):
        raise LoomError(
            f"that speed is {pace / most:.1f} times what the takes can be hurried to. Lower it, or add a faster gait."
        )
    return [replace(s, pace=pace, cadence=gaits.cadence(s.mask, pace)) if s in going else s for s in stages]


def gradual(paces: Floats, fps: float, periodic: bool = False) -> Floats:
    """No faster than `paces`, and speeding up and slowing down as a body can. The faster side of a change gives way."""
    limited = curves.limit_slope(np.sqrt(paces), _QUICKENING / fps, periodic) ** 2
    return np.minimum(curves.smooth(limited, 0.06 * fps, periodic), paces)


class Plan(Goal):
    """Times count the database's frames, of which a stage with a high cadence plays more in a second."""

    def __init__(self, graph: MotionGraph, stages: Sequence[Stage]) -> None:
        self._graph, self.stages = graph, tuple(stages)
        counts = [stage.seconds * stage.cadence * graph.database.fps for stage in stages]
        self._ends = np.cumsum([max(round(count), 1) for count in counts])
        self._ends[-1] = max(self._ends[-1], 2)
        self.length, self.seconds = int(self._ends[-1]), sum(stage.seconds for stage in stages)

    def stage_at(self, times: Ints | int) -> Ints:
        return np.minimum(np.searchsorted(self._ends, times, "right"), len(self._ends) - 1)

    @cached_property
    def paces(self) -> Floats:
        """Each frame's, at the takes' own cadence."""
        return np.array([stage.pace / stage.cadence for stage in self.stages])[self.stage_at(np.arange(self.length))]

    @property
    def endings(self) -> Flags:
        """The frames that its last stage plays."""
        last = self.stages[-1]
        played = self.length - int(self._ends[-2]) if len(self.stages) > 1 else self.length
        return np.roll(last.mask, played) if last.once else last.mask | np.roll(last.mask, self._graph.hop)

    def clock(self, frames: int, lengths: Floats | None = None) -> Floats:
        """The time of each of a result's frames. Each stage keeps its own length, and shares it out by `lengths`."""
        seconds, ends = np.cumsum([0, *(stage.seconds for stage in self.stages)]), np.append(0, self._ends)
        elapsed = np.append(0, np.cumsum(np.ones(self.length) if lengths is None else lengths))
        wanted = np.interp(np.linspace(0, seconds[-1], frames), seconds, elapsed[ends])
        return np.interp(wanted, elapsed, np.arange(self.length + 1)).round(9)

    def hops(self) -> Ints:
        """The times at which the search may jump. A stage that plays once is a single hop."""
        hop = self._graph.hop
        times = np.arange(0, self.length, hop)
        for stage, start, end in zip(self.stages, [0, *self._ends[:-1]], self._ends, strict=True):
            if stage.once:
                before, after = times[(times <= start - hop // 2) | (times == 0)], np.arange(end, self.length, hop)
                times = np.concatenate([before, [start], after])
        return np.unique(np.append(times, self.length))

    def allowed(self, time: int) -> Flags:
        own, slack = self.stages[self.stage_at(time)], self._graph.database.frames_in(_CHANGING_SECONDS)
        if own.once or time == 0 or len(self.stages) == 1:
            return own.mask
        middle = time + self._graph.hop // 2
        near = [self.stages[self.stage_at(min(middle + offset, self.length))] for offset in (-slack, slack)]
        if middle + slack >= self.length:  # it ends in its last stage, however short that is
            near = [self.stages[-1]] if middle + self._graph.hop >= self.length else near
        return np.logical_or.reduce([own.mask if stage.once else stage.mask for stage in near])
