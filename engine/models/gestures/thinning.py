"""Thinning one take to the keys that an animator would have set: contacts, extremes, and what more its error needs.

Each round refits the handles, and then splits, drops or moves keys all along the take at once. The rounds are few
however long the take is, so the time is linear.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...body.body import Body
from ...body.foot_contacts import foot_clearances
from ...body.legs import contact
from ...maths import curves
from ...maths.hermite import Pieces
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.kinematics import world_transforms
from ...motion.rotations import length
from ...reporting import Progress
from .tables import as_clip, as_table, column_weights

PERSON_CENTIMETRES = 130.0  # a body size
_FINGERS = 0.2  # how much the error of a finger, a toe or a tip counts
_PLANTED = 2.5  # and that of a planted foot
_HOLDING = 12.0  # a planted foot's error beside that of a joint, as handles are fitted
_UNCHANGED, _FRAMES_AT_ONCE = 2e-4, 512  # sizes, summed over the columns
_FAVOUR = 1.6  # of a contact or an extreme, as the place for a key
_LEAST_CONTACT_SECONDS, _APART_SECONDS = 0.1, 0.07


def body_weights(body: Body) -> Floats:
    """(points,) how much each one's error counts: 1 for the body, and less for what hangs from a wrist or an ankle."""
    skeleton, weights = body.skeleton, np.ones(len(body.skeleton.point_parents))
    for end in body.extremities:
        weights[skeleton.subtree(end)[1:]] = _FINGERS
    weights[len(skeleton) :] = np.minimum(weights[len(skeleton) :], _FINGERS)
    weights[[leg.ankle for leg in body.legs]] = 1
    weights[[point for helper in skeleton.helpers for point in skeleton.subtree(helper)]] = _FINGERS
    return weights


@dataclass(frozen=True, eq=False)
class _Fit:
    pieces: Pieces
    slopes: Floats
    errors: Floats  # (frames,) in centimetres on a person, or hundredths of a channel's range

    @property
    def keys(self) -> Ints:
        return self.pieces.knots


class Thinner:
    def __init__(self, clip: Clip, body: Body | None) -> None:
        self._clip, self._body, table = clip, body, as_table(clip)
        self._whole, self._moving = table, np.flatnonzero(np.ptp(table, axis=0) > 1e-9)
        self._table, self._weights = table[:, self._moving], column_weights(clip, body, table)[self._moving]
        self._channels = self._moving >= table.shape[1] - len(clip.channel_names)
        self._contacts, self._holds = np.zeros(0, int), None
        self._judged = self._table.copy(), np.zeros(len(clip))
        if body:
            turns, self._points = world_transforms(clip)
            self._counts = np.tile(body_weights(body) * PERSON_CENTIMETRES / body.size, (len(clip), 1))
            if body.legs:
                self._study_feet(body, turns)
        speeds = length(np.gradient(curves.smooth(self._table * self._weights, 0.03 * clip.fps), axis=0))
        extremes = curves.dips(speeds, np.inf, round(2 * _APART_SECONDS * clip.fps) + 1, 0.2 * speeds.mean())
        self._favoured = np.isin(np.arange(len(clip)), [*extremes, *self._contacts])

    def thin(self, count: int | None, error: float | None, optimise: bool, progress: Progress) -> tuple[Ints, Floats]:
        """Up to `count` keys, or as many as keep within an `error`, and the slopes of all the table's columns there."""
        frames = len(self._clip)
        most, allowed = min(count or frames, frames), error or 0.0
        # Every contact gets a key, unless that would leave too few for the rest.
        fixed = self._contacts if len(self._contacts) + 2 <= 0.7 * most else np.zeros(0, int)
        fit = self._grown(self._fit(np.union1d([0, frames - 1], fixed)), most, allowed, optimise, progress)
        if optimise and error and fit.errors.max() <= error:
            for first in (1, 2, 1):
                fit = self._pruned(fit, first, error, fixed)
        if self._holds:
            fit = self._grown(self._fit(fit.keys, True), most, allowed, False, progress, True)
        return fit.keys, self._all_columns(fit.slopes)

    def slopes(self, keys: Ints) -> Floats:
        return self._all_columns(self._fit(keys, True).slopes)

    def _all_columns(self, slopes: Floats) -> Floats:
        whole = np.zeros((len(slopes), self._whole.shape[1]))
        whole[:, self._moving] = slopes
        return whole

    def _grown(
        self, fit: _Fit, most: int, allowed: float, optimise: bool, progress: Progress, holding: bool = False
    ) -> _Fit:
        while len(fit.keys) < most and fit.errors.max() > allowed:
            progress(len(fit.keys) / most if not allowed else min(allowed / fit.errors.max(), 1), "Choosing poses")
            worst, keys = fit.pieces.greatest(fit.errors), fit.keys
            # The worst go first, since each new key also helps its neighbours.
            split = np.flatnonzero(worst > max(allowed, 0.4 * np.quantile(worst, 0.9)))
            split = split[
                np.argsort(-worst[split], kind="stable")[
                    : min(most - len(keys), max(len(keys) // (1 if allowed else 3), 1))
                ]
            ]
            scores, added = fit.errors * np.where(self._favoured, _FAVOUR, 1), []
            for start, stop in zip(keys[split].tolist(), keys[split + 1].tolist(), strict=True):
                middle = np.sin(np.pi * np.arange(1, stop - start) / (stop - start)) ** 0.5
                added += [start + 1 + int((scores[start + 1 : stop] * middle).argmax())] if stop - start > 1 else []
            if not added:
                break
            fit = self._fit(np.union1d(keys, added), holding)
            fit = self._nudged(fit) if optimise and not allowed else fit
        return fit

    def _pruned(self, fit: _Fit, first: int, error: float, fixed: Ints) -> _Fit:
        """Every second key is tried without. Those that turn out to be missed come back."""
        keys = fit.keys
        spare = np.setdiff1d(keys[first:-1:2], fixed)
        for attempt in range(3):
            if not len(spare):
                break
            tried = self._fit(np.setdiff1d(keys, spare))
            if tried.errors.max() <= error:
                return tried
            bad = tried.pieces.greatest(tried.errors) > error
            own = bad[tried.pieces.spans[spare]]
            spare = (
                spare[~own] if not attempt and own.any() else spare[~curves.dilate(bad, 1)[tried.pieces.spans[spare]]]
            )
        return fit

    def _nudged(self, fit: _Fit) -> _Fit:
        """Section 6.1, for every third key at once: it moves a step where that lowers the error round it."""
        step = max(round(float(np.median(np.diff(fit.keys))) / 8), 1)
        for first, way in ((first, way) for first in (1, 2, 3) for way in (step, -step)):
            keys, rows = fit.keys.copy(), np.arange(first, len(fit.keys) - 1, 3)
            rows = rows[(np.abs(keys[rows + np.sign(way)] - keys[rows]) > step) & ~self._favoured[keys[rows]]]
            if not len(rows):
                continue
            keys[rows] += way
            misses = [self._misses(Pieces(each)) for each in (fit.keys, keys)]
            sums = np.append(0, np.cumsum(misses[1] - misses[0]))
            worse = rows[sums[keys[rows + 1]] - sums[keys[rows - 1]] >= 0]
            keys[worse] -= way
            fit = _Fit(Pieces(keys), fit.slopes, fit.errors)
        return self._fit(fit.keys)

    def _misses(self, pieces: Pieces) -> Floats:
        """Equation 11, which needs no kinematics."""
        misses = (pieces.through(self._table[pieces.knots], pieces.fit(self._table)) - self._table) * self._weights
        return rotations.dot(misses, misses)

    def _fit(self, keys: Ints, holding: bool = False) -> _Fit:
        pieces, table = Pieces(keys), self._table
        slopes = pieces.fit(table)
        made = pieces.through(table[keys], slopes)
        if holding and self._holds:
            columns, jacobians = self._holds
            slopes[:, columns] += pieces.refit((made - table)[:, columns], self._weights[columns] + 1e-6, jacobians)
            made = pieces.through(table[keys], slopes)
        errors = 100 * (np.abs(made - table) * self._weights)[:, self._channels].max(1, initial=0)
        if self._body:
            errors = np.maximum(errors, self._body_errors(made))
        return _Fit(pieces, slopes, errors)

    def _body_errors(self, made: Floats) -> Floats:
        """Later rounds change only a few stretches, so kinematics are worked out for those alone."""
        known, errors = self._judged
        frames = np.flatnonzero(np.abs(made - known) @ self._weights > _UNCHANGED)
        for part in (frames[first : first + _FRAMES_AT_ONCE] for first in range(0, len(frames), _FRAMES_AT_ONCE)):
            whole = self._whole[part]
            whole[:, self._moving] = known[part] = made[part]
            misses = length(world_transforms(as_clip(self._clip, whole))[1] - self._points[part])
            errors[part] = (misses * self._counts[part]).max(1)
        return errors

    def _study_feet(self, body: Body, turns: Floats) -> None:
        """Find the contacts, and how a change in each column moves a planted foot."""
        legs, skeleton, fps, points = body.all_legs, body.skeleton, self._clip.fps, self._points
        speeds = length(np.gradient(curves.smooth(points[:, legs.feet], 0.015 * fps), axis=0)) * fps / body.size
        firmness = contact(speeds, foot_clearances(body, points) / body.size)
        planted, held = firmness.max(-1), []
        starts = [
            a
            for own in planted.T
            for a, b in curves.runs(curves.smooth(own, 0.03 * fps) > 0.5)
            if b - a > _LEAST_CONTACT_SECONDS * fps
        ]
        starts = np.unique(np.array([0, *starts], int))
        self._contacts = starts[1:][np.diff(starts) > _APART_SECONDS * fps]
        for leg, own in enumerate(body.legs):
            ball = 1 if len(own.foot) > 1 and own.foot[1] < len(skeleton) else 0
            held += [
                (own.foot[point], np.maximum(firmness[:, leg, point], 0.5 * planted[:, leg])) for point in {0, ball}
            ]
        for point, weights in held:
            self._counts[:, point] = np.maximum(
                self._counts[:, point], _PLANTED * weights * PERSON_CENTIMETRES / body.size
            )

        joints = sorted({joint for point, _ in held for joint in skeleton.ancestors(point)})
        wanted = [4 * joint + part for joint in joints for part in range(4)]
        wanted += [4 * len(skeleton) + 3 * joint + part for joint in joints for part in range(3)]
        columns = np.flatnonzero(np.isin(self._moving, wanted))
        jacobians, local = (
            np.zeros((len(points), len(held), 3, len(columns)), np.float32),
            rotations.continuous(self._clip.rotations),
        )
        for index, column in enumerate(self._moving[columns].tolist()):
            slides = column >= 4 * len(skeleton)
            joint, part = divmod(column - 4 * len(skeleton), 3) if slides else divmod(column, 4)
            above = turns[:, skeleton.parents[joint]] if skeleton.parents[joint] >= 0 else np.eye(3)[None]
            spin = (
                0
                if slides
                else rotations.apply(
                    above, 2 * rotations.multiply(np.eye(4)[part], rotations.inverse(local[:, joint]))[:, :3]
                )
            )
            for row, (point, weights) in enumerate(held):
                if joint in skeleton.ancestors(point):
                    moves = above[..., part] if slides else np.cross(spin, points[:, point] - points[:, joint])
                    jacobians[:, row, :, index] = _HOLDING * weights[:, None] * moves / body.size
        self._holds = (columns, jacobians.reshape(len(points), -1, len(columns))) if len(columns) else None
