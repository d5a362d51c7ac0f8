"""A clip's feet, as probes along their soles, and the way to stand the body on them somewhere else."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Complexes, Flags, Floats
from ...body.character import Character
from ...body.legs import contact, floor_level
from ...maths import curves
from ...maths.banded import FIXED, smoothest, smoothest_above
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.kinematics import forward
from ...motion.rotations import apply, dot, length, normalise, transpose
from ..two_bone_ik import Limbs, pelvis_drops, reach

PROBES = 7  # along each edge of a sole
# Lengths are in legs.
_SHORTEST_SOLE, _NARROWEST_SOLE, _BARE_TOES = 0.06, 0.04, 0.06
_ON_A_LEVEL = -0.06, 0.15  # bones with no mesh stand on a level that is this far under them
_SHUFFLE = 0.15  # a foot that slides any farther has another foothold
_GREATEST_DROP = 0.45
_EARLY_SECONDS, _LOATH = 0.1, 8.0
_SWING_SECONDS, _EASING_SECONDS, _HIPS_SECONDS, _KNEE_SECONDS = 0.12, 0.06, 0.09, 0.015


@dataclass(frozen=True)
class Footfall:
    leg: int
    frames: slice
    flattest: int  # the frame in which most of the sole is down


class Feet:
    """Arrays are (frames, legs, ...)."""

    def __init__(self, character: Character, clip: Clip) -> None:
        self.character, self.clip, self.side, self.ground = character, clip, character.side, character.ground
        self._posture, side = character.posture(clip), character.side
        turns, points = self._placed()
        self.hips, self.ankles, self._sole = points[:, side.limbs[0]], points[:, side.limbs[2]], _probes(character)
        self.turn(turns[:, side.soles.joints])

    def turn(self, turns: Floats) -> None:
        """Take the soles to have these rotations in the world."""
        self.turns, self._probes = turns, self.ankles[:, :, None] + self._sole @ transpose(turns)
        self.places, self.heights = self.ground.flatten(self._probes), self._probes @ self.ground.up

    @cached_property
    def lowest(self) -> Floats:
        """The height of each sole, less its toes, which bend."""
        levers = dot((self.ground.up @ self.turns)[:, :, None], self.side.soles.outlines)
        return self.ankles @ self.ground.up + levers.min(-1)

    @cached_property
    def floor(self) -> float:
        """The height of the level floor that the clip was made on."""
        stand, found = self.character.figure.stand, floor_level(self.lowest)
        levels = () if self.side.soles.skinned else stand.levels.tolist() if stand else [0.0]
        return next(
            (each for each in levels if _ON_A_LEVEL[0] < (found - each) / self.side.size < _ON_A_LEVEL[1]), found
        )

    def footfalls(self, at_any_height: bool = False) -> list[Footfall]:
        """Each stretch in which a foot is down, and stays in one place."""
        fps, stature = self.clip.fps, self.character.stature
        travel = np.abs(curves.smooth(curves.steps(self.ground.flatten(self.hips.mean(1))), 0.2 * fps)) * fps / stature
        # A keyed walk's feet slide a little, and a quick gait leaves them still for hardly a frame.
        steps = np.gradient(self._probes, axis=0) if len(self.clip) > 1 else 0 * self._probes
        speeds = length(steps).min(-1) * fps / stature - 0.2 * travel[:, None]
        down = (
            contact(speeds, 0 * speeds if at_any_height else (self.lowest - floor_level(self.lowest)) / stature) > 0.5
        )
        found, tilts = [], np.ptp(self.heights, axis=-1)
        for leg, middles in enumerate(self.places.mean(-1).T):
            for start, stop in curves.runs(down[:, leg]):
                while start < stop:
                    end = start + _steady_for(middles[start:stop], _SHUFFLE * self.side.size)
                    found.append(Footfall(leg, slice(start, end), start + int(tilts[start:end, leg].argmin())))
                    start = end + round(2 * _EASING_SECONDS * fps)
        return found

    def standing(self, footfalls: list[Footfall]) -> Flags:
        flags = np.zeros(self.lowest.shape, bool)
        for fall in footfalls:
            flags[fall.frames, fall.leg] = True
        return flags

    def between(self, standing: Flags, values: Floats, least: Floats | None = None) -> Floats:
        """Values that hold while a foot stands, and go smoothly from one footfall to the next, above any `least`."""
        weights, fps = np.where(standing, FIXED, 1.0), self.clip.fps
        stiffness, easing = (_SWING_SECONDS * fps) ** 2, (_EASING_SECONDS * fps) ** 4
        if len(values) < 3:
            return values
        if least is not None:
            # A foot that has a stair to clear lifts early, or lands late, while another bears the body.
            ends = standing & curves.dilate(~standing, round(_EARLY_SECONDS * fps)) & (standing.sum(1) > 1)[:, None]
            weights, least = np.where(ends, _LOATH, weights), np.where(ends, values, least)
            return smoothest_above(weights, values, least, stiffness, easing)
        parts = np.stack([np.real(values).T, np.imag(values).T], -1)
        steps = np.full(weights[1:].T.shape, 10 * stiffness)
        return (smoothest(weights.T, parts, steps, None, 10 * easing) @ np.array([1, 1j])).T

    def tilt(self, slopes: Complexes) -> Floats:
        """The rotation matrices that lay the floor on these gradients."""
        return rotations.to_matrix(rotations.between(self.ground.up, self.ground.up - self.ground.lift(slopes)))

    def stood(
        self,
        ankles: Floats,
        soles: Floats,
        rises: Floats,
        leans: Complexes | None = None,
        moves: Complexes | None = None,
    ) -> Clip:
        """The clip with its ankles and its soles' rotations as given.

        The body goes up by (frames,) `rises` and along by `moves`, tilts to the gradients `leans`, and then sinks as
        far as its legs need.
        """
        side, up, posture, fps = self.side, self.ground.up, self._posture, self.clip.fps
        turns, points = self._placed()
        limbs, middle = Limbs.posed(tuple(side.limbs), turns, points), self.hips.mean(1)
        tilts = self.tilt(np.zeros(len(rises), complex) if leans is None else leans)
        moved = middle if moves is None else middle + self.ground.lift(moves)
        hips = (self.hips - middle[:, None]) @ transpose(tilts) + (moved + rises[:, None] * up)[:, None]
        needed = pelvis_drops(limbs, hips, ankles, up, 0.8, _GREATEST_DROP * side.size).max(1)
        rises = rises - curves.smooth(curves.dilate(needed, round(1.3 * _HIPS_SECONDS * fps)), _HIPS_SECONDS * fps)

        mover, parent = side.mover, side.skeleton.parents[side.mover]
        back, origin = (transpose(turns[:, parent]), points[:, parent]) if parent >= 0 else (np.eye(3), 0)
        place = apply(tilts, points[:, mover] - middle) + moved + rises[:, None] * up
        posture.turns[:, mover], posture.translations[:, mover] = (
            back @ tilts @ turns[:, mover],
            apply(back, place - origin),
        )
        limbs = Limbs.posed(tuple(side.limbs), *self._placed())
        reach(side.skeleton, posture, limbs, side.hinges, ankles, soles, _KNEE_SECONDS * fps)
        return self.character.posed(self.clip, posture, [mover, *side.limbs[:2].ravel().tolist(), *side.soles.joints])

    def raised(self, rise: float) -> Clip:
        side, parent = self.side, self.side.skeleton.parents[self.side.mover]
        posture = self._posture
        above = (
            forward(side.skeleton, posture.turns, posture.translations, [parent])[0][:, parent]
            if parent >= 0
            else np.eye(3)
        )
        posture.translations[:, side.mover] += rise * self.ground.up @ above
        return self.character.posed(self.clip, posture, [])

    def _placed(self) -> tuple[Floats, Floats]:
        return forward(self.side.skeleton, self._posture.turns, self._posture.translations, self.side.points)


def _steady_for(places: Complexes, reach: float) -> int:
    """How many of the places stay within reach of the first. It looks no farther ahead than it has to."""
    for count in 2 ** np.arange(5, 5 + len(places).bit_length()):
        if (away := np.abs(places[:count] - places[0]) > reach).any():
            return int(away.argmax())
    return len(places)


def _probes(character: Character) -> Floats:
    """(legs, 2 PROBES, 3) from each ankle, in its foot's frame: from heel to toe along one edge, and then the other."""
    figure, side, found = character.figure, character.side, []
    soles, size = side.soles, side.size
    for leg, (joint, up, ball) in enumerate(zip(soles.joints, soles.ups, soles.balls, strict=True)):
        ahead = figure.frame[:, 2] @ figure.turns[joint] if figure.anatomy else normalise(ball - up * (ball @ up))
        axes, outline = np.array([ahead, np.cross(up, ahead)]), [soles.outlines[leg]]
        for toe, own in soles.toes:
            outline += [ball + own @ figure.turns[toe].T @ figure.turns[joint]] * (
                joint in side.skeleton.ancestors(toe)
            )
        spots = np.concatenate(outline) @ axes.T
        low, high = spots.min(0), spots.max(0) + np.array([_BARE_TOES * size * (not soles.skinned), 0])
        halves = np.maximum((high - low) * [0.5, 0.3], np.array([_SHORTEST_SOLE, _NARROWEST_SOLE]) * size / 2)
        grid = np.column_stack([np.tile(np.linspace(-1, 1, PROBES), 2), np.repeat([-1, 1], PROBES)])
        found.append(((low + high) / 2 + grid * halves) @ axes - soles.depths[leg] * up)
    return np.array(found)
