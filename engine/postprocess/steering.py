"""Steering: a body travels by its own steps, and is eased towards where it belongs.

Pinned to its place outright it would slide. The feet are planted afterwards, and take up the difference.
"""

from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Complexes, Floats
from ..body.body import Body
from ..body.root_motion import RootMotion
from ..maths import curves
from ..maths.banded import FIXED, smoothest
from ..motion import rotations
from ..motion.ground import Placement
from .foot_locking import FootLocking

_PLACE_SECONDS, _HEADING_SECONDS = 0.38, 0.4  # how long it takes to close a gap
_EASING_SECONDS = 0.16
# In sizes, for a result made piece by piece, whose route keeps being revised: a gap under the first is closed
# gently, and a body left far behind comes no faster than from the second.
_SLACK, _FARTHEST_PULL = 0.05, 0.5
_AVOIDING, _AVOIDING_ROUNDS = 15.0, 3
_PASSING = 0.2, 0.5  # sizes a second: from where a body goes round an obstacle instead of backing off
_STANDING = 12.0  # how much stiffer steering is while every foot is down
_LOST = 0.4, 0.08  # in sizes: from where, and up to where, a gap overcomes that
_STEP_SECONDS, _STEP_DRIFT = 0.36, 0.22  # a foot is moved once the body has been steered this many sizes from it


@dataclass(frozen=True, eq=False)
class Route:
    """Where a body belongs in each frame."""

    places: Complexes
    headings: Floats
    known: int  # for how many frames. After those, it belongs as far from its own track as it last did
    certainty: float  # from 0 to 1. A route that may yet be revised is followed loosely
    obstacles: Complexes  # the place of someone not to walk through
    clearances: Floats  # how far to keep from them
    weights: Floats | None = None  # how firmly it belongs there: 1 as usual, 0 not at all, or FIXED
    faced: int | None = None  # for how many frames its headings are known, where that is fewer

    @classmethod
    def along(cls, places: Complexes, headings: Floats, weights: Floats) -> "Route":
        """One that is all known, with nobody in the way."""
        return cls(places, headings, len(places), 1.0, places, np.zeros(len(places)), weights)


@dataclass(frozen=True, eq=False)
class Trail:
    """What steering decided for some frames. A result that is made piece by piece takes up from one."""

    places: Complexes
    headings: Floats
    rises: Floats  # these two are from Feet.plant
    foot_offsets: Floats
    drifts: Complexes  # (frames, legs): how far the body has been steered since each foot came down
    phases: Floats  # (frames, legs) of the added steps

    def __getitem__(self, frames: slice) -> "Trail":
        return Trail(*(getattr(self, field.name)[frames] for field in fields(self)))

    @classmethod
    def blank(cls, frames: int, legs: int) -> "Trail":
        each = frames, legs
        return cls(
            np.zeros(frames, complex),
            np.zeros(frames),
            np.zeros(frames),
            np.zeros((*each, 3)),
            np.zeros(each, complex),
            np.zeros(each),
        )


class Steering:
    """One pass along a route. The first frames stay as `shown` has them. `trail` is filled in as it goes."""

    def __init__(self, body: Body, route: Route, fps: float, shown: Trail | None = None) -> None:
        self._body, self._route, self._fps = body, route, fps
        self._shown = shown or Trail.blank(0, len(body.legs))
        self._weights = np.ones(len(route.places)) if route.weights is None else route.weights
        self._reluctance = np.ones(len(route.places) - 1)
        self.trail = Trail.blank(len(route.places), len(body.legs))

    def steer(self, root_motion: RootMotion, feet: FootLocking | None) -> tuple[RootMotion, Placement]:
        """The steered travel, and where it starts."""
        route, shown, trail, seen = self._route, self._shown, self.trail, len(self._shown.places)
        if feet:  # a body is best moved while it is stepping anyway
            self._reluctance = (
                1 + _STANDING * curves.smooth(feet.planted.min(1), _STEP_SECONDS / 3 * self._fps)[1:] ** 2
            )
        own = root_motion.headings()
        latest = np.minimum(np.arange(len(own)), route.known - 1)
        errors = (route.headings - own)[np.minimum(latest, (route.faced or route.known) - 1)]
        errors[:seen] = shown.headings - own[:seen]
        errors[1:] = errors[0] + np.cumsum(rotations.wrap(errors[1:] - errors[:-1]))
        self._turns = self._smoothest(errors[:, None], self._weights, _HEADING_SECONDS)[:, 0]
        trail.headings[:] = own + self._turns

        own = RootMotion(root_motion.steps, curves.steps(trail.headings)).track(0j, float(trail.headings[0]))[0]
        errors = (route.places - own)[latest]
        if seen:
            errors[:seen] = shown.places - own[:seen]
            gaps = errors[seen:] - errors[seen - 1]
            sizes, looseness = np.abs(gaps) / self._body.size, 1 - 0.8 * route.certainty
            self._reluctance = 1 + (self._reluctance - 1) * curves.ease(sizes.mean() / looseness, *_LOST)
            pulls = np.minimum(sizes**2 / np.hypot(sizes, _SLACK * looseness), _FARTHEST_PULL)
            errors[seen:] -= gaps * (1 - pulls / np.maximum(sizes, 1e-12))
        self._shifts = self._clear_of_obstacles(own, errors)
        trail.places[:] = own + self._shifts
        start = Placement(tuple(self._body.ground.lift(trail.places[0]).tolist()), float(trail.headings[0]))
        return RootMotion.along(trail.places, trail.headings), start

    def plant(self, root_motion: RootMotion, feet: FootLocking) -> None:
        """Plant the feet along the steered travel, with a step wherever one would be left too far behind."""
        self._add_steps(feet)
        if self.trail.phases.any():
            feet.step(self.trail.phases)
        shown = self._shown.foot_offsets, self._shown.rises
        self.trail.foot_offsets[:], self.trail.rises[:] = feet.plant(root_motion, float(self.trail.headings[0]), shown)

    def _clear_of_obstacles(self, own: Complexes, errors: Complexes) -> Complexes:
        route, seen = self._route, len(self._shown.places)
        weights = self._weights.copy()
        shifts = self._smoothest_places(errors, weights)
        for _ in range(_AVOIDING_ROUNDS):
            away = own + shifts - route.obstacles
            depths = np.maximum(route.clearances - np.abs(away), 0) / np.maximum(route.clearances, 1e-12)
            depths[:seen] = 0
            if depths.max() < 0.05:
                break
            # Straight outwards would brake the body and then fling it past. Across its way leads round the side.
            mean = curves.smooth(depths * away, _PLACE_SECONDS * self._fps)
            pace = curves.smooth(curves.steps(away), _PLACE_SECONDS * self._fps) * self._fps / self._body.size
            way = np.exp(1j * np.angle(pace))
            sides = np.exp(1j * np.angle(mean - curves.ease(np.abs(pace), *_PASSING) * (mean / way).real * way))
            along = away / sides
            pushes = np.sqrt(np.maximum(route.clearances**2 - along.imag**2, 0)) - along.real
            added = _AVOIDING * curves.ease(depths, 0, 0.3)
            errors = (weights * errors + added * (shifts + pushes * sides)) / (weights + added)
            weights += added
            shifts = self._smoothest_places(errors, weights)
        return shifts

    def _smoothest_places(self, errors: Complexes, weights: Floats) -> Complexes:
        return self._smoothest(np.stack([errors.real, errors.imag], 1), weights, _PLACE_SECONDS) @ np.array([1, 1j])

    def _smoothest(self, errors: Floats, weights: Floats, seconds: float) -> Floats:
        weights = weights.copy()
        weights[: len(self._shown.places)] = FIXED
        stiffness = self._reluctance[None] * (seconds * self._fps) ** 2
        return smoothest(weights[None], errors[None], stiffness, None, (_EASING_SECONDS * self._fps) ** 4)[0]

    def _add_steps(self, feet: FootLocking) -> None:
        shown, trail, seen, size = self._shown, self.trail, len(self._shown.places), self._body.size
        trail.drifts[:seen], trail.phases[:seen] = shown.drifts, shown.phases
        swept = 1j * curves.steps(self._turns)[:, None] * feet.places * np.exp(1j * trail.headings)[:, None]
        moves, planted = (curves.steps(self._shifts)[:, None] + swept).tolist(), feet.planted.tolist()
        drifts, phases, pace = trail.drifts.tolist(), trail.phases.tolist(), 1 / (_STEP_SECONDS * self._fps)
        # A foot that is about to take a step of its own can wait for that.
        soon = np.minimum(np.arange(len(moves))[:, None] + np.arange(round(1 / pace)), len(moves) - 1)
        staying = ((feet.planted > 0.5)[soon].all(1) * (feet.planted.min(1, keepdims=True) > 0.5)).tolist()
        for frame in range(max(seen, 1), len(moves)):
            now = phases[frame] = [phase + pace if 0 < phase < 1 - pace else 0.0 for phase in phases[frame - 1]]
            before = zip(drifts[frame - 1], moves[frame], planted[frame], now, strict=True)
            drifts[frame] = [drift + move if down > 0.5 and phase < 0.5 else 0j for drift, move, down, phase in before]
            needs = [abs(drift) * stays for drift, stays in zip(drifts[frame], staying[frame], strict=True)]
            if max(needs) > _STEP_DRIFT * size and not any(now):
                now[needs.index(max(needs))] = pace
        trail.drifts[:], trail.phases[:] = drifts, phases
