"""What a result keeps time to: the takes' own tempo, one that is asked for, or music."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...maths import curves
from ...music.music import LEVEL_RATE, Music
from ...postprocess.loops import warn_of_speed
from ...reporting import Routine, notice
from .rhythm import Rhythm

_NEAR = 1.5  # times the takes' tempo, or that much under it: any further off, a dancer halves or doubles the count
_WHOLE = 0.15  # beats: music this near a whole number of bars is a loop
_LOUD, _QUIET, _SILENT = 6.0, -24.0, -36.0  # decibels
_RIPPLE = 1.5  # decibels: a level wavers this much from drum to drum
_LEAST_MOTION = 0.05
_SPEEDS = {2.0: "double time", 0.5: "half time", 4.0: "four times the tempo", 0.25: "a quarter of the tempo"}


@dataclass(frozen=True, eq=False)
class Metronome:
    music: Music
    beats: float  # of the music, to a round of the takes
    seconds: float = 0.0  # of the result

    @property
    def rate(self) -> float:
        """Rounds a second, on average."""
        return self.music.tempo / 60 / self.beats

    def rounds(self, times: Floats) -> Floats:
        return self.music.counts(times) / self.beats

    @property
    def ticks(self) -> Floats:
        """The times of the beats within the result."""
        times = np.linspace(0, self.seconds, 2 + round(100 * self.seconds))
        counts = self.music.counts(times)
        return np.interp(np.arange(np.ceil(counts[0] - 0.05), counts[-1] - 0.05), counts, times)

    def loudness(self, times: Floats) -> Floats:
        """From -1 where the music is soft to 1 where it is loud."""
        levels = curves.smooth(np.clip(self._levels, -2 * _LOUD, 2 * _LOUD), 0.7 * LEVEL_RATE)
        return self._at(times, np.sign(levels) * curves.ease(np.abs(levels), _RIPPLE, _LOUD))

    def motion(self, times: Floats) -> Floats:
        """The share of its movement that the dancer keeps, which falls in silence."""
        heard = self._at(times, curves.smooth(curves.ease(self._levels, _SILENT, _QUIET), 0.25 * LEVEL_RATE))
        return np.where(heard > 1 - 1e-6, 1, _LEAST_MOTION + (1 - _LEAST_MOTION) * heard)

    @property
    def _levels(self) -> Floats:
        """Silence follows the music's end."""
        if not len(levels := self.music.levels):
            return np.zeros(2)
        outlasted = self.seconds > self.music.seconds + 0.5
        return np.pad(levels, (0, round(3 * LEVEL_RATE) * outlasted), constant_values=_SILENT)

    @staticmethod
    def _at(times: Floats, values: Floats) -> Floats:
        return np.interp(times * LEVEL_RATE, np.arange(len(values)), values)


def set_metronome(rhythm: Rhythm, music: Music | None, bpm: float | None, opening: float) -> Metronome:
    """With no music, it begins `opening` rounds past a downbeat."""
    if (music or bpm) and not rhythm.steady:
        notice("The takes have no steady beat, so they keep to this one only loosely. Takes of a dance work best.")
    tempo = music.tempo if music else bpm or rhythm.tempo
    beats = _beats_a_round(rhythm, tempo, music.bar if music else rhythm.bar)
    return Metronome(music or Music((np.arange(2) - opening * beats) * 60 / tempo, 0.0, rhythm.bar), beats)


def in_whole_bars(metronome: Metronome, fixed: bool) -> Metronome:
    """For a loop. Its length gives way to a tempo that is `fixed`, and otherwise the tempo gives way."""
    music, seconds, unit = metronome.music, metronome.seconds, max(metronome.music.bar, metronome.beats)
    first, last = music.counts(np.array([0, seconds]))
    slack = _WHOLE if music.seconds else 1e-3
    count = unit * max((last - first + slack) // unit if music.seconds else round((last - first) / unit), 1)
    if not fixed:
        warn_of_speed(count / (last - first), seconds)
    elif abs(count - last + first) > slack:
        times = np.linspace(0, 2 * seconds + 120 * unit / music.tempo, 20_000)
        seconds, last = float(np.interp(first + count, music.counts(times), times)), first + count
        notice(Routine(f"The loop lasts {seconds:.2f} s, so that it is a whole number of bars."))
    return replace(metronome, music=replace(music, beats=music.beats * (last - first) / count), seconds=seconds)


def _beats_a_round(rhythm: Rhythm, tempo: float, bar: int) -> float:
    own = rhythm.beats
    if own > 1 and bar != rhythm.bar:  # a round fills the music's bar, whatever it was counted in
        own *= bar / rhythm.bar
    ratio = tempo / own / (60 * rhythm.rate)
    if 1 / _NEAR <= ratio <= _NEAR:
        return own
    options = np.array([0.125, 0.25, 0.5, 1, *(bar * 2.0 ** np.arange(-1 + bar % 2, 4))])
    beats = float(options[np.abs(np.log(ratio * own / options)).argmin()])
    if beats != own:
        speed = _SPEEDS.get(own / beats, f"{own / beats:.2g} times the tempo")
        notice(
            Routine(
                f"The takes have {rhythm.tempo:.0f} beats a minute, far from {tempo:.0f}, so they dance at {speed}."
            )
        )
    return beats
