"""Changing a rig's own action. Points and ground are in the world, where `matrix` puts the take."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...body.character import Character
from ...body.figure import Stand
from ...models.directing import blocking
from ...models.settings import AimSettings, CleanSettings, GenerateSettings
from ...motion.clip import Clip
from ...motion.object_motion import has_object_motion
from ...motion.spaces import on_own_feet
from ...motion.terrain import Surface, Terrain
from ...postprocess.staging.aiming import look
from ...reporting import Numbering, Progress
from ...retarget.target import Target
from .. import Model, recent
from ..cleaning import clean_up
from ..shots import aim_of, onto_other_ground, reaching
from .results import Keyable, MoveEdit, body_of, edited_model
from .root_motion import as_model_sees, changed_from


def stand_for(take: Clip, rig: Target) -> Stand | None:
    """How a rig stands is known in its armature's space, which a take with object motion is not in."""
    return None if has_object_motion(take.skeleton) else rig.stand


def as_seen(take: Clip, rig: Target) -> tuple[Character, Clip]:
    seen = on_own_feet(take)
    return Character.of(seen, rig.up_axis, stand_for(take, rig)), seen


def ground_take(
    take: Clip, rig: Target, matrix: Floats, numbering: Numbering, ground: Terrain, loops: bool, progress: Progress
) -> Keyable:
    character, seen = as_seen(take, rig)
    surface = Surface(ground, character.ground, character.stature, matrix)
    return changed_from(take, onto_other_ground(character, seen, surface, numbering, loops))


def aim_take(
    take: Clip,
    rig: Target,
    matrix: Floats,
    numbering: Numbering,
    targets: Floats,
    span: tuple[int, ...],
    settings: AimSettings,
    with_hand: bool,
    progress: Progress,
) -> Keyable:
    """It looks at the (frames, 3) `targets` between two of its frames, or reaches for them `with_hand`."""
    (character, seen), back = as_seen(take, rig), np.linalg.inv(matrix)
    aim = aim_of(seen, targets @ back[:3, :3].T + back[:3, 3], span[0] / take.fps, span[1] / take.fps, settings)
    made = reaching(character, seen, aim, settings, numbering) if with_hand else look(character, seen, aim)
    return changed_from(take, made)


def fill_take(
    take: Clip,
    rig: Target,
    matrix: Floats,
    numbering: Numbering,
    model: bytes,
    keys: tuple[int, ...],
    ground: Terrain | None,
    settings: GenerateSettings,
    progress: Progress,
    edits: tuple[MoveEdit, ...] = (),
) -> Keyable:
    learned = edited_model(model, edits).learned
    skeleton = body_of(learned.database).skeleton
    seen, under = as_model_sees(take, skeleton), ground and (ground, matrix, stand_for(take, rig))
    made = blocking.fill_keys(learned, seen, list(keys), settings, rig.chosen_map(skeleton), under, numbering, progress)
    return changed_from(take, replace(made, name=take.name))


@dataclass(frozen=True, eq=False)
class Cleaned:
    result: Keyable
    first: int  # the take's frame that it begins with


def clean_take(
    take: Clip,
    rig: Target,
    matrix: Floats,
    numbering: Numbering,
    settings: CleanSettings,
    model: bytes | None,
    progress: Progress,
) -> Cleaned:
    loaded = recent.loaded(Model, model) if model else None
    bone_map = loaded and rig.chosen_map(body_of(loaded.learned.database).skeleton)
    made, first = clean_up(
        take, replace(settings, up_axis=rig.up_axis), loaded, stand_for(take, rig), bone_map, progress
    )
    assert take.skeleton is not None
    return Cleaned(
        Keyable(made, tuple(range(len(take.skeleton)))) if settings.loop else changed_from(take, made), first
    )
