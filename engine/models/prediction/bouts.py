"""Which move is under way and for how long it has been, and what that says of each moment of the takes.

The first squat and the last look alike. A match is preferred if about as much of its bout is left as can be of the
present one, and if the move after it is one that the grammar expects.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...maths.vlmm import EMPTY_STATE
from ..database import MotionDatabase
from ..moves.repertoire import Repertoire

_LEFT_SECONDS = np.array([0, 0.5, 1, 1.5, 2, 2.7, 3.3, 4])  # the edges of the classes of what is left of a bout
_LENGTH_SPREAD = 0.2  # of the logarithm of a bout's length, about each that the takes hold
_SWITCH = 0.25  # the cost of a change of move, in spreads for a second
_TRUST, _MOST_NATS = 0.5, 3.0  # a few bouts give only a rough idea of a move's length
_OUTLASTING = 0.1
_MOST_COMPARED = 1500


@dataclass(frozen=True, eq=False)
class Bouts:
    """For each move, the best account of what has been seen that ends in that move."""

    costs: Floats
    ages: Ints  # the frames of its present bout
    whole: Flags  # that bout's beginning was seen
    states: Ints  # of the grammar over moves


class BoutModel:
    def __init__(self, database: MotionDatabase, repertoire: Repertoire) -> None:
        from scipy.special import ndtr

        self.repertoire, vlmm, moves = repertoire, repertoire.vlmm, np.arange(len(repertoire.names))
        frames = np.union1d(np.arange(0, len(database), max(4, len(database) // _MOST_COMPARED)), repertoire.starts)
        frames = frames[np.argsort(repertoire.by_frame[frames], kind="stable")]
        self._points, self._firsts = database.features[frames], np.searchsorted(repertoire.by_frame[frames], moves)
        self._norms, self._unit = (self._points**2).sum(1), database.space.spread * database.fps
        self.following = np.array([[vlmm.after(s, m) for m in moves.tolist()] for s in range(len(vlmm.contexts))])
        self._odds = np.array([[vlmm.probability(s, m) for m in moves.tolist()] for s in range(len(vlmm.contexts))])

        self._edges = np.round(_LEFT_SECONDS * database.fps)
        bouts = np.repeat(np.arange(len(repertoire.kinds)), repertoire.lengths)
        left = (repertoire.starts + repertoire.lengths)[bouts] - np.arange(len(database))
        last, beyond = np.diff(repertoire.takes, append=-1) != 0, len(self._edges) - 1
        # Where a take ends, its future goes on from a like moment.
        classes = np.where(last[bouts], beyond, np.searchsorted(self._edges, left) - 1)
        self._cells = repertoire.by_frame * len(self._edges) + classes
        self._ending = np.where(classes < beyond, bouts, len(last))
        usual = np.bincount(self._cells, minlength=len(moves) * len(self._edges)).reshape(len(moves), -1)
        self._usual = usual / usual.sum(1, keepdims=True)

        # All the bouts together count as one more of each move.
        shares = (repertoire.kinds == moves[:, None]) + 1 / len(repertoire.kinds)
        self._ages = np.geomspace(1, 3 * repertoire.lengths.max(), 200)
        lasting = shares @ ndtr(np.log(repertoire.lengths[:, None] / self._ages) / _LENGTH_SPREAD)
        lasting /= lasting[:, :1]
        # The first bout that is seen is as likely to have begun with the take as at any time before it.
        at_least = np.cumsum((lasting * np.gradient(self._ages))[:, ::-1], axis=1)[:, ::-1]
        self._survival = np.stack([(at_least / at_least[:, :1] + lasting) / 2, lasting])

    def begin(self) -> Bouts:
        none = np.zeros(len(self._firsts), int)
        return Bouts(none + 0.0, none, none > 0, self.following[EMPTY_STATE])

    def observe(self, bouts: Bouts, features: Floats) -> Bouts:
        """One more frame."""
        squares = np.minimum.reduceat(self._norms - 2 * (self._points @ features), self._firsts) + features @ features
        best, changes = int(bouts.costs.argmin()), bouts.costs > _SWITCH
        costs = np.minimum(bouts.costs, _SWITCH) + np.sqrt(np.maximum(squares, 0)) / self._unit
        states = np.where(changes, self.following[bouts.states[best]], bouts.states)
        return Bouts(costs - costs.min(), bouts.ages * ~changes + 1, bouts.whole | changes, states)

    def surprises(self, bouts: Bouts) -> Floats:
        """(frames,) the log of how much less probable each one's future is, for what has been recognised."""
        ages = np.searchsorted(self._ages[:-1], bouts.ages[:, None] + self._edges)
        lasting = self._survival[bouts.whole[:, None].astype(int), np.arange(len(ages))[:, None], ages]
        left = -np.diff(lasting, axis=1, append=0) * (self._usual > 0) + 1e-3 * self._usual
        lengths = np.log((self._usual + 1e-3) / (left / left.sum(1, keepdims=True) + 1e-3))
        kinds, coming = self.repertoire.kinds, np.roll(self.repertoire.kinds, -1)
        alone, told = self._odds[self.following[EMPTY_STATE, kinds], coming], self._odds[bouts.states[kinds], coming]
        order = np.append(np.log((alone + 0.02) / (told + 0.02)), 0)
        return _TRUST * np.clip(lengths, -_MOST_NATS, _MOST_NATS).ravel()[self._cells] + order[self._ending]

    def lasting(self, bouts: Bouts, frames: int) -> Floats:
        """How probably the present bout still goes on, in each of the frames from now."""
        move, ahead = int(bouts.costs.argmin()), np.arange(frames)
        own = np.interp(bouts.ages[move] + ahead, self._ages, self._survival[int(bouts.whole[move]), move])
        # One that outlasts all those of the takes says nothing of its end.
        own += _OUTLASTING * np.exp(-ahead / self.repertoire.lengths.mean())
        return own / own[0]
