"""Filling the gaps between an animator's blocked poses, on that take's skeleton and at its rate."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...body.character import Character
from ...body.figure import Stand
from ...errors import LoomError
from ...maths import curves
from ...motion.clip import Clip, concatenate
from ...motion.terrain import Surface, Terrain
from ...postprocess.staging.feet import Feet
from ...postprocess.staging.ground_fitting import fit_to_ground, take_off_ground
from ...reporting import Numbering, Progress, part_of
from ..adaptation import Adapter
from ..behaviour import BehaviourModel
from ..settings import GenerateSettings
from .direction import Direction
from .editing import fill_gap, only

SHORTEST_GAP_SECONDS = 0.19  # keys that are any closer are the animator's own movement


def gaps_between(keys: list[int], fps: float) -> list[list[int]]:
    """The runs of keys that have a gap between each and the next."""
    return [keys[start : stop + 1] for start, stop in curves.runs(np.diff(keys) > SHORTEST_GAP_SECONDS * fps)]


def fill_keys(
    model: BehaviourModel,
    take: Clip,
    keys: list[int],
    settings: GenerateSettings,
    bone_map: Mapping[str, str] | None,
    ground: tuple[Terrain, np.ndarray | None, Stand | None] | None,
    numbering: Numbering,
    progress: Progress,
) -> Clip:
    """The take with new motion in every gap between its frames `keys`.

    `ground` is what the poses stand on, with the matrix from the take's space to its own, and how the rig stands.
    """
    if not (runs := gaps_between(keys, take.fps)):
        raise LoomError("there is no gap to fill between its keys. Key two poses that are at least 0.2 s apart.")
    adapter, layout = Adapter(model.database, take[keys[0] :], bone_map), model.database.layout
    level, standing = take, None
    if ground:
        sample = adapter.fit.transfer(model.database.sample) if adapter.fit else model.database.sample
        character = Character.of(replace(sample, skeleton=take.skeleton), None, ground[2])
        standing = character, Surface(ground[0], character.ground, character.stature, ground[1])
        floor = Feet(character, replace(sample, skeleton=take.skeleton)).floor
        level = take_off_ground(Feet(character, take), standing[1], floor, numbering)
    parts, done = [], 0
    for run in runs:
        first, last = run[0], run[-1]
        # Only keys that come thick and fast show how the body is moving. Beside any other, it is at rest.
        before = level[0 if first - 1 in keys else first : first + 1]
        after = level[last : len(take) if last + 1 in keys else last + 1]
        poses = tuple((frame - first, level[frame : frame + 1]) for frame in run[1:-1])
        asked = Direction(before=before, after=after, poses=poses, names=tuple(map(numbering.name, run)))
        show, how = (
            part_of(progress, first / len(take), last / len(take)),
            replace(settings, seconds=(last - first - 1) / take.fps),
        )
        made = concatenate([before[-1:], fill_gap(model, asked, how, bone_map, show, adapter), after[:1]])
        if layout.body:  # what the model knows nothing of, such as fingers, goes from pose to pose as it was keyed
            driven = adapter.fit.keyed if adapter.fit else layout.animated
            made = replace(only(made, level[first : last + 1], list(driven), adapter), channels=made.channels)
        if standing:
            feet, own = Feet(standing[0], made), Numbering(numbering.first + first * numbering.step, numbering.step)
            made = fit_to_ground(feet, standing[1], Feet(standing[0], take[first : first + 1]).lowest.min(), own)
        parts += [
            take[done:first],
            adapter.meeting(made, take[first : last + 1], [frame - first for frame in run])[:-1],
        ]
        done = last
    return concatenate([*parts, take[done:]])
