"""A near future as a few numbers: what one linear filter of the recent steps misses, in a learned basis."""

import numpy as np

from ....arrays import Floats, Ints
from ...database import MotionDatabase

_COLUMNS, _SHAPES = 160, 12  # principal components of a pose, and of a course in time
_PAIRS = 1100  # of the two, that hold most


class Outputs:
    """Courses have the present at row `lags[-1]`."""

    def __init__(self, database: MotionDatabase, courses: Floats, lags: Ints) -> None:
        layout, self._lags, self._now = database.layout, lags, int(lags[-1])
        self._ahead, scales = courses.shape[1] - 1 - self._now, _column_scales(database)
        self._unseen = slice(layout.columns["travel"].stop, layout.columns["planted"].stop)  # the present's contacts
        # Travel keeps its speed where a limb soon turns back, so each has a filter.
        kinds = slice(0, self._unseen.start), slice(self._unseen.stop, None)
        self._filters = [(columns, self._fit_filter((courses * scales)[..., columns])) for columns in kinds]

        misses = self._misses(courses)
        self._usual = np.zeros(layout.width, np.float32)
        self._usual[self._unseen] = misses[..., self._unseen].mean((0, 1))
        scaled = (misses - self._usual) * scales
        # Each frame ahead counts alike, or the small misses of the first frames would be rounded away.
        sizes = np.sqrt((scaled[..., self._unseen.stop :] ** 2).mean((0, 2)))[:, None] + 1e-9
        scaled[..., self._unseen] *= sizes / sizes.max()
        scaled /= sizes
        columns = leading_axes(scaled[:, ::3].reshape(-1, layout.width), _COLUMNS)
        scaled = scaled @ columns.T
        times = leading_axes(np.moveaxis(scaled, 1, -1).reshape(-1, self._ahead), _SHAPES)
        self._from_columns, self._to_columns = (columns * scales).T, columns / scales
        self._from_times, self._to_times = times / sizes.T, times.T * sizes
        energies = ((times @ scaled) ** 2).mean(0)
        self._kept = energies >= np.sort(energies, axis=None)[-min(_PAIRS, energies.size)]

    def encode(self, courses: Floats) -> Floats:
        return (self._from_times @ (self._misses(courses) - self._usual) @ self._from_columns)[:, self._kept]

    def decode(self, past: Floats, code: Floats) -> Floats:
        """(1 + ahead, width): the course from the present on."""
        course, table = self._filtered(past[None])[0], np.zeros(self._kept.shape, np.float32)
        table[self._kept] = code
        course[1:] += self._to_times @ (table @ self._to_columns) + self._usual
        course[0, self._unseen] = course[1, self._unseen]
        return course

    def _changes(self, courses: Floats) -> Floats:
        return courses[:, self._now, None] - courses[:, self._now - self._lags]

    def _fit_filter(self, courses: Floats) -> Floats:
        futures = courses[:, self._now :] - courses[:, self._now, None]
        x, y = (np.moveaxis(each, 1, 0).reshape(each.shape[1], -1) for each in (self._changes(courses), futures))
        gram = (x @ x.T).astype(float)
        return np.linalg.solve(gram + (1e-4 * gram.trace() + 1e-12) * np.eye(len(x)), x @ y.T).T.astype(np.float32)

    def _filtered(self, courses: Floats) -> Floats:
        made, changes = np.zeros((len(courses), 1 + self._ahead, courses.shape[2]), np.float32), self._changes(courses)
        for columns, weights in self._filters:
            made[..., columns] = courses[:, self._now, None, columns] + weights @ changes[..., columns]
        return made

    def _misses(self, courses: Floats) -> Floats:
        return (courses[:, self._now :] - self._filtered(courses))[:, 1:]


def leading_axes(points: Floats, count: int) -> Floats:
    """(count, dimensions) about the origin, where a miss of nothing lies."""
    return np.linalg.eigh(points.T @ points)[1][:, ::-1][:, :count].T.astype(np.float32, order="C")


def _column_scales(database: MotionDatabase) -> Floats:
    """About how far a change of each column moves the body, in sizes."""
    layout = database.layout
    scales, columns = np.ones(layout.width, np.float32), layout.columns
    scales[columns["channels"]] = 3 * database.space.channel_scales
    if body := layout.body:
        scales[columns["translations"]] = scales[columns["clearances"]] = 1 / body.size
        scales[layout.rates] = np.resize([1 / body.size, 1 / body.size, 0.3], layout.rates.stop)
        scales[columns["travel"].stop : layout.rates.stop] *= 0.1 * database.fps
        scales[columns["planted"]], scales[columns["foot_turns"]] = 0.2, 0.15
        points = np.sqrt([len(body.watched.intersection(body.skeleton.subtree(joint))) for joint in layout.turning])
        scales[columns["turns"]] = np.repeat(0.08 + 0.12 * points, 6)
    return scales
