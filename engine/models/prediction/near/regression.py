"""Kernel ridge regression from the last few frames to the next second.

It puts a future together from every example at once, where matching copies the few that are nearest.
"""

import numpy as np

from ....arrays import Floats, Ints
from ....maths.kernel_ridge import KernelRidge, inverse_kernel
from ...database import MotionDatabase
from ...futures import Futures
from .examples import choose_examples
from .inputs import Inputs, describe
from .outputs import Outputs, leading_axes

NEAR_SECONDS = 1.0
_LAG_SECONDS = np.array([0.033, 0.067, 0.1, 0.133])
_STUDIED = 400  # examples, for the filter and the basis
_COMPONENTS = 320  # of the outputs. A step's time goes into reading this many weights for each example
_RIDGE = 0.01


class NearFuture:
    def __init__(self, database: MotionDatabase, futures: Futures) -> None:
        self._database, self._lags = database, np.maximum(np.round(_LAG_SECONDS * database.fps).astype(int), 1)
        self.back, self.ahead = back, ahead = int(self._lags[-1]), database.frames_in(NEAR_SECONDS)
        sides = choose_examples(database, futures, back)
        self.frames, self._sources = sides[0].frames, np.concatenate([side.frames for side in sides])
        studied = [part for side in sides for part in side.courses(back, ahead, -(-len(self._sources) // _STUDIED))]
        self._outputs, described, codes = Outputs(database, np.concatenate(studied), self._lags), [], []
        for side in sides:
            for courses, views in zip(side.courses(back, ahead), side.views(back), strict=True):
                described.append(describe(database, views, courses[:, : back + 1], self._lags))
                codes.append(self._outputs.encode(courses))
        described, codes = np.concatenate(described), np.concatenate(codes)
        self._inputs, self._components = Inputs(described), leading_axes(codes, _COMPONENTS)
        points, targets = self._inputs.reduce(described), codes @ self._components.T
        inverse = inverse_kernel(points, _RIDGE)
        self._regress = KernelRidge(points, inverse @ targets)
        self._fit: tuple[Floats, Floats] | None = inverse, targets

    def forecast(self, past: Floats, views: Floats) -> Floats:
        """(1 + ahead, width): the course from the present on, given a course and views that end at the present."""
        past = past[-self.back - 1 :].astype(np.float32)
        point = self._inputs.reduce(describe(self._database, views[None], past[None], self._lags))[0]
        return self._outputs.decode(past, self._regress(point) @ self._components)

    def held_out(self, examples: Ints, pasts: Floats, apart: int, rows: Ints) -> Floats:
        """Some `rows` of the forecasts from `frames[examples]`, each without the examples within `apart` frames.

        That needs no new fit (Rasmussen and Williams 2006, section 5.4.2). Its large table is then let go.
        """
        assert self._fit is not None
        (inverse, targets), self._fit = self._fit, None
        forecasts = np.zeros((len(examples), len(rows), pasts.shape[-1]), np.float32)
        for index, example in enumerate(examples.tolist()):
            block = np.flatnonzero(np.abs(self._sources - self.frames[example]) < apart)
            row = np.linalg.solve(inverse[np.ix_(block, block)], (block == example).astype(np.float32))
            code = (targets[example] - row @ self._regress.weights[block]) @ self._components
            forecasts[index] = self._outputs.decode(pasts[index, -self.back - 1 :], code)[rows]
        return forecasts
