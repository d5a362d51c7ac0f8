"""How the difference between the present and a matching moment carries over into the future.

A match is never exact. Its future is corrected by the difference in pose, velocity and acceleration, and the
poorer the match, the less of its promised change is believed. How much of each is learned from the takes, by
predicting their own frames from elsewhere. So is the share that the regression of the near future has in the result.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...body.poses import PoseLayout
from ...maths import curves
from ..database import MotionDatabase
from ..futures import Futures
from .courses import faded, to_courses
from .histories import Histories
from .near.regression import NearFuture

HORIZON_SECONDS = 2.0
_KNOT_SECONDS = np.array([0.03, 0.07, 0.1, 0.13, 0.2, 0.3, 0.43, 0.6, 0.8, 1.05, 1.45, HORIZON_SECONDS])
_LAG_SECONDS = np.array([0.03, 0.07, 0.13, 0.27])
_FADE_SECONDS = 1.5  # beyond the horizon
_MOST_TRIALS = 600
_TRIAL_MATCHES = 8
_PRIOR_SECONDS = np.array([0.3, 0.12])  # with no trials to go by, differences of pose and velocity fade this quickly
_RIDGE = 0.005
_PRIOR_SHARE_SECONDS, _PRIOR_TRIALS = 0.5, 10  # the regression's share fades this quickly, until trials say otherwise
_HANDOVER = 0.7  # of the near future: from here on, it gives way to the matches
# Columns of a kind share their coefficients. Fitted one by one, they learn the takes' accidents.
_PLACE, _HEADING, _LENGTH, _OTHER, _CONTACT = range(5)


@dataclass(frozen=True, eq=False)
class CarryOver:
    lags: Ints  # the frames back that are compared
    # Each table has a row a frame ahead, from 0. Beyond its last row, nothing changes any more.
    of_differences: Floats  # (frames, 1 + lags, width)
    of_doubt: Floats  # (frames, 1 + lags, width): of the matches' promise, and then of their own recent changes
    near_shares: Floats  # (near frames, 2, width): the regression's, where the matches are sure and wholly doubted
    layout: PoseLayout
    usual_distance: float  # that nine in ten of the takes' own moments find a match within

    @property
    def back(self) -> int:
        return int(self.lags[-1])

    def recent(self, courses: Floats) -> Floats:
        """(..., 1 + lags, width): the pose at row `back`, and how it has changed since each lag."""
        return _recent(courses, self.lags)

    def correction(self, difference: Floats, frames: int) -> Floats:
        """(frames, width) to add to a match's future, for the present's `recent` less the match's."""
        change = np.einsum("flw,lw->fw", self.of_differences[:frames], difference)
        return change[np.minimum(np.arange(frames), len(change) - 1)]

    def hedge(self, future: Floats, recent: Floats) -> Floats:
        """What to add to the matches' mean future, given their mean `recent`, if they are wholly doubted."""
        table = self.of_doubt[: len(future)]
        change = table[:, 0] * (future[: len(table)] - future[0]) + np.einsum("flw,lw->fw", table[:, 1:], recent[1:])
        return change[np.minimum(np.arange(len(future)), len(change) - 1)]

    def towards(self, near: Floats, future: Floats, doubt: float, history: float) -> Floats:
        """What to add to the matched `future` for the regression's. With no `history`, matches say nothing."""
        count, whole = min(len(near), len(future)), len(near) - 1
        shares = self.near_shares[:count, 0] + doubt * (self.near_shares[:count, 1] - self.near_shares[:count, 0])
        change = (1 - history * (1 - shares)) * (near[:count] - future[:count])
        change = faded(self.layout, change, curves.ease(np.arange(count), whole, _HANDOVER * whole), 0)
        return change[np.minimum(np.arange(len(future)), count - 1)]


def learn_carry_over(database: MotionDatabase, histories: Histories, futures: Futures, near: NearFuture) -> CarryOver:
    layout, fps = database.layout, database.fps
    lags, knots = (np.unique(np.maximum(np.round(s * fps), 1)).astype(int) for s in (_LAG_SECONDS, _KNOT_SECONDS))
    back, terms = int(lags[-1]), 1 + len(lags)
    examples = _trial_examples(database, futures, near, back, int(knots[-1]))
    rows = np.append(np.arange(back + 1), back + knots)
    tried, expected, squares = _trials(database, histories, futures, near.frames[examples], rows, back)
    differences, doubts = _recent(tried - expected, lags), histories.doubt(squares)[:, None, None]

    kinds = np.full(layout.width, _OTHER)
    kinds[layout.columns["travel"]] = [_PLACE, _PLACE, _HEADING][: layout.columns["travel"].stop]
    kinds[layout.contacts] = _CONTACT  # these come from the matches alone
    kinds[layout.columns["translations"]] = kinds[layout.columns["clearances"]] = _LENGTH
    solved = np.zeros((1 + len(knots), 2 * terms, _CONTACT + 1))
    solved[0, 0, :_CONTACT] = 1
    matched = expected[:, back + 1 :].copy()
    for knot, frames in enumerate(knots, 1):
        promises = expected[:, [back + knot]] - expected[:, [back]]
        inputs = np.concatenate([differences, doubts * promises, doubts * _recent(expected, lags)[:, 1:]], axis=1)
        misses = tried[:, back + knot] - expected[:, back + knot]
        prior = np.zeros(2 * terms)
        prior[:2] = np.exp(-frames / fps / _PRIOR_SECONDS) * [1, frames / lags[0]]
        for kind in range(_CONTACT):
            x = inputs[..., kinds == kind].transpose(0, 2, 1).reshape(-1, 2 * terms)
            ridge = _RIDGE * (x**2).sum(0) + 1e-9
            solved[knot, :, kind] = np.linalg.solve(
                x.T @ x + np.diag(ridge), x.T @ misses[:, kinds == kind].ravel() + ridge * prior
            )
        matched[:, knot - 1] += np.einsum("ntw,tw->nw", inputs, solved[knot][:, kinds])

    soon = knots[knots <= near.ahead]
    regressed = near.held_out(examples, tried[:, : back + 1], int(knots[-1]), soon) - matched[:, : len(soon)]
    misses = (tried[:, back + 1 :] - matched)[:, : len(soon)]
    shares = [
        _shares(
            regressed[..., kinds == kind],
            misses[..., kinds == kind],
            doubts,
            soon / fps,
            np.arange(near.ahead + 1) / fps,
        )
        for kind in range(_CONTACT + 1)
    ]
    tables = _every_frame(knots, solved, fps)[..., kinds]
    usual = float(np.sqrt(np.quantile(squares, 0.9))) if len(squares) else 0.0
    return CarryOver(
        lags,
        tables[:, :terms].copy(),
        tables[:, terms:].copy(),
        np.stack(shares, -1)[..., kinds],
        layout,
        usual,
    )


def _recent(courses: Floats, lags: Ints) -> Floats:
    now = courses[..., lags[-1], None, :]
    return np.concatenate([now, now - courses.take(lags[-1] - lags, -2)], axis=-2)


def _shares(offered: Floats, misses: Floats, doubts: Floats, knots: Floats, seconds: Floats) -> Floats:
    """(seconds, 2): how much of what the regression `offered` mends the matches' `misses`, with no and all doubt."""
    mixes = np.column_stack([1 - doubts.ravel(), doubts.ravel()])
    squares, products = (offered**2).sum(-1), (offered * misses).sum(-1)
    # Each trial counts by its distance, as in a mean error, so that a few wild ones decide nothing.
    weights = 1 / (np.sqrt(squares + (misses**2).sum(-1)) + 1e-9)
    prior = (_PRIOR_TRIALS * (weights * squares).sum(0) / max(len(offered), 1) + 1e-12)[:, None]
    grams = np.einsum("nk,ni,nj->kij", weights * squares, mixes, mixes) + prior[..., None] * np.eye(2)
    sums = (weights * products).T @ mixes + prior * np.exp(-((knots / _PRIOR_SHARE_SECONDS) ** 2))[:, None]
    shares = np.clip(np.linalg.solve(grams, sums[..., None])[..., 0], 0, 1)
    return curves.smooth(np.column_stack([np.interp(seconds, knots, each) for each in shares.T]), 1.5)


def _trial_examples(database: MotionDatabase, futures: Futures, near: NearFuture, back: int, ahead: int) -> Ints:
    """Some of the regression's examples. Takes too short to match elsewhere give none."""
    frames = near.frames
    usable = np.flatnonzero((frames - futures.firsts[frames] >= back) & (futures.lasts[frames] - frames >= ahead // 4))
    return usable[:: max(1, -(-len(usable) // _MOST_TRIALS))] if len(database) > 4 * ahead else usable[:0]


def _trials(
    database: MotionDatabase, histories: Histories, futures: Futures, frames: Ints, rows: Ints, back: int
) -> tuple[Floats, Floats, Floats]:
    """Some rows of the courses around frames of the takes; the same of their matches' mean; and the squared
    distance of each one's best match."""
    layout, ahead = database.layout, int(rows[-1]) - back
    tried, expected = np.zeros((2, len(frames), len(rows), layout.width))
    best = np.zeros(len(frames))
    for trial, (matches, squares) in enumerate(histories.matches_elsewhere(frames, ahead)):
        weights, best[trial] = histories.weights(squares[:_TRIAL_MATCHES]), squares[0]
        around = futures.around(np.append(matches[:_TRIAL_MATCHES], frames[trial]), back, ahead)
        courses = to_courses(layout, around, back)[:, rows]
        tried[trial], expected[trial] = courses[-1], np.tensordot(weights, courses[:-1], 1)
    return tried, expected, best


def _every_frame(knots: Ints, solved: Floats, fps: float) -> Floats:
    """A smooth curve through the coefficients. Past the horizon a pose's difference fades; ground covered stays."""
    from scipy.interpolate import CubicSpline

    frames = np.arange(knots[-1] + round(_FADE_SECONDS * fps) + 1)
    ends: Any = "not-a-knot", (1, np.zeros(solved.shape[1:]))
    tables = CubicSpline(np.append(0, knots), solved, bc_type=ends)(np.minimum(frames, knots[-1]))
    tables[..., _LENGTH:] *= curves.ease(frames, frames[-1], knots[-1])[:, None, None]
    return tables
