"""How probable each frame of the takes is at each tick: the forward and backward passes of an HMM over those frames.

A frame plays on, at a tempo that may bend, or jumps as its state's transitions allow. One best path would stand the
partner where a single take had it. The mean over all paths errs less, and does not leap when the best one changes.
"""

from collections import deque

import numpy as np

from ...arrays import Floats
from .answers import Answers

_JUMPS = 3.0  # a second
_RETIMING = 0.15  # the probability of staying on a frame, and that of skipping one
_SHARPNESS = 0.5  # a frame that is this much more unlike the leader than is usual for the best, is e times less likely
_LEAST_MISMATCH, _MISMATCH_SECONDS = 0.01, 1.0
_SLIPPING, _FARTHEST_SLIP = 1.5, 1.6  # sizes a second, and times that
_OPENING = 0.99  # the probability of beginning as a take does, which an idle leader leaves open


class Beliefs:
    def __init__(self, answers: Answers, likings: Floats) -> None:
        """`likings` weigh the frames that a jump may land on."""
        self._answers, self._states, self._likings = answers, answers.states, likings
        fps, frames = answers.database.fps, np.arange(len(answers.database))
        jumping = min(_JUMPS / fps, 0.5)
        self._moves = np.float32(1 - jumping) * np.array([_RETIMING, 1 - 2 * _RETIMING, _RETIMING], np.float32)
        self._landings = jumping * self._states.landings
        self._ends = np.flatnonzero(answers.futures.lasts - frames < 2)  # which must not play on into the next take
        self._open: deque[tuple[Floats, Floats, Floats]] = deque()  # each tick's point, likelihoods and forward pass
        self._latest: Floats | None = None
        self._count, self.mismatch = 0, 0.0  # the recent mean of the best frame's squared distance

    def __len__(self) -> int:
        """The ticks that may still be revised."""
        return len(self._open)

    def push(self, point: Floats, distances: Floats, slips: Floats) -> Floats:
        """Returns the (frames,) probabilities, given the leader so far."""
        fps, least, self._count = self._answers.database.fps, max(float(distances.min()), 0), self._count + 1
        self.mismatch += (least - self.mismatch) / min(self._count, _MISMATCH_SECONDS * fps)
        exponents = (least - distances) * np.float32(30 / fps * _SHARPNESS / (self.mismatch + _LEAST_MISMATCH))
        exponents -= np.float32(30 / fps) * np.minimum(slips * np.float32(fps / _SLIPPING), _FARTHEST_SLIP) ** 2
        likelihoods = np.exp(np.maximum(exponents - exponents.max(), -25))  # smaller numbers are very slow to multiply
        belief = (self._begun() if self._latest is None else self._forward(self._latest)) * likelihoods
        belief /= belief.sum()
        self._latest = belief
        self._open.append((point, likelihoods, belief))
        return belief

    def expected(self, settling: int) -> Floats:
        """The relation at each open tick, given the leader so far. The first `settling` are then no longer open."""
        rows, later = [], None
        for point, likelihoods, forward in reversed(self._open):
            backward = np.float32(1) if later is None else self._backward(later)
            weights = forward * backward
            rows.append(np.append(self._answers.relation(weights, point), self._answers.doubt(weights)))
            later = backward * likelihoods
        for _ in range(min(settling, len(self._open))):
            self._open.popleft()
        return np.array(rows[::-1])

    def forget(self, count: int) -> None:
        for _ in range(count):
            self._open.popleft()

    def _begun(self) -> Floats:
        belief = self._likings * np.float32((1 - _OPENING) / len(self._likings))
        belief[self._answers.openings] += _OPENING / len(self._answers.openings)
        return belief

    def _forward(self, belief: Floats) -> Floats:
        jumped = (self._states.shares(belief) @ self._landings).astype(np.float32).take(self._states.labels)
        playing = belief.copy()
        playing[self._ends] = 0
        return np.convolve(playing, self._moves)[:-2] + jumped * self._likings

    def _backward(self, later: Floats) -> Floats:
        later = later / later.max()
        backward = np.convolve(later, self._moves[::-1])[2:]
        backward[self._ends] = 0
        jumped = self._landings @ self._states.shares(later * self._likings)
        return backward + jumped.astype(np.float32).take(self._states.labels)
