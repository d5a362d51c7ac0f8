"""New performances for rigs: one by one, together, or for copies that are yet to be made."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...errors import LoomError
from ...models.directing.direction import Direction
from ...models.directing.script import Step
from ...models.settings import CrowdSettings, GenerateSettings
from ...motion.clip import Clip
from ...motion.ground import Ground
from ...motion.object_motion import split_object_motion
from ...motion.spaces import move_roots
from ...motion.terrain import Terrain
from ...music.music import Music
from ...reporting import Numbering, Progress, part_of
from ...retarget.target import Target
from .. import Model
from ..actors import Part
from ..crowds import Member, Square, perform_together, spacing_of
from ..scattering import perform_scattered
from .results import Keyable, MoveEdit, edited_model
from .root_motion import CARRIERS, as_keyed, as_model_drives


@dataclass(frozen=True, eq=False)
class Asked:
    """What a director asks for, in a rig's own space."""

    path: Floats | None = None
    script: tuple[Step, ...] = ()
    scale: float = 1.0  # the world's units to one of the rig's
    matrix: Floats | None = None  # (4, 4) from that space to the world


@dataclass(frozen=True, eq=False)
class Set:
    """What there is in the world, in which Z is up."""

    ground: Terrain | None = None
    obstacles: Terrain | None = None
    first_frame: float = 1.0


@dataclass(frozen=True, eq=False)
class _Role:
    part: Part
    rig: Target | None
    matrix: Floats

    def keyable(self, clip: Clip) -> Keyable:
        if not (self.rig and (fit := self.part.actor.fit)):
            empty = {"skeleton": None, "rotations": np.zeros((0, 0, 4)), "translations": np.zeros((0, 0, 3))}
            return Keyable(replace(clip, **empty, unit="", speed=0.0), ())
        made = Keyable(clip, self.part.keyed)
        return as_keyed(made, fit.target, self.rig) if self.part.settings.root_motion in CARRIERS else made

    def square(self, set_: Set, spacing: float | None = None) -> Square:
        actor, scale = self.part.actor, abs(np.linalg.det(self.matrix)) ** (1 / 3)
        level = self.matrix[2, :3] @ actor.ground.up * actor.floor + self.matrix[2, 3]
        return Square(Ground("Z"), spacing or scale * spacing_of(actor), set_.obstacles, set_.ground, float(level))


def _cast(
    model: Model, settings: GenerateSettings, rig: Target | None, asked: Asked, set_: Set, music: Music | None
) -> _Role:
    database, matrix = model.learned.database, np.eye(4) if asked.matrix is None else asked.matrix
    settings = replace(settings, speed=settings.speed and settings.speed / asked.scale)
    direction, body = Direction(asked.path, asked.script, music=music), database.layout.body
    if body is None or rig is None:  # a face, or only the face of a model that also has a body
        if not database.layout.channel_names:
            raise LoomError("this model animates bones, not channels. Select an armature.")
        if set_.ground or set_.obstacles:
            raise LoomError("a face has no feet. Leave out the ground and the obstacles.")
        return _Role(Part(model.actor(), direction, settings), None, matrix)
    driven, path = as_model_drives(rig, asked.path, body.skeleton)
    if driven is not rig:
        matrix = matrix @ np.linalg.inv(split_object_motion(driven.standing)[1][0])
    fit = driven.plan(database.sample, body.ground.up_axis, "the model")
    actor, start = replace(model.actor(fit), stand=driven.stand), body.placement(fit.transfer_back(driven.standing))
    surface, numbering = actor.surface(set_.ground, matrix), Numbering(set_.first_frame)
    return _Role(Part(actor, replace(direction, path=path), settings, start, surface, numbering), driven, matrix)


def generate_for_rigs(
    model: bytes,
    settings: GenerateSettings,
    rigs: tuple[Target | None, ...],
    asked: tuple[Asked, ...],
    progress: Progress,
    edits: tuple[MoveEdit, ...] = (),
    music: Music | None = None,
    set_: Set | None = None,
    together: bool = False,
) -> tuple[Keyable, ...]:
    """A variation for each rig, on successive seeds, which starts where it stands. A rig may be given many times.

    Rigs that perform `together` keep clear of each other, and each walks to any path from where it stands.
    """
    loaded, set_, roles = edited_model(model, edits), set_ or Set(), []
    for seed, (rig, own) in enumerate(zip(rigs, asked, strict=True), settings.seed):
        progress(0.0, "Matching bones")
        roles.append(_cast(loaded, replace(settings, seed=seed), rig, own, set_, music))
    if together and len(roles) > 1 and all(role.rig for role in roles):
        members = [_member(role, role.part.joining_a_crowd()) for role in roles]
        clips = perform_together(members, roles[0].square(set_), progress)
    else:
        clips = []
        for index, role in enumerate(roles):
            show = part_of(progress, index / len(roles), (index + 1) / len(roles))
            alone = [_member(role, role.part)] if set_.obstacles else []
            clips += perform_together(alone, role.square(set_), show) if alone else [role.part.play(show)]
    return tuple(role.keyable(clip) for role, clip in zip(roles, clips, strict=True))


def _member(role: _Role, part: Part) -> Member:
    assert role.rig is not None
    return Member(part, role.rig.standing.name, role.matrix)


@dataclass(frozen=True, eq=False)
class Scattered:
    performances: tuple[Keyable, ...]
    matrices: tuple[Floats, ...]  # of the copies' objects, in the world


def scatter_rig(
    model: bytes,
    settings: GenerateSettings,
    crowd: CrowdSettings,
    rig: Target,
    asked: Asked,
    set_: Set,
    mesh: Terrain | None,
    curve: Floats | None,
    progress: Progress,
    edits: tuple[MoveEdit, ...] = (),
) -> Scattered:
    """For copies of a rig along a `curve`, or else over a `mesh`, or else over the ground."""
    role = _cast(
        edited_model(model, edits), settings, rig, asked, set_ := replace(set_, ground=set_.ground or mesh), None
    )
    area = curve if curve is not None else mesh or set_.ground
    if role.rig is None:
        raise LoomError("this model animates channels, not bones. Choose one learned from a body.")
    assert area is not None and asked.matrix is not None
    clips, matrices = perform_scattered(role.part, area, role.square(set_, crowd.spacing), crowd, role.matrix, progress)
    if role.rig is not rig:  # each copy's object is keyed from where it was put
        moves = [np.linalg.inv(role.matrix) @ matrix for matrix in matrices]
        clips = [move_roots(clip, move[:3, :3], move[:3, 3]) for clip, move in zip(clips, moves, strict=True)]
        matrices = [matrix @ np.linalg.inv(role.matrix) @ asked.matrix for matrix in matrices]
    return Scattered(tuple(map(role.keyable, clips)), tuple(matrices))
