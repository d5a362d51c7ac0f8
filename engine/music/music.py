"""All that a dance needs to know of a recording."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import LoomError
from ..limits import TEMPOS
from ..maths import curves

LEVEL_RATE = 10.0  # levels a second


@dataclass(frozen=True, eq=False)
class Music:
    """The beats, the bars and the loudness of a recording. `read_music` and `hear` find them."""

    beats: Floats  # rising seconds. Before the first and after the last, they go on at the same tempo
    seconds: float
    bar: int = 4  # beats
    downbeat: int = 0  # the index of a beat that begins a bar
    levels: Floats = field(default_factory=lambda: np.zeros(0))  # decibels over its usual level, or none if unknown

    @classmethod
    def of_beats(
        cls, beats: ArrayLike, seconds: float | None = None, downbeats: ArrayLike = (), precision: float = 0.0
    ) -> "Music":
        """From beats that were marked, in seconds. A gap of several beats is filled in.

        `downbeats` are any of them that begin a bar. Times that were rounded to a `precision` are evened out again.
        """
        times = np.unique(np.asarray(beats, float))
        if len(times) < 2 or not np.isfinite(times).all() or times[-1] <= 0:
            raise LoomError("a tempo needs two beats or more, after the start. Mark more of them.")
        gaps = np.diff(times)
        usual = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(gaps, 4, "reflect"), 9), axis=1)
        if not TEMPOS[0] <= (tempo := 60 / float(np.median(gaps))) <= TEMPOS[1]:
            raise LoomError(f"the beats come {tempo:.0f} times a minute. Mark from {TEMPOS[0]:g} to {TEMPOS[1]:g}.")
        if (gaps < 0.55 * usual).any():
            at = times[1:][gaps < 0.55 * usual][0]
            raise LoomError(f"the beat at {at:.2f} s comes too soon after the last. Remove one of the two.")
        counts = np.append(0, np.cumsum(np.rint(gaps / usual)))
        filled = np.interp(np.arange(counts[-1] + 1), counts, times)
        even = np.polyval(np.polyfit(counts, times, 1), np.arange(len(filled)))
        filled = np.clip(even + curves.smooth(filled - even, 2.0), filled - precision / 2, filled + precision / 2)
        firsts = np.unique(np.interp(np.asarray(downbeats, float), times, counts).round().astype(int))
        apart = int(np.median(np.diff(firsts))) if len(firsts) > 1 else 4
        bar = 3 if apart % 3 == 0 and apart % 4 else 4
        return cls(
            filled, seconds or float(times[-1] + usual[-1]), bar, int(np.bincount(firsts % bar, minlength=1).argmax())
        )

    @property
    def tempo(self) -> float:
        """Beats a minute, on average."""
        return 60 * (len(self.beats) - 1) / float(self.beats[-1] - self.beats[0])

    def counts(self, times: Floats) -> Floats:
        """How many beats each time is past the downbeat."""
        beats, near = self.beats, min(4, len(self.beats) - 1)
        before = np.minimum(times - beats[0], 0) * near / (beats[near] - beats[0])
        after = np.maximum(times - beats[-1], 0) * near / (beats[-1] - beats[-1 - near])
        return np.interp(times, beats, np.arange(len(beats))) + before + after - self.downbeat

    def later(self, seconds: float) -> "Music":
        """The same music, begun that much later. With negative seconds, its opening is left out."""
        rows = round(seconds * LEVEL_RATE) * bool(len(self.levels))
        levels = np.pad(self.levels[max(-rows, 0) :], (max(rows, 0), 0), constant_values=-100)
        return replace(self, beats=self.beats + seconds, seconds=self.seconds + seconds, levels=levels)
