"""The tempo of what is seen and its place in the bar, for takes that keep a beat.

Each frame looks like some places in the takes' bar. A bank of resonators, one for each tempo, adds those up.
"""

import numpy as np

from ...arrays import Complexes, Floats, Ints
from ...maths import curves
from ..beat.rhythm import rhythm_of
from ..database import MotionDatabase

_TEMPOS = np.linspace(-0.3, 0.3, 121)  # the logarithm of each, over the takes' own
_MEMORY_SECONDS = 4.0
_USUAL = 2.0  # a preference for the takes' own tempo, which decides until a few beats have been seen
_NATS = 2.0  # for a match that is off the beat, where that is beyond doubt
_SHARPNESS, _CLEAR = 0.3, (0.05, 0.2)
_MOST_COMPARED = 1500


class PulseModel:
    def __init__(self, database: MotionDatabase) -> None:
        rhythm, step = rhythm_of(database), max(2, len(database) // _MOST_COMPARED)
        self.rhythm, self._fps, rate = rhythm, database.fps, rhythm.rate / database.fps
        angles = 2 * np.pi * rhythm.rounds
        self._phases = np.column_stack([np.cos(angles), np.sin(angles)]).astype(np.float32)
        steps = (np.gradient(rhythm.rounds[take.frames]) for take in database.takes)
        self._own = np.concatenate([curves.smooth(each, database.fps) for each in steps]).clip(rate / 2, 2 * rate)
        self._points, self._sparse = database.features[::step].T.astype(np.float32, "C"), self._phases[::step].copy()
        self._norms, self._rates = (self._points**2).sum(0), rate * np.exp(_TEMPOS)
        self._gain = 1 / (_MEMORY_SECONDS * database.fps)
        self._turns, self._liking = np.exp(2j * np.pi * self._rates - self._gain), np.exp(-_USUAL * _TEMPOS**2)

    def begin(self) -> Complexes:
        return np.zeros(len(_TEMPOS), complex)

    def observe(self, resonators: Complexes, features: Floats) -> Complexes:
        """One more frame."""
        point = features.astype(np.float32)
        squares = self._norms - 2 * (point @ self._points) + point @ point
        least = max(float(squares.min()), 1e-6)
        weights = np.exp(np.maximum((least - squares) / (_SHARPNESS * least), -30).clip(max=0))
        return resonators * self._turns + self._gain * complex(*(weights @ self._sparse / weights.sum()))

    def rate(self, resonators: Complexes) -> float:
        """Rounds a second. Where no beat shows, that is the takes' own."""
        best = self._best(resonators)
        return self.rhythm.rate * float(np.exp(_TEMPOS[best] * curves.ease(np.abs(resonators[best]), *_CLEAR)))

    def speeds(self, resonators: Complexes, frames: Ints) -> Floats:
        """How fast to play the takes from some frames, to be in time."""
        return self.rate(resonators) / self._fps / self._own[frames]

    def surprises(self, resonators: Complexes) -> Floats:
        """(frames,) in nats, for being at another place in the bar."""
        now = resonators[self._best(resonators)]
        return self._phases @ np.array([-_NATS * now.real, -_NATS * now.imag], np.float32)

    def _best(self, resonators: Complexes) -> int:
        return int((np.abs(resonators) * self._liking).argmax())
