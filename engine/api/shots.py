"""Fitting any clip into a shot: on to its ground, and towards what it looks at or reaches for."""

import os
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..body.character import Character
from ..errors import LoomError, blaming
from ..formats.files import PathLike
from ..formats.meshes import read_mesh
from ..maths import curves
from ..models.settings import AimSettings
from ..motion.clip import Clip
from ..motion.terrain import Surface, Terrain
from ..postprocess.staging.aiming import Aim, eased_in_and_out, look, reach_for
from ..postprocess.staging.feet import Feet
from ..postprocess.staging.ground_fitting import fit_to_ground
from ..postprocess.staging.levelling import is_uneven, level
from ..reporting import Numbering, notice

_AROUND_SECONDS = 2.0  # of a loop, played before and after it so that its ends come out alike
_CLOSED, _OUT_OF_REACH = 0.15, 0.03  # statures


def as_terrain(given: Terrain | PathLike | None) -> Terrain | None:
    return read_mesh(given) if isinstance(given, str | os.PathLike) else given


def put_on_ground(clip: Clip, ground: Terrain | PathLike, up_axis: str | None = None) -> Clip:
    """The same motion on slopes, bumps or stairs. `ground` is a Terrain or an OBJ file, in the clip's axes and unit."""
    terrain = as_terrain(ground)
    assert terrain is not None
    with blaming(clip.name):
        character = Character.of(clip, up_axis)
        return onto_other_ground(character, clip, Surface(terrain, character.ground, character.stature), Numbering())


def onto_other_ground(
    character: Character, clip: Clip, surface: Surface, numbering: Numbering, loops: bool = False
) -> Clip:
    """For a clip that may itself have been made on uneven ground."""
    feet = Feet(character, clip)
    first = float(feet.lowest[0].min())
    if is_uneven(feet.lowest.min(1), feet.ground.flatten(feet.hips.mean(1)), character.stature, clip.fps):
        clip = level(feet)
    return on_surface(character, clip, surface, first, numbering, True if loops else None)


def on_surface(
    character: Character, clip: Clip, surface: Surface, height: float | None, numbering: Numbering, closing: bool | None
) -> Clip:
    """It starts near a `height`, or else near its own floor. A loop's `closing` says if it ends on its first pose."""
    if closing is None:
        feet = Feet(character, clip)
        return fit_to_ground(feet, surface, feet.floor if height is None else height, numbering)
    ends = character.ground.flatten(Feet(character, clip[np.array([0, -1])]).hips.mean(1))
    if abs(ends[1] - ends[0]) > _CLOSED * character.stature:
        raise LoomError("a loop that travels would leave its ground as it repeats. Close its path, or do not loop it.")
    margin = round(_AROUND_SECONDS * clip.fps)
    around = clip[np.arange(-margin, len(clip) + margin) % (len(clip) - closing)]
    earlier = replace(numbering, first=numbering.first - margin * numbering.step)
    made = on_surface(character, around, surface, height, earlier, None)[
        margin + np.arange(len(clip)) % (len(clip) - closing)
    ]
    return replace(clip, rotations=made.rotations, translations=made.translations)


def look_at(
    clip: Clip, target: ArrayLike, start: float | None = None, end: float | None = None, *, ease: float = 0.5
) -> Clip:
    """The clip with its head and chest turned to a point, or to one for each frame, between two times in seconds."""
    with blaming(clip.name):
        return look(Character.of(clip), clip, aim_of(clip, target, start, end, AimSettings(ease=ease)))


def reach(clip: Clip, target: ArrayLike, start: float | None = None, end: float | None = None, **settings: Any) -> Clip:
    """The clip with a palm on a point, or on one for each frame, between two times. `settings` are AimSettings'."""
    how = AimSettings(**settings)
    with blaming(clip.name):
        return reaching(Character.of(clip), clip, aim_of(clip, target, start, end, how), how, Numbering())


def reaching(character: Character, clip: Clip, aim: Aim, settings: AimSettings, numbering: Numbering) -> Clip:
    made, misses = reach_for(character, clip, aim, settings.side)
    if short := curves.runs((aim.weights == 1) & (misses > _OUT_OF_REACH * character.stature)):
        span = f"from {numbering.name(short[0][0])} to {numbering.name(short[0][1] - 1)}"
        notice(f"The target is out of reach {span}, where the hand goes as far as it can.")
    return made


def aim_of(clip: Clip, target: ArrayLike, start: float | None, end: float | None, settings: AimSettings) -> Aim:
    points = np.asarray(target, float)
    if points.shape not in ((3,), (len(clip), 3)) or not np.isfinite(points).all():
        raise LoomError("the target is not a point. Give its x, y and z, once or for every frame.")
    first, last = round((start or 0) * clip.fps), len(clip) - 1 if end is None else round(end * clip.fps)
    if first > last or last < 0 or first >= len(clip):
        raise LoomError(f"there is no such range in its {clip.seconds:.2f} s. Give a start within it, and a later end.")
    weights = eased_in_and_out(len(clip), first, last, settings.ease * clip.fps)
    return Aim(np.broadcast_to(points, (len(clip), 3)), weights)
