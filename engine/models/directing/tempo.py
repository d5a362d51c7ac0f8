"""Keeping time, as goals of the search. The graph is of takes that were evened out to one tempo."""

from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...maths import curves
from ..beat.evening import Evened
from ..beat.metronome import Metronome
from .graph import MotionGraph
from .plan import Plan
from .search import Goal, Walkers

_VIGOUR = 2.5  # the gain for a second of movement that is livelier by one deviation, at the loudest
_EASING_SECONDS = 0.1  # of a change of tempo


class KeepTime(Goal):
    """At each time, only the frames of that time's phase may be played."""

    def __init__(self, even: Evened, first: int) -> None:
        self._even, self._first = even, first

    def allowed(self, time: int) -> Flags:
        return self._even.phases == (self._first + time) % self._even.round


class TimedPlan(Plan):
    """A plan whose time runs by a metronome."""

    def __init__(self, plan: Plan, graph: MotionGraph, even: Evened, metronome: Metronome, loop: bool) -> None:
        scale, self.metronome, self._round = metronome.seconds / plan.seconds, metronome, even.round
        self._beat = even.round / max(metronome.beats, even.rhythm.beats, 1)
        cadence = metronome.rate / even.rhythm.rate
        super().__init__(graph, [replace(s, seconds=s.seconds * scale, cadence=cadence) for s in plan.stages])
        self.first = int(np.floor(even.round * metronome.rounds(np.zeros(1))[0] + 1e-6))
        due = self._times(np.cumsum([stage.seconds for stage in self.stages]))
        ends, due = [0], np.rint(due - self._times(np.zeros(1))) if loop else np.ceil(due - 1e-6)
        for given, end in zip(plan.stages, due.astype(int).tolist(), strict=True):
            most = ends[-1] + round(given.seconds * given.cadence * graph.database.fps) if given.once else end
            ends.append(max(min(end, most), ends[-1] + 1))
        self._ends = np.array([*ends[1:-1], max(ends[-1], 2)])
        self.length = int(self._ends[-1])

    def _times(self, seconds: Floats) -> Floats:
        return self._round * self.metronome.rounds(seconds) - self.first

    def seconds_at(self, times: Floats) -> Floats:
        seconds = np.linspace(0, self.seconds, self.length + 1)
        return np.interp(times, self._times(seconds), seconds)

    def clock(self, frames: int, lengths: Floats | None = None) -> Floats:
        """`lengths` vary the timing only between one beat and the next."""
        times = self._times(np.linspace(0, self.seconds, frames))
        even = np.linspace(times[0], times[-1], frames)
        bends = times - even  # mirrored oddly at its ends, which so stay where they are
        bends = curves.smooth(np.concatenate([bends, -bends[-2:0:-1]]), _EASING_SECONDS * frames / self.seconds, True)
        times, own = even + bends[:frames], np.arange(self.length + 1)
        if lengths is not None:
            beat = self._beat
            beats = np.concatenate([[0], np.arange(-self.first % beat, self.length, beat), [self.length]])
            elapsed = np.append(0, np.cumsum(lengths))
            within = np.interp(np.interp(times, beats, np.interp(beats, own, elapsed)), elapsed, own)
            times = within + np.maximum(times - self.length, 0)
        return np.minimum(times, self.length + 1).round(9)


class FollowLoudness(Goal):
    """Livelier movement where the music is louder."""

    def __init__(self, graph: MotionGraph, plan: TimedPlan) -> None:
        database = graph.database
        speeds = (database.space.speed(database.features[take.frames]) for take in database.takes)
        own = np.concatenate([curves.smooth(each, 0.4 * database.fps) for each in speeds])
        self._lively = np.clip((own - own.mean()) / (own.std() + 1e-9), -1.5, 1.5) / database.fps
        self._loud = plan.metronome.loudness(plan.seconds_at(np.arange(plan.length + 1.0)))

    def judge(self, time: int, count: int, entries: Ints, walkers: Walkers) -> tuple[Walkers, Floats]:
        middles = np.minimum(entries + count // 2, len(self._lively) - 1)
        return walkers, -_VIGOUR * count * self._loud[time] * self._lively[middles]


def keep_time(
    plan: Plan, due: Floats, graph: MotionGraph, even: Evened, metronome: Metronome, loop: bool
) -> tuple[TimedPlan, Floats, list[Goal]]:
    """The plan, and how far along a path it is `due` at each time, on the metronome's clock; and the goals for that."""
    timed = TimedPlan(plan, graph, even, metronome, loop)
    if len(due):
        own = timed.seconds_at(np.arange(timed.length + 1.0)) / timed.seconds
        due = np.interp(np.interp(own, np.linspace(0, 1, len(due)), plan.clock(len(due))), np.arange(len(due)), due)
    loud: list[Goal] = [FollowLoudness(graph, timed)] if len(metronome.music.levels) else []
    return timed, due, [KeepTime(even, timed.first), *loud]
