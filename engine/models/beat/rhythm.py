"""The takes' own beat: whether they keep one, its tempo, and each frame's place in it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Floats
from ...maths import curves
from ...maths.periodic import Periodic, find_periodic, grouped, pattern_share
from ..database import MotionDatabase, Take

_ROUND_RATES = 0.45, 3.3  # a second
_USUAL_TEMPO = 128.0
_COUNTS = np.array([0.5, 1, 2, 3, 4, 6, 8])  # the beats that a round may have, of which only a user gives 3 or 6
_TOLERANCE = 0.12  # of the user's tempo, in its logarithm
_WINDOW_SECONDS, _STEADY_SECONDS, _SHORTEST_SECONDS = 16.0, 4.0, 12.0
# Of the pulse's variance; chance explains more of a short take. A looser beat, forced to one tempo, makes a dance jerk.
_LEAST_SHARE, _CHANCE_SECONDS = 0.08, 1.8
_LEAST_PRESENCE = 0.75  # a workout has a beat in some of its exercises
_GAIT = 0.35  # statures a second
_TOUCH = 0.003  # statures
_BINS = 48


@dataclass(frozen=True, eq=False)
class Rhythm:
    """A *round* is the shortest stretch after which the pulse repeats: a step of a march, or a whole bar of salsa."""

    rounds: Floats  # (frames,) how many lie behind each frame of its take. A whole number is a downbeat
    rate: float  # rounds a second, usually
    beats: float  # in a round
    steady: bool

    @property
    def tempo(self) -> float:
        return 60 * self.rate * self.beats

    @property
    def bar(self) -> int:
        return 4 if self.beats % 3 else 3


def keeps_time(database: MotionDatabase) -> bool:
    """Whether results keep the beat unasked. A gait's steps are matched by their poses, and follow its path's pace."""
    if database.tempo:
        return True
    body, lengths = database.layout.body, np.array([take.length for take in database.takes])
    if body is None or database.is_clips or lengths @ lengths < _SHORTEST_SECONDS * database.fps * lengths.sum():
        return False
    steps = np.diff(database.layout.travel(database.poses[:, database.layout.rates].astype(float)).track()[0])
    pace = np.median(np.abs(curves.smooth(steps, 1.5 * database.fps))) * database.fps / body.stature
    return bool(pace < _GAIT) and rhythm_of(database).steady


@lru_cache(maxsize=2)
def rhythm_of(database: MotionDatabase) -> Rhythm:
    """Takes with no steady beat get the one that fits them best, so that they can still be put to music."""
    pulses = [_pulse(database, take) for take in database.takes]
    accents = [_accents(database, take) for take in database.takes]
    if database.is_clips:
        return _of_clips(database, pulses, accents)
    fps, found = database.fps, _find(database, pulses, *_ROUND_RATES)
    counts, tempo = (_COUNTS, database.tempo) if database.tempo else (np.array([1, 2, 4]), _USUAL_TEMPO)
    if database.tempo and np.abs(np.log(60 * fps * found.rate * counts / tempo)).min() > _TOLERANCE:
        tried = (_find(database, pulses, 0.93 * tempo / 60 / count, 1.07 * tempo / 60 / count) for count in (1, 2, 4))
        found = max(tried, key=lambda each: pattern_share(pulses, each.rounds, _STEADY_SECONDS * fps))
    beats = float(counts[np.abs(np.log(60 * fps * found.rate * counts / tempo)).argmin()])
    presence = np.mean(np.concatenate([curves.smooth(fit, 1.5 * fps) for fit in found.fits]) > 0.4)
    given = sum(take.length for take in database.takes if not take.mirrored) / fps
    clear = pattern_share(pulses, found.rounds, _STEADY_SECONDS * fps) > _LEAST_SHARE + _CHANCE_SECONDS / given
    steady = bool(database.tempo or (clear and presence > _LEAST_PRESENCE))
    falls = (curves.smooth(each, 0.06 * fps) for each in accents)  # a step on the spot shows in nothing else
    signals = [np.column_stack([pulse, 2 * own / (own.std() + 1e-9)]) for pulse, own in zip(pulses, falls, strict=True)]
    found, size = grouped(signals, found, [size for size in (2, 3, 4) if size * beats in (2, 3, 4)])
    rounds, beats = np.concatenate([*map(_closed, database.takes, found.rounds)]), size * beats
    return Rhythm(rounds - _downbeat(rounds, np.concatenate(accents), beats), found.rate * fps, beats, steady)


def _find(database: MotionDatabase, pulses: list[Floats], lowest: float, highest: float) -> Periodic:
    return find_periodic(pulses, lowest / database.fps, highest / database.fps, database.frames_in(_WINDOW_SECONDS))


def _pulse(database: MotionDatabase, take: Take) -> Floats:
    """The whole body's speed, the feet's, and the pelvis's bounce. A quiet passage counts as much as a lively one."""
    layout, poses, parts = database.layout, database.poses[take.frames], []
    parts.append(database.space.speed(database.features[take.frames]))
    if (body := layout.body) and body.legs:
        steps = poses[:, layout.columns["foot_travel"]].reshape(len(poses), -1, 3)
        parts.append(np.hypot(steps[..., 0], steps[..., 1]).sum(1) * database.fps / body.size)
    if body and body.pelvis in layout.sliding:
        first = layout.columns["translations"].start + 3 * layout.sliding.index(body.pelvis)
        parts.append(np.gradient(poses[:, first : first + 3] @ body.ground.up) * database.fps / body.size)
    pulse = np.column_stack(parts).astype(float)
    pulse -= curves.smooth(pulse, 0.5 * database.fps)
    pulse /= pulse.std(0) + 1e-3
    pulse /= np.sqrt(curves.smooth(pulse**2, 1.5 * database.fps) + 0.1)
    return pulse / (pulse.std(0) + 1e-3)


def _accents(database: MotionDatabase, take: Take) -> Floats:
    """Footfalls and, far less, the moments at which the whole body brakes. Those decide for one who does not step."""
    planted = database.poses[take.frames, database.layout.columns["planted"]].astype(float)
    if body := database.layout.body:  # a foot counts as planted a moment before it touches
        heights = database.poses[take.frames, database.layout.columns["clearances"]] / body.stature
        planted *= np.exp(-np.maximum(heights, 0) / _TOUCH)
    speeds = database.space.speed(database.features[take.frames])
    braking = np.maximum(-np.gradient(speeds), 0) / (speeds.mean() + 1e-9)
    return np.maximum(np.gradient(planted, axis=0), 0).sum(1) + 0.1 * braking


def _downbeat(rounds: Floats, accents: Floats, beats: float) -> float:
    """The place in a round that puts most accents on beats, and after the beat that has fewest."""
    count = max(round(beats), 1)
    bins = np.rint(rounds * count * _BINS).astype(int) % (count * _BINS)
    folded = curves.smooth(np.bincount(bins, accents, count * _BINS), 0.07 * _BINS, True).reshape(count, _BINS)
    within = int(folded.sum(0).argmax())
    own = folded[:, within]
    return (int((own - np.roll(own, 1)).argmax()) + within / _BINS) / count


def _closed(take: Take, rounds: Floats) -> Floats:
    """A cycle has a whole number of rounds."""
    if not take.period:
        return rounds
    even = np.arange(len(rounds)) * max(round(float(np.diff(rounds).mean() * take.period)), 1) / take.period
    return even + float(np.mean(rounds - even))


def _of_clips(database: MotionDatabase, pulses: list[Floats], accents: list[Floats]) -> Rhythm:
    """Game clips share no pattern. Each cycle has its own steps for beats, halved or doubled to be near the tempo."""
    rate, rounds, rates = (database.tempo or _USUAL_TEMPO) / 60 / database.fps, [], []
    for take, pulse, accent in zip(database.takes, pulses, accents, strict=True):
        if take.period:
            steps = 1 + int((np.abs(np.fft.rfft(pulse[1 : take.period + 1], axis=0)[1:]) ** 2).sum(1).argmax())
            counts = np.array([count for count in steps * 2.0 ** np.arange(-4, 5) if count % 1 == 0])
            count = counts[np.abs(np.log(counts / take.period / rate)).argmin()]
            own = np.arange(len(pulse)) * count / take.period
            rates.append((count / take.period, database.liveliness(take)))
            rounds.append(own - _downbeat(own, accent, 1))
        else:
            rounds.append(None)
    rate = float(np.average([each for each, _ in rates], weights=[each + 1e-9 for _, each in rates])) if rates else rate
    filled = [rate * np.arange(len(pulse)) if own is None else own for own, pulse in zip(rounds, pulses, strict=True)]
    return Rhythm(np.concatenate(filled), rate * database.fps, 1, True)
