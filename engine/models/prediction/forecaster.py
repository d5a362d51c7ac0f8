"""From an observed moment to a table of future poses."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...maths import curves
from ...maths.neighbours import squared_distances
from ...postprocess.inertialization import join
from ..behaviour import BehaviourModel
from ..futures import Futures
from ..settings import GenerateSettings
from .carry_over import HORIZON_SECONDS, learn_carry_over
from .courses import from_course, to_courses
from .grammar import grammar_odds, state_after
from .histories import Histories
from .near_future import NearFuture

_COMMITTING_SECONDS = 0.9  # a lively future leaves the mean for its own match over this long
_SAMPLE_SPREAD = 0.35  # flattens the odds for alternatives, which should differ
_COMPARED_SECONDS = np.array([0.25, 0.5, 0.75, 1.0])
_LEAST_WEIGHT = 0.03  # of the heaviest match
_LONG_MEAN_MATCHES = 8
_HISTORY_SECONDS = 0.15, 0.7  # over which the matches come to be believed
_UNFAMILIAR = 1.5  # times the usual distance to a match


@dataclass(frozen=True, eq=False)
class Moment:
    """The present, at the model's rate."""

    features: Floats  # of the recent frames
    poses: Floats  # of the last `Forecaster.back` frames and the present one
    unexplained: float  # how far the present configuration lies outside the takes' space
    state: int  # the grammar's


class Forecaster:
    """Built once for a model, from its takes alone."""

    def __init__(self, model: BehaviourModel) -> None:
        self._model, self._database = model, model.database
        self._histories, self._futures = Histories(model.database), Futures(model.database)
        self._near = NearFuture(model.database, self._futures)
        self._carry = learn_carry_over(model.database, self._histories, self._futures, self._near)
        self.back = self._carry.back

    def familiarity(self, moment: Moment) -> float:
        """Near 1 for motion like the takes, and under a half for motion unlike any of them."""
        square = self._histories.matches(self._histories.vector(moment.features))[1][0] + moment.unexplained**2
        usual = max(self._carry.usual_distance, 0.3 * self._database.space.spread)
        return float(1 / (1 + (square / (_UNFAMILIAR * usual) ** 2) ** 2))

    def forecast(self, moment: Moment, frames: int, mode: str, seed: int) -> Floats:
        """(frames + 2, width): the frame before the present, the present, and the future."""
        layout, carry, back = self._database.layout, self._carry, self.back
        matches, weights, doubt = self._weigh(moment, _SAMPLE_SPREAD if mode == "sample" else 1)
        horizon = self._database.frames_in(HORIZON_SECONDS)
        if mode == "mean" and frames > 2 * horizon:
            matches, weights = matches[:_LONG_MEAN_MATCHES], weights[:_LONG_MEAN_MATCHES]
        weights = weights / weights.sum()
        ahead = frames if mode == "mean" else min(frames, self._database.frames_in(_COMMITTING_SECONDS))
        courses = to_courses(layout, self._futures.around(matches, back, ahead), back)
        present = to_courses(layout, moment.poses.copy(), back)
        mean = (weights.astype(courses.dtype) @ courses.reshape(len(courses), -1)).reshape(-1, layout.width)
        observed, expected = carry.recent(present), carry.recent(mean)
        future = (
            mean[back:] + doubt * carry.hedge(mean[back:], expected) + carry.correction(observed - expected, ahead + 1)
        )
        history = float(curves.ease(np.array(len(moment.features) / self._database.fps), *_HISTORY_SECONDS))
        future += carry.towards(self._near.forecast(present), future, doubt, history)
        if mode != "mean":
            drawn = mode == "sample"
            chosen = (
                int(np.random.default_rng(seed).choice(len(weights), p=weights))
                if drawn
                else self._typical(matches, weights)
            )
            own = to_courses(layout, self._carry_on(int(matches[chosen]), moment.state, frames, seed * drawn), 0)
            own += carry.correction(observed - carry.recent(courses[chosen]), frames + 1)
            shares = curves.ease(np.arange(ahead + 1), self._database.frames_in(_COMMITTING_SECONDS), 0)[:, None]
            own[: ahead + 1] += shares * (future - own[: ahead + 1])
            future = own
        return from_course(layout, np.concatenate([present[back - 1 : back], future]))

    def _weigh(self, moment: Moment, sharpness: float) -> tuple[Ints, Floats, float]:
        """The matches that count, heaviest first, their weights, and how far even the best is to be doubted."""
        matches, squares = self._histories.matches(self._histories.vector(moment.features))
        horizon = self._database.frames_in(HORIZON_SECONDS)
        odds = [grammar_odds(self._model, moment.state, frame, horizon) for frame in matches.tolist()]
        weights = self._histories.weights(squares) ** sharpness * odds
        order = np.argsort(-weights, kind="stable")[: int((weights >= _LEAST_WEIGHT * weights.max()).sum())]
        return matches[order], weights[order], float(self._histories.doubt(squares)[0])

    def _typical(self, matches: Ints, weights: Floats) -> int:
        """The match whose future is nearest to all the others', which is the one least likely to be far wrong."""
        database = self._database
        rows = np.minimum(
            matches[:, None] + np.round(_COMPARED_SECONDS * database.fps).astype(int),
            self._futures.lasts[matches, None],
        )
        futures = database.features[rows].reshape(len(matches), -1)
        return int((np.sqrt(next(squared_distances(futures, futures))[1]) @ weights).argmin())

    def _carry_on(self, frame: int, state: int, frames: int, seed: int) -> Floats:
        """What followed a match, and then, from a cut past the horizon or at its take's end, what the model makes."""
        model, database = self._model, self._database
        horizon = database.frames_in(HORIZON_SECONDS)
        runs = self._futures.runs(frame, min(frames, horizon))[:1]
        pieces = self._futures.pieces(runs)
        if frames > pieces[0].frames:
            reached, stops = runs[-1][1], model.parts.stops
            stretch = int(np.searchsorted(stops, reached))
            if stretch < len(stops) and model.parts.starts[stretch] <= reached:
                end = min(int(stops[stretch]), database.take_at(reached).stop - 1)
                pieces[-1:] = self._futures.pieces([(runs[-1][0], end)])
            else:  # the very end of a take, which the grammar does not cover
                cuts = database.features[np.minimum(stops, len(database) - 1)]
                stretch, end = int(np.linalg.norm(cuts - database.features[reached], axis=1).argmin()), reached
            rng = np.random.default_rng(seed)
            performed = sum(piece.frames for piece in pieces)
            for piece in model.perform(rng, GenerateSettings(), end, state_after(model, state, frame, stretch)):
                pieces.append(piece)
                if (performed := performed + piece.frames) > frames + database.fps / 2:
                    break
        return join(pieces, database.blending)[: frames + 1]
