"""The next second of motion, by kernel ridge regression from the last few frames.

One linear filter carries each column's recent steps on. What that misses is regressed on the pose and its changes,
so that a future is put together from every example at once, and not copied from the few that match best.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Ints
from ...body.poses import PoseLayout
from ...errors import LoomError
from ...maths.neighbours import squared_distances
from ...maths.pca import fit_pca
from ...motion.ground import Placement
from ...motion.kinematics import forward
from ...postprocess.pipeline import postprocess
from ...reporting import collect_notices
from ...retarget.mirroring import mirror
from ..database import MotionDatabase
from ..futures import Futures
from .courses import to_courses

NEAR_SECONDS = 1.0
_LAG_SECONDS = np.array([0.033, 0.067, 0.1, 0.133])
_LEAST_FUTURE_SECONDS = 0.4  # of an example's own take
# The fit is exact, so its cost is cubic in the examples. Those of longer takes are thinned, and matching recalls them.
_MOST_EXAMPLES, _CLOSEST_SECONDS, _WIDEST_MIRRORED_SECONDS = 3000, 0.06, 0.2
_STUDIED, _AT_ONCE = 400, 250  # examples
_INPUTS, _COLUMNS, _SHAPES = 96, 160, 12  # principal components: of what is seen, of a pose, and of a course in time
_OUTPUTS = 900  # pairs of the last two. A step reads this many weights for each example
_WIDTH, _POWER, _RIDGE = 1.5, 1.3, 0.01  # of the kernel exp(-(distance / width) ^ power), in mean distances
_CHANGE_WEIGHTS = 5.0, 1.0, 1.2, 3.0  # of the last step, the whole change, its bend, and the last step in the world
_EVENING, _SPEED_DAMPING = 1.0, 0.5  # powers: quiet joints count for more, and a faster repeat is less far away


@dataclass(frozen=True, eq=False)
class _Examples:
    frames: Ints  # of the database, which a mirrored example shares with its original
    sources: list[tuple[Futures, Ints]]

    def courses(self, layout: PoseLayout, back: int, ahead: int, every: int = 1) -> Iterator[Floats]:
        for futures, frames in self.sources:
            for first in range(0, len(frames), every * _AT_ONCE):
                part = frames[first : first + every * _AT_ONCE : every]
                yield to_courses(layout, futures.around(part, back, ahead), back)


class NearFuture:
    def __init__(self, database: MotionDatabase, futures: Futures) -> None:
        layout = self._layout = database.layout
        self._lags = np.maximum(np.round(_LAG_SECONDS * database.fps).astype(int), 1)
        self.back, self.ahead = int(self._lags[-1]), database.frames_in(NEAR_SECONDS)
        self._channel_scales, self._scales = database.space.channel_scales, _column_scales(database)
        self._observed = np.ones(layout.width, bool)  # the present's contacts are not known
        self._observed[layout.contacts.start : layout.columns["planted"].stop] = False
        examples = _examples(database, futures, self.back)
        self.frames, self.unmirrored = examples.frames, len(examples.sources[0][1])

        studied = np.concatenate(
            list(examples.courses(layout, self.back, self.ahead, -(-len(self.frames) // _STUDIED)))
        )
        self._fit_filter(studied)
        self._fit_bases(self._misses(studied))
        seen, misses = [], []
        for courses in examples.courses(layout, self.back, self.ahead):
            seen.append(self._describe(courses[:, : self.back + 1]))
            misses.append(self._compress(self._misses(courses)))
        self._fit_inputs(np.concatenate(seen))
        self._targets = np.concatenate(misses)
        self._inverse: Floats | None = _inverse(_kernel(self._points, self._points))
        self._weights = self._inverse @ self._targets

    def forecast(self, past: Floats) -> Floats:
        """(1 + ahead, width): the course from the present on, given one that ends at the present."""
        past = past[None, -self.back - 1 :].astype(np.float32)
        point = self._reduce(self._describe(past))[0]
        likeness = _likeness(np.maximum(self._norms - 2 * (self._points @ point) + point @ point, 0))
        return self._course(past, (likeness @ self._weights)[None])[0]

    def held_out(self, examples: Ints, pasts: Floats, apart: int, rows: Ints) -> Floats:
        """Some `rows` of some examples' forecasts, each made without the examples within `apart` frames of it.

        That needs no new fit (Rasmussen and Williams 2006, section 5.4.2). It can be asked for once.
        """
        assert self._inverse is not None
        forecasts = np.zeros((len(examples), len(rows), self._layout.width), np.float32)
        for index, example in enumerate(examples.tolist()):
            block = np.flatnonzero(np.abs(self.frames - self.frames[example]) < apart)
            row = np.linalg.solve(self._inverse[np.ix_(block, block)], (block == example).astype(np.float32))
            coordinates = self._targets[example] - row @ self._weights[block]
            forecasts[index] = self._course(pasts[None, index, -self.back - 1 :], coordinates[None])[0, rows]
        self._inverse, self._targets = None, self._targets[:0].copy()
        return forecasts

    def _course(self, pasts: Floats, coordinates: Floats) -> Floats:
        courses = self._filtered(pasts)
        table = np.zeros((len(pasts), *self._kept.shape), np.float32)
        table[:, self._kept] = coordinates
        courses[:, 1:] += self._to_times @ (table @ self._to_columns) + self._usual
        courses[:, 0, ~self._observed] = courses[:, 1, ~self._observed]
        return courses

    def _changes(self, pasts: Floats) -> Floats:
        return pasts[:, self.back, None] - pasts[:, self.back - self._lags]

    def _fit_filter(self, courses: Floats) -> None:
        """Travel keeps its speed, where a limb soon turns back, so each has a filter."""
        travel, self._filters = self._layout.columns["travel"].stop, []
        changes = self._changes(courses) * self._scales
        futures = (courses[:, self.back :] - courses[:, self.back, None]) * self._scales
        for columns in (slice(0, travel), slice(self._layout.columns["planted"].stop, None)):
            x, y = (np.moveaxis(each[..., columns], 1, 0).reshape(each.shape[1], -1) for each in (changes, futures))
            gram = (x @ x.T).astype(float)
            solved = np.linalg.solve(gram + (1e-4 * gram.trace() + 1e-12) * np.eye(len(x)), x @ y.T)
            self._filters.append((columns, solved.T.astype(np.float32)))

    def _filtered(self, pasts: Floats) -> Floats:
        courses, changes = np.zeros((len(pasts), 1 + self.ahead, self._layout.width), np.float32), self._changes(pasts)
        for columns, weights in self._filters:
            courses[..., columns] = pasts[:, self.back, None, columns] + weights @ changes[..., columns]
        return courses

    def _misses(self, courses: Floats) -> Floats:
        return (courses[:, self.back :] - self._filtered(courses))[:, 1:]

    def _fit_bases(self, misses: Floats) -> None:
        """Each frame ahead counts alike, or the small misses of the first frames would be rounded away."""
        self._usual = misses.mean(0) * ~self._observed
        scaled = (misses - self._usual) * self._scales
        sizes = np.sqrt((scaled[..., self._observed] ** 2).mean((0, 2)))[:, None] + 1e-9
        scaled[..., self._observed] /= sizes
        scaled[..., ~self._observed] /= sizes[-1]
        columns = _leading_axes(scaled[:, ::3].reshape(-1, scaled.shape[-1]), _COLUMNS)
        times = _leading_axes(np.moveaxis(scaled @ columns.T, 1, -1).reshape(-1, self.ahead), _SHAPES)
        self._from_columns, self._to_columns = (columns * self._scales).T, columns / self._scales
        self._from_times, self._to_times = times / sizes.T, times.T * sizes
        energies = ((times @ scaled @ columns.T) ** 2).mean(0)
        self._kept = energies >= np.sort(energies, axis=None)[-min(_OUTPUTS, energies.size)]

    def _compress(self, misses: Floats) -> Floats:
        return (self._from_times @ (misses - self._usual) @ self._from_columns)[:, self._kept]

    def _describe(self, pasts: Floats) -> Floats:
        """(pasts, 5, points, 3): the pose as the pelvis sees it, and how that has changed."""
        layout, rows = self._layout, self.back - np.array([0, *self._lags[[0, 1, 3]]])
        poses = pasts[:, rows].reshape(-1, layout.width)
        channels = poses[:, layout.columns["channels"]] * self._channel_scales
        own = moved = (channels[..., None] / np.sqrt(3)).repeat(3, -1).reshape(len(pasts), len(rows), -1, 3)
        if body := layout.body:
            posture, watched = layout.posture(poses), sorted(body.watched)
            turns, points = forward(body.skeleton, posture.turns, posture.translations, body.watched)
            pelvis, points = turns[:, body.pelvis], points[:, watched] / body.size / np.sqrt(len(watched))
            origins = points[:, watched.index(body.pelvis), None]
            up = np.broadcast_to(0.15 * body.ground.up, origins.shape)
            local = (np.concatenate([points - origins, up], axis=1) @ pelvis).reshape(len(pasts), len(rows), -1, 3)
            places = body.ground.lift(poses[:, 0] + 1j * poses[:, 1])[:, None] / body.size / np.sqrt(len(watched))
            world = np.concatenate([points @ body.ground.turn(-poses[:, 2]) + places, up], axis=1)
            own, moved = np.concatenate([own, local], axis=2), np.concatenate([moved, world.reshape(local.shape)], 2)
        step, whole, bend, travel = _CHANGE_WEIGHTS
        now, last, middle, first = np.moveaxis(own, 1, 0)
        changes = step * (now - last), whole * (now - first), bend * (now - 2 * middle + first)
        return np.stack([now, *changes, travel * (moved[:, 0] - moved[:, 1])], axis=1).astype(np.float32)

    def _fit_inputs(self, seen: Floats) -> None:
        self._usual_speed = float(np.sqrt((seen[:, 1:] ** 2).sum((1, 2, 3))).mean()) + 1e-9
        damped = self._damped(seen)
        spreads = np.sqrt(damped.var(0).sum(-1, keepdims=True))
        weights = np.broadcast_to(
            (spreads / (spreads.mean(1, keepdims=True) + 1e-12) + 0.2) ** -_EVENING, seen[0].shape
        )
        pca = fit_pca((damped * weights).reshape(len(seen), -1))
        width = _WIDTH * np.sqrt(2 * (pca.spreads**2).sum()) + 1e-9
        self._centre, self._axes = damped.mean(0), (pca.axes[:_INPUTS] * weights.ravel() / width).T.astype(np.float32)
        self._points = self._reduce(seen)
        self._norms = np.einsum("ij,ij->i", self._points, self._points)

    def _damped(self, seen: Floats) -> Floats:
        speeds = np.sqrt((seen[:, 1:] ** 2).sum((1, 2, 3), keepdims=True)) / self._usual_speed
        return np.concatenate([seen[:, :1], seen[:, 1:] / (speeds + 0.1) ** _SPEED_DAMPING], axis=1)

    def _reduce(self, seen: Floats) -> Floats:
        return (self._damped(seen) - self._centre).reshape(len(seen), -1) @ self._axes


def _examples(database: MotionDatabase, futures: Futures, back: int) -> _Examples:
    frames = np.arange(len(database))
    behind, left = frames - futures.firsts, futures.lasts - frames
    usable = behind >= min(back, behind.max() // 2)
    frames = frames[usable & (left >= min(database.frames_in(_LEAST_FUTURE_SECONDS), left[usable].max()))]
    room = 2 * len(frames) <= _MOST_EXAMPLES * _WIDEST_MIRRORED_SECONDS * database.fps
    sources = [futures, Futures(other)] if room and (other := _mirrored(database)) else [futures]
    step = max(len(sources) * len(frames) / _MOST_EXAMPLES, min(_CLOSEST_SECONDS * database.fps, len(frames) / 300), 1)
    # The mirrored examples fall between the others.
    chosen = [frames[np.arange(side * step / 2, len(frames), step).astype(int)] for side in range(len(sources))]
    return _Examples(np.concatenate(chosen), list(zip(sources, chosen, strict=True)))


def _mirrored(database: MotionDatabase) -> MotionDatabase | None:
    """With the poses as a mirror shows them, if its body has two like sides."""
    layout = database.layout
    if layout.body is None or layout.has_treadmill or layout.channel_names or database.takes[-1].mirrored:
        return None
    tables = (database.poses[take.frames].astype(float) for take in database.takes)
    clips = [postprocess(poses, layout, database.fps, Placement(), plant_feet=False) for poses in tables]
    try:
        with collect_notices():
            clips = mirror(clips, layout.body.ground.up_axis)
    except LoomError:
        return None
    return replace(database, poses=np.concatenate([layout.encode(clip) for clip in clips], dtype=np.float32))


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


def _leading_axes(points: Floats, count: int) -> Floats:
    return np.linalg.eigh((points.T @ points).astype(float))[1][:, ::-1][:, :count].T.astype(np.float32)


def _likeness(squares: Floats) -> Floats:
    return np.exp(-(squares ** np.float32(_POWER / 2)))


def _kernel(queries: Floats, points: Floats) -> Floats:
    return np.concatenate([_likeness(block) for _, block in squared_distances(queries, points)])


def _inverse(kernel: Floats) -> Floats:
    from scipy.linalg import get_lapack_funcs

    kernel[np.diag_indices(len(kernel))] = 1 + _RIDGE
    factorise, invert = get_lapack_funcs(("potrf", "potri"), (kernel,))
    upper = invert(factorise(kernel.T, overwrite_a=True)[0], overwrite_c=True)[0]
    return upper + np.triu(upper, 1).T
