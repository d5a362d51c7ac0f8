"""From an observed moment to a table of future poses."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Complexes, Floats, Ints
from ...maths import curves
from ...maths.neighbours import nearest
from ...maths.vlmm import EMPTY_STATE
from ...postprocess.inertialization import Piece, join
from ..beat.rhythm import keeps_time
from ..behaviour import BehaviourModel
from ..futures import Futures
from .alternatives import SET, alternative, spread_over
from .bouts import BoutModel, Bouts
from .carry_over import HORIZON_SECONDS, learn_carry_over
from .courses import at_speeds, faded, from_course, to_courses
from .going_on import go_on
from .grammar import grammar_odds, is_sure
from .histories import Histories
from .near.regression import NearFuture
from .own_past import Repeat
from .pulse import PulseModel

_COMMITTING_SECONDS = 0.9  # a lively future leaves the mean for its own match over this long
_SAMPLE_SPREAD = 0.35  # flattens the odds for alternatives, which should differ
_COMPARED_SECONDS = np.array([0.25, 0.5, 0.75, 1.0])
_SPEED_SPREAD = 0.08  # of an alternative that shares its match with another, in the logarithm
_LEAST_WEIGHT = 0.03  # of the heaviest match
_LONG_MEAN_MATCHES = 8
_OWN_MATCHES, _LEAST_OWN_SHARE = 3, 0.1  # a repeat counts as this many matches
_OWN_TRUST = 0.85  # of the regression's share, that a repeat takes over
_REPEATING_SECONDS = 4.0  # then the model goes on
_HISTORY_SECONDS = 0.15, 0.7  # over which the matches come to be believed
_UNFAMILIAR = 1.5  # times the usual distance to a match


@dataclass(frozen=True, eq=False)
class Moment:
    """The present, at the model's rate."""

    history: Floats  # as `Histories` gives it
    seconds: float  # of that history, which were really seen
    poses: Floats  # of the last `Forecaster.back` frames and the present one
    views: Floats  # of those, as the regression of the near future sees them
    unexplained: float  # how far the present configuration lies outside the takes' space
    repeat: Repeat | None
    state: int  # the grammar's over keys
    bouts: Bouts | None
    pulse: Complexes | None


@dataclass(frozen=True, eq=False)
class _Matches:
    frames: Ints  # of the takes, the likeliest first
    weights: Floats  # in the mean
    odds: Floats  # of being followed, which are flatter for alternatives
    repeat: Repeat | None
    own: float  # the repeat's share, against all of those
    doubt: float


class Forecaster:
    """Built once for a model, from its takes alone."""

    def __init__(self, model: BehaviourModel) -> None:
        self._model, self._database = model, model.database
        self.histories, self._futures = Histories(model.database), Futures(model.database)
        self._near = NearFuture(model.database, self._futures)
        self._carry = learn_carry_over(model.database, self.histories, self._futures, self._near)
        self.back, moves = self._carry.back, model.repertoire
        self._repeating = model.database.frames_in(_REPEATING_SECONDS)
        self.bouts = BoutModel(model.database, moves) if moves and len(moves.names) > 1 else None
        self.pulse = PulseModel(model.database) if keeps_time(model.database) else None

    def familiarity(self, moment: Moment) -> float:
        """Near 1 for motion like the takes, and under a half for motion unlike any of them."""
        return self._familiarity(self.histories.weighed(moment.history)[2] + moment.unexplained**2)

    def _familiarity(self, square: float) -> float:
        usual = max(self._carry.usual_distance, 0.3 * self._database.space.spread)
        return float(1 / (1 + (square / (_UNFAMILIAR * usual) ** 2) ** 2))

    def forecast(self, moment: Moment, frames: int, mode: str, seed: int) -> Floats:
        """(frames + 2, width): the frame before the present, the present, and the future."""
        database, carry, back = self._database, self._carry, self.back
        found, committing = self._weigh(moment, mode == "sample"), database.frames_in(_COMMITTING_SECONDS)
        ahead = frames if mode == "mean" else min(frames, committing)
        count = _LONG_MEAN_MATCHES if ahead > 2 * database.frames_in(HORIZON_SECONDS) else len(found.frames)
        present = to_courses(database.layout, moment.poses.copy(), back)
        observed, courses = carry.recent(present), self._courses(moment, found.frames[:count], ahead)
        mean = np.tensordot((found.weights[:count] / found.weights[:count].sum()).astype(courses.dtype), courses, 1)
        repeated = None
        if found.repeat:
            lasting = self._lasting(moment, max(ahead, self._repeating) + 1)
            repeating = max(int((lasting[: self._repeating] > 0.5).sum()), committing)
            repeated = found.repeat.poses(database, ahead if mode == "mean" else min(frames, repeating))
            shares = found.own * np.concatenate([np.ones(back), lasting[: ahead + 1]])
            apart = to_courses(database.layout, repeated[: len(mean)].copy(), back) - mean
            mean = mean + faded(database.layout, apart, shares, back)

        expected = carry.recent(mean)
        future = mean[back:] + found.doubt * carry.hedge(mean[back:], expected)
        future += carry.correction(observed - expected, ahead + 1)
        history = float(curves.ease(np.array(moment.seconds), *_HISTORY_SECONDS))
        towards = carry.towards(self._near.forecast(present, moment.views), future, found.doubt, history)
        future += (1 - _OWN_TRUST * found.own) * towards
        if mode != "mean":
            chosen = self._choose(moment, found, seed if mode == "sample" else None)
            if repeated is not None and chosen == len(found.frames):
                led, poses = to_courses(database.layout, repeated[: back + 1].copy(), back), repeated[back:]
                poses = self._after_repeats(moment, poses, frames, seed * (mode == "sample"))
            else:
                led, poses = courses[chosen], self._after_match(moment, found, chosen, frames, mode, seed)
            own = to_courses(database.layout, poses, 0) + carry.correction(observed - carry.recent(led), frames + 1)
            own[: ahead + 1] += curves.ease(np.arange(ahead + 1), committing, 0)[:, None] * (future - own[: ahead + 1])
            future = own
        return from_course(database.layout, np.concatenate([present[back - 1 : back], future]))

    def _weigh(self, moment: Moment, flatter: bool) -> _Matches:
        surprises = self.bouts.surprises(moment.bouts) if self.bouts and moment.bouts else None
        if self.pulse and moment.pulse is not None:
            surprises = self.pulse.surprises(moment.pulse) + (0 if surprises is None else surprises)
        frames, fits, least = self.histories.weighed(moment.history, surprises)
        horizon, power = self._database.frames_in(HORIZON_SECONDS), _SAMPLE_SPREAD if flatter else 1
        grammar = np.array([grammar_odds(self._model, moment.state, frame, horizon) for frame in frames.tolist()])
        odds = fits**power * grammar
        order = np.argsort(-odds, kind="stable")[: int((odds >= _LEAST_WEIGHT * odds.max()).sum())]
        own = _OWN_MATCHES * self.histories.odds(moment.repeat.square, least) if moment.repeat else 0.0
        repeat, share = moment.repeat, own / (own + fits.sum())
        if is_sure(self._model, moment.state):  # it knows the count, unless this is not its routine at all
            share *= 1 - self._familiarity(least + moment.unexplained**2)
        if repeat is None or share < _LEAST_OWN_SHARE:
            repeat, share = None, 0.0
        doubt = float(self.histories.doubt(np.array(least + share * (repeat.square - least) if repeat else least)))
        return _Matches(frames[order], (fits * grammar)[order], odds[order], repeat, float(share), doubt)

    def _lasting(self, moment: Moment, frames: int) -> Floats:
        """How probably a repeat still goes on, in each of the frames from now."""
        if self.bouts and moment.bouts:
            return self.bouts.lasting(moment.bouts, frames)
        return np.exp(-np.arange(frames) / self._repeating)

    def _courses(self, moment: Moment, matches: Ints, ahead: int) -> Floats:
        layout, back = self._database.layout, self.back
        if self.pulse is None or moment.pulse is None:
            return to_courses(layout, self._futures.around(matches, back, ahead), back)
        speeds = self.pulse.speeds(moment.pulse, matches)
        around = self._futures.around(matches, back, int(ahead * speeds.max()) + 1)
        return at_speeds(to_courses(layout, around, back), back, speeds, ahead)

    def _choose(self, moment: Moment, found: _Matches, seed: int | None) -> int:
        """With no seed, the match whose future is least likely to be far wrong. A repeat comes after the others."""
        database, odds = self._database, found.odds / found.odds.sum()
        ahead = np.maximum(np.round(_COMPARED_SECONDS * (1 if seed is None else 2) * database.fps).astype(int), 1)
        futures = database.features[np.minimum(found.frames[:, None] + ahead, self._futures.lasts[found.frames, None])]
        if found.repeat:
            futures = np.concatenate([futures, found.repeat.features(ahead)[None]])
            own = found.own * self._lasting(moment, ahead[-1] + 1)[ahead].mean()
            odds = np.append((1 - own) * odds, own)
        futures = futures.reshape(len(odds), -1)
        return spread_over(futures, odds, 1)[0] if seed is None else alternative(futures, odds, seed)

    def _after_match(self, moment: Moment, found: _Matches, chosen: int, frames: int, mode: str, seed: int) -> Floats:
        # Few matches may have to serve many seeds.
        again = mode == "sample" and seed >= min(SET, len(found.frames))
        speed = float(np.exp(_SPEED_SPREAD * np.random.default_rng(seed).uniform(-1, 1))) if again else 1.0
        rate = self.pulse.rate(moment.pulse) if self.pulse and moment.pulse is not None else None
        recognised = moment.state, moment.bouts, rate, speed
        return go_on(self._model, int(found.frames[chosen]), frames, seed * (mode == "sample"), *recognised)

    def _after_repeats(self, moment: Moment, poses: Floats, frames: int, seed: int) -> Floats:
        """The repeats, and then what the model makes from the moment of the takes that is most like their end."""
        assert moment.repeat is not None
        if frames < len(poses):
            return poses[: frames + 1]
        database, end = self._database, moment.repeat.features(np.array([len(poses) - 1]))
        frame = int(nearest(end, database.features)[0][0])
        rate = self.pulse.rate(moment.pulse) if self.pulse and moment.pulse is not None else None
        rest = go_on(self._model, frame, frames + 2 - len(poses), seed, EMPTY_STATE, None, rate)
        pieces = [
            Piece(curves.sample(part, np.arange(-1.0, len(part) + 1)), features, features, 0)
            for part, features in ((poses, end[0]), (rest, database.features[frame]))
        ]
        return join(pieces, database.blending)[: frames + 1]
