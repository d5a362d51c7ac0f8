"""Planting a skeleton's feet: soles on the floor, and no sliding."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...body.character import Character
from ...body.soles import find_floors
from ...maths import curves
from ...motion import rotations
from ...motion.clip import Clip
from ..staging.feet import Feet
from ..staging.levelling import is_uneven
from .slips import find_slips, support_level

# Lengths are in statures.
_SOUND = 0.012, 0.024  # a floor that wanders less than the first is level, and by more than the second is not
_OFF_A_KNOWN_FLOOR, _UNDER_ZERO = 0.02, 0.05  # for soles that a mesh shows, and for bones alone
_DEEPEST, _HIGHEST = 0.3, 0.12  # feet that are farther than this from a floor were never meant to be on it
_LOWERED = 0.035, 0.055  # a body that sinks this far has had its hips lowered, and has not drifted
_CLIMBING = 0.1  # a second
_SCUFF = 0.015
_STEADYING, _LONGEST_STEADYING = 6.0, 0.12  # the seconds of smoothing for a stature of jitter, and the most


@dataclass(frozen=True, eq=False)
class Planted:
    clip: Clip
    slid: Floats  # (frames,) how fast the feet were sliding where that was mended, in statures a second
    off_floor: Floats  # (frames,) how far soles were moved up or down, in statures
    on_the_spot: bool


def plant(
    character: Character, clip: Clip, locking: float, flooring: float, floor: float | None, noise: float, travel: bool
) -> Planted:
    """`locking` and `flooring` are strengths. `floor` is its height, where that is known. `noise` is in statures.

    With `travel`, a walk on the spot is sent where its feet would take it.
    """
    feet, stature, ground, none = Feet(character, clip), character.stature, character.ground, np.zeros(len(clip))
    rises, lifts = _to_the_floor(feet, flooring, floor, noise) if flooring else (none, np.zeros(feet.lowest.shape))
    slips = find_slips(feet.places / stature, feet.heights / stature, clip.fps, noise, travel) if locking else None
    drifts, locks = slips.shares(locking, noise) if slips else (none, none)
    for start, stop in clip.lost:  # a body glides through a stretch that was bridged, and that is no drift
        drifts[max(start - round(2 * clip.fps), 0) : stop + round(2 * clip.fps)] = 0
    if not (locks.any() or rises.any() or lifts.any()):
        return Planted(clip, none, none, bool(locking) and slips is None)
    moves, offsets, slid = none + 0j, np.zeros(lifts.shape, complex), none
    if slips and locks.any():
        if sigma := min(_STEADYING * noise, _LONGEST_STEADYING) * clip.fps:  # what is left of the jitter rocks a sole
            axes, firm = rotations.to_axes(feet.turns), curves.smooth(slips.planted, 0.03 * clip.fps)[..., None]
            feet.turn(rotations.from_axes(axes + firm**2 * (curves.smooth(axes, max(sigma, 0.1)) - axes)))
            slips = find_slips(feet.places / stature, feet.heights / stature, clip.fps, noise, travel) or slips
        (moves, offsets), slid = (
            (stature * each for each in slips.corrections(drifts, locks)),
            slips.speeds(locks),
        )
    ankles = (
        feet.ankles
        + ground.lift((moves[:, None] + offsets).astype(complex))
        + (rises[:, None] + lifts)[..., None] * ground.up
    )
    made = feet.stood(ankles, feet.turns, rises, moves=moves.astype(complex))
    return Planted(made, slid, np.abs(rises[:, None] + lifts).max(1) / stature, bool(locking) and slips is None)


def _to_the_floor(feet: Feet, strength: float, floor: float | None, noise: float) -> tuple[Floats, Floats]:
    """How far the whole body must rise in each frame, and how much farther each foot."""
    stature, fps, lowest = feet.character.stature, feet.clip.fps, feet.lowest
    if floor is None and is_uneven(lowest.min(1), feet.ground.flatten(feet.hips.mean(1)), stature, fps, _HIGHEST):
        return np.zeros(len(lowest)), np.zeros(lowest.shape)
    levels = support_level(lowest.min(1), fps)
    climbing = np.abs(curves.steps(levels)) * fps > _CLIMBING * stature
    floor = _floor_of(feet, levels, climbing) if floor is None else floor
    misses, rises, lifts = (levels - floor) / stature, np.zeros(len(levels)), np.zeros(len(levels))
    for start, stop in (run for side in (misses > 0, misses < 0) for run in curves.runs(side)):
        own = misses[start:stop]
        farthest = np.abs(own).max()
        if own[0] > 0 and farthest > _HIGHEST and climbing[start:stop].any():
            continue  # it is up on something
        mended = -own * stature * min(strength, 1) * curves.ease(farthest * max(strength, 1), *_SOUND)
        lowered = curves.ease(farthest - 2 * noise, *_LOWERED) * (own[0] < 0)
        rises[start:stop], lifts[start:stop] = (1 - lowered) * mended, lowered * mended
    # Lowered hips take a swinging foot down with them as much as a planted one.
    sunk = np.maximum(floor - _SCUFF * stature / max(strength, 1) - lowest - (rises + lifts)[:, None], 0)
    sunk = curves.smooth(curves.dilate(sunk, round(0.03 * fps)), 0.02 * fps) if sunk.any() else sunk
    return rises, lifts[:, None] + min(strength, 1) * sunk


def _floor_of(feet: Feet, levels: Floats, climbing: np.ndarray) -> float:
    """The level that the take mostly stands at, unless that is plainly not where this body's floor is."""
    figure, soles, stature = feet.character.figure, feet.side.soles, feet.character.stature
    rests = levels[levels < np.quantile(levels, 0.1) + _HIGHEST * stature] if climbing.any() else levels
    known = find_floors(figure, figure.legs, soles, False) if soles.skinned else None
    floor = float(known.min()) if known is not None else float(figure.stand.levels[-1]) if figure.stand else 0.0
    least = (_OFF_A_KNOWN_FLOOR if soles.skinned else _UNDER_ZERO) * stature
    if (sound := levels[(levels > floor - least) & (levels < floor + _HIGHEST * stature)]).size > 0.15 * len(levels):
        usual = float(np.median(sound))
        return floor if soles.skinned and abs(usual - floor) > least else usual
    usual = float(np.median(rests))
    return floor if 0 < floor - usual < _DEEPEST * stature else usual
