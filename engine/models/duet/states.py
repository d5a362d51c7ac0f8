"""What the states know beyond the recorded frames: which may follow which, and how the partner varies with the leader.

Each state holds the two bodies jointly. So within one, the partner can be regressed on the leader: where a hand is
offered higher than in the frame being played, the state says how much higher the other comes.
"""

import numpy as np

from ...arrays import Floats, Ints
from .model import DualHmm

_RIDGE = 1.0  # frames' worth of a state's usual spread
_JUMP_SECONDS = 0.1  # a jump may go to any state that can be reached within this
_ANYWHERE = 0.005  # the share of jumps that go to any state at all


class JointStates:
    def __init__(self, model: DualHmm, points: Floats) -> None:
        """`points` are the leader's frames, as they are compared."""
        self.labels, self._points, count = model.frame_states, points, len(model.hmm)
        self._members = [np.flatnonzero(self.labels == state) for state in range(count)]
        sizes = np.bincount(self.labels, minlength=count)
        self._runs = np.flatnonzero(np.diff(self.labels, prepend=-1))  # summing these first is three times as fast
        self._run_labels = self.labels[self._runs]
        steps = np.linalg.matrix_power(model.transitions, model.leader.database.frames_in(_JUMP_SECONDS))
        jumps = (1 - _ANYWHERE) * steps + _ANYWHERE * sizes / sizes.sum()  # (from, to)
        self.landings = jumps / np.maximum(sizes, 1)  # the same, to each frame of that state
        self.surprises = np.log(jumps.max(1, keepdims=True) / np.maximum(jumps, 1e-9))  # nats, over the usual jump's
        self._ridge = _RIDGE * sum(points[each].var(0).sum() * len(each) for each in self._members if len(each))
        self._ridge = self._ridge / len(points) + 1e-6

    def members(self, state: int) -> Ints:
        return self._members[state]

    def shares(self, weights: Floats) -> Floats:
        """(states,) sums of (frames,) weights."""
        return np.bincount(self._run_labels, np.add.reduceat(weights, self._runs), len(self._members))

    def slopes(self, values: Floats) -> Floats:
        """(states, dimensions, columns): how a table with a row for each frame changes with the leader's point."""
        slopes = np.zeros((len(self._members), self._points.shape[1], values.shape[1]), np.float32)
        for state, members in enumerate(self._members):
            if len(members) > 1:
                own = self._points[members] - self._points[members].mean(0, dtype=float)
                slopes[state] = np.linalg.solve(
                    own.T @ own + self._ridge * np.eye(own.shape[1]), own.T @ values[members]
                )
        return slopes

    def unexplained(self, values: Floats, slopes: Floats) -> Floats:
        """The values, less what their states' slopes make of their own points."""
        rest = values.astype(np.float32)
        for members, own in zip(self._members, slopes, strict=True):
            rest[members] -= self._points[members] @ own
        return rest
