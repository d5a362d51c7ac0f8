"""From an observed moment to a table of future poses."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Complexes, Floats, Ints
from ...maths import curves
from ..beat.rhythm import keeps_time
from ..behaviour import BehaviourModel
from ..futures import Futures
from .alternatives import SET, alternative, spread_over
from .bouts import BoutModel, Bouts
from .carry_over import HORIZON_SECONDS, learn_carry_over
from .courses import at_speeds, from_course, to_courses
from .going_on import go_on
from .grammar import grammar_odds
from .histories import Histories
from .near.regression import NearFuture
from .pulse import PulseModel

_COMMITTING_SECONDS = 0.9  # a lively future leaves the mean for its own match over this long
_SAMPLE_SPREAD = 0.35  # flattens the odds for alternatives, which should differ
_COMPARED_SECONDS = np.array([0.25, 0.5, 0.75, 1.0])
_SPEED_SPREAD = 0.08  # of an alternative that shares its match with another, in the logarithm
_LEAST_WEIGHT = 0.03  # of the heaviest match
_LONG_MEAN_MATCHES = 8
_HISTORY_SECONDS = 0.15, 0.7  # over which the matches come to be believed
_UNFAMILIAR = 1.5  # times the usual distance to a match


@dataclass(frozen=True, eq=False)
class Moment:
    """The present, at the model's rate."""

    features: Floats  # of the recent frames
    poses: Floats  # of the last `Forecaster.back` frames and the present one
    views: Floats  # of those, as the regression of the near future sees them
    unexplained: float  # how far the present configuration lies outside the takes' space
    state: int  # the grammar's over keys
    bouts: Bouts | None
    pulse: Complexes | None


class Forecaster:
    """Built once for a model, from its takes alone."""

    def __init__(self, model: BehaviourModel) -> None:
        self._model, self._database = model, model.database
        self._histories, self._futures = Histories(model.database), Futures(model.database)
        self._near = NearFuture(model.database, self._futures)
        self._carry = learn_carry_over(model.database, self._histories, self._futures, self._near)
        self.back, moves = self._carry.back, model.repertoire
        self.bouts = BoutModel(model.database, moves) if moves and len(moves.names) > 1 else None
        self.pulse = PulseModel(model.database) if keeps_time(model.database) else None

    def familiarity(self, moment: Moment) -> float:
        """Near 1 for motion like the takes, and under a half for motion unlike any of them."""
        square = self._histories.weighed(self._histories.vector(moment.features))[2] + moment.unexplained**2
        usual = max(self._carry.usual_distance, 0.3 * self._database.space.spread)
        return float(1 / (1 + (square / (_UNFAMILIAR * usual) ** 2) ** 2))

    def forecast(self, moment: Moment, frames: int, mode: str, seed: int) -> Floats:
        """(frames + 2, width): the frame before the present, the present, and the future."""
        layout, carry, back, drawn = self._database.layout, self._carry, self.back, mode == "sample"
        matches, weights, doubt = self._weigh(moment, _SAMPLE_SPREAD if drawn else 1)
        # An alternative sets out as the mean does, so only its choice of a match has the flatter odds.
        odds, weights = weights, weights ** (1 / _SAMPLE_SPREAD) if drawn else weights
        if mode == "mean" and frames > 2 * self._database.frames_in(HORIZON_SECONDS):
            matches, weights = matches[:_LONG_MEAN_MATCHES], weights[:_LONG_MEAN_MATCHES]
        committing = self._database.frames_in(_COMMITTING_SECONDS)
        ahead, present = (
            frames if mode == "mean" else min(frames, committing),
            to_courses(layout, moment.poses.copy(), back),
        )
        pulse = self.pulse if moment.pulse is not None else None
        courses = self._courses(matches, ahead, pulse and pulse.speeds(moment.pulse, matches))
        mean = np.tensordot((weights / weights.sum()).astype(courses.dtype), courses, 1)
        observed, expected = carry.recent(present), carry.recent(mean)
        future = mean[back:] + doubt * carry.hedge(mean[back:], expected)
        future += carry.correction(observed - expected, ahead + 1)
        history = float(curves.ease(np.array(len(moment.features) / self._database.fps), *_HISTORY_SECONDS))
        future += carry.towards(self._near.forecast(present, moment.views), future, doubt, history)
        if mode != "mean":
            chosen = self._choose(matches, odds, seed if drawn else None)
            # Few matches may have to serve many seeds.
            again = drawn and seed >= min(SET, len(matches))
            speed = float(np.exp(_SPEED_SPREAD * np.random.default_rng(seed).uniform(-1, 1))) if again else 1.0
            seen = moment.state, moment.bouts, pulse and pulse.rate(moment.pulse), speed
            own = to_courses(layout, go_on(self._model, int(matches[chosen]), frames, seed * drawn, *seen), 0)
            own += carry.correction(observed - carry.recent(courses[chosen]), frames + 1)
            own[: ahead + 1] += curves.ease(np.arange(ahead + 1), committing, 0)[:, None] * (future - own[: ahead + 1])
            future = own
        return from_course(layout, np.concatenate([present[back - 1 : back], future]))

    def _courses(self, matches: Ints, ahead: int, speeds: Floats | None) -> Floats:
        layout, back = self._database.layout, self.back
        if speeds is None:
            return to_courses(layout, self._futures.around(matches, back, ahead), back)
        around = self._futures.around(matches, back, int(ahead * speeds.max()) + 1)
        return at_speeds(to_courses(layout, around, back), back, speeds, ahead)

    def _weigh(self, moment: Moment, sharpness: float) -> tuple[Ints, Floats, float]:
        """The matches that count, heaviest first, their weights, and how far even the best is to be doubted."""
        surprises = self.bouts.surprises(moment.bouts) if self.bouts and moment.bouts else None
        if self.pulse and moment.pulse is not None:
            surprises = self.pulse.surprises(moment.pulse) + (0 if surprises is None else surprises)
        matches, weights, square = self._histories.weighed(self._histories.vector(moment.features), surprises)
        horizon = self._database.frames_in(HORIZON_SECONDS)
        odds = np.array([grammar_odds(self._model, moment.state, frame, horizon) for frame in matches.tolist()])
        weights = weights**sharpness * odds
        order = np.argsort(-weights, kind="stable")[: int((weights >= _LEAST_WEIGHT * weights.max()).sum())]
        return matches[order], weights[order], float(self._histories.doubt(np.array(square)))

    def _choose(self, matches: Ints, weights: Floats, seed: int | None) -> int:
        """With no seed, the match whose future is least likely to be far wrong."""
        database = self._database
        ahead = np.round(_COMPARED_SECONDS * (1 if seed is None else 2) * database.fps).astype(int)
        rows = np.minimum(matches[:, None] + ahead, self._futures.lasts[matches, None])
        futures = database.features[rows].reshape(len(matches), -1)
        return spread_over(futures, weights, 1)[0] if seed is None else alternative(futures, weights, seed)
