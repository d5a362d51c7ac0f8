"""Several performances at once, whose walkers keep clear of each other and of obstacles."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Complexes, Floats
from ..errors import LoomError, blaming
from ..maths.avoidance import STEP_SECONDS, Course, avoid, close_pairs
from ..maths.floor_plan import FloorPlan
from ..models.directing.crowds import Intention, intention_of, scheduled
from ..models.directing.director import timetable
from ..motion.clip import Clip
from ..motion.ground import Ground
from ..motion.kinematics import joint_transforms
from ..motion.terrain import Terrain
from ..reporting import Progress, no_progress, notice, part_of
from .actors import Actor, Part

_PERSON, _ANIMAL = 0.68, 1.0  # spacings, in body sizes
# These are in spacings.
_CELL, _MARGIN, _UNMOVED, _TOO_NEAR = 0.2, 12.0, 0.08, 0.55
_KERB, _HEADROOM = 0.2, 2.2  # anything that lies wholly under or over these heights is not in the way


def spacing_of(actor: Actor) -> float:
    """In the actor's own unit."""
    body, scale = actor.body, actor.fit.scale if actor.fit else 1.0
    size = actor.character.figure.size if actor.fit else body.size
    return max(size, 0.5 * scale * body.size) * (_PERSON if len(body.legs) < 3 else _ANIMAL)


@dataclass(frozen=True, eq=False)
class Member:
    part: Part
    name: str
    matrix: Floats  # (4, 4) from its actor's world to the crowd's

    def placed(self, places: Complexes, world: Ground) -> Complexes:
        """From the model's ground to the crowd's."""
        actor = self.part.actor
        return world.flatten(
            actor.body.ground.lift(places) @ (self.matrix[:3, :3] @ actor.from_model).T + self.matrix[:3, 3]
        )

    def unplaced(self, places: Complexes, world: Ground) -> Complexes:
        origin, one, other = self.placed(np.array([0, 1, 1j]), world)
        axes = np.array([[(one - origin).real, (one - origin).imag], [(other - origin).real, (other - origin).imag]])
        own = places - origin
        return np.asarray(np.column_stack([own.real, own.imag]) @ np.linalg.inv(axes) @ np.array([1, 1j]), complex)


@dataclass(frozen=True, eq=False)
class Square:
    """The world that a crowd shares."""

    world: Ground
    spacing: float
    obstacles: Terrain | None = None
    ground: Terrain | None = None
    level: float = 0.0  # of the floor, where there is no ground

    def plan(self, places: Complexes) -> FloorPlan:
        """Of the obstacles round some places."""
        plan, world, obstacles = (
            FloorPlan.round(places, _MARGIN * self.spacing, _CELL * self.spacing),
            self.world,
            self.obstacles,
        )
        if obstacles:
            corners = obstacles.points[obstacles.triangles]
            flat, heights = world.flatten(corners), corners @ world.up
            heights = (heights - self.levels(flat.mean(1))[:, None]) / self.spacing
            flat = flat[(heights.max(1) > _KERB) & (heights.min(1) < _HEADROOM)]
            plan.block(flat.ravel(), np.roll(flat, 1, 1).ravel())
        return plan

    def levels(self, places: Complexes) -> Floats:
        return (
            np.nan_to_num(self.ground.tops(places, self.world), nan=self.level)
            if self.ground
            else np.full(len(places), self.level)
        )


def perform_together(
    members: list[Member], square: Square, progress: Progress, plan: FloorPlan | None = None
) -> list[Clip]:
    """A member with a path walks it as it can. Any other performs freely, and gives way if that turns out a walk."""
    settings, world, spacing = members[0].part.settings, square.world, square.spacing
    if settings.loop and any(member.part.direction.path is not None for member in members):
        raise LoomError("walkers who give way to each other cannot loop. Leave out the loop.")
    paths = [
        world.flatten(path @ m.matrix[:3, :3].T + m.matrix[:3, 3])
        for m in members
        if (path := m.part.direction.path) is not None
    ]
    made: dict[int, Clip] = {}
    for index, member in enumerate(members):
        if member.part.direction.path is None:
            show = part_of(progress, 0.4 * index / len(members), 0.4 * (index + 1) / len(members))
            made[index] = member.part.perform(member.part.direction, show)
            paths.append(member.placed(_track(member.part, made[index]), world))
    plan = plan or (square.plan(np.concatenate(paths)) if square.obstacles else None)
    intentions = []
    for index, member in enumerate(members):
        with blaming(member.name):
            intentions.append(_intend(member, made.get(index), square, plan))

    progress(0.4, "Giving way")
    seconds = settings.seconds or (max(clip.seconds for clip in made.values()) if made else None)
    alone = [member.placed(own.places, world) / spacing for member, own in zip(members, intentions, strict=True)]
    clearance = plan and (lambda places: plan.clearance(places * spacing) / spacing)
    steps = int(np.ceil(seconds / STEP_SECONDS)) if seconds else None
    courses = avoid(alone, np.array([bool(own.stages) for own in intentions]), steps, clearance)

    clips, tracks = [], []
    for index, (member, intention, course) in enumerate(zip(members, intentions, courses, strict=True)):
        progress(0.45 + 0.55 * index / len(members), "Performing")
        part, clip, count = member.part, made.get(index), min(len(alone[index]), len(course.places))
        with blaming(member.name):
            if clip is None or (
                intention.stages and np.abs(course.places[:count] - alone[index][:count]).max() > _UNMOVED
            ):
                own = Course(member.unplaced(course.places * spacing, world), course.progress)
                clip = part.perform(
                    scheduled(part.actor.learned, part.direction, part.own_settings, intention, own), no_progress
                )
                clip = _cut(clip, seconds)
            tracks.append(member.placed(_track(part, clip), world))
            clips.append(part.finish(clip))
    _notice_near_misses(members, tracks, clips[0].fps, spacing)
    return clips


def _intend(member: Member, made: Clip | None, square: Square, plan: FloorPlan | None) -> Intention:
    part, world = member.part, square.world
    learned, settings, ground = part.actor.learned, part.own_settings, part.actor.body.ground
    direction = part.for_the_model[0]
    if made is not None:
        intention = intention_of(learned, direction, settings, _track(part, made))
        if not intention.stages:
            return intention
        places = intention.places
    else:
        assert direction.path is not None
        intention, places = None, ground.flatten(direction.path)
    way = line = member.placed(places, world)
    if plan and (way := plan.detour(line, 0.6 * square.spacing)) is None:
        raise LoomError("obstacles leave it no way through. Open a gap, or move it or its path.")
    if intention and way is line:
        return intention
    if way is not line:
        path = ground.lift(member.unplaced(way, world)) @ part.actor.from_model.T
        level = part.for_the_model[1] or 0.0
        direction = replace(
            part, direction=replace(part.direction, path=path + level * part.actor.ground.up)
        ).for_the_model[0]
    stages, places = timetable(
        learned, direction, replace(settings, rest_at_ends=settings.rest_at_ends and not intention), STEP_SECONDS
    )
    return Intention(places, stages)


def _track(part: Part, clip: Clip) -> Complexes:
    """The place of a clip on the model's skeleton, at each step of the avoidance."""
    frames = np.minimum(np.arange(0, clip.seconds + STEP_SECONDS, STEP_SECONDS) * clip.fps, len(clip) - 1)
    body = part.actor.body
    return body.ground.flatten(joint_transforms(clip[frames.round().astype(int)], body.pelvis)[1])


def _cut(clip: Clip, seconds: float | None) -> Clip:
    count = max(round(seconds * clip.fps), 3) if seconds else len(clip)
    return replace(
        clip[:count], moves=tuple(move for move in clip.moves if move.start < count / clip.fps), beats=clip.beats
    )


def _notice_near_misses(members: list[Member], tracks: list[Complexes], fps: float, spacing: float) -> None:
    count = min(map(len, tracks))
    steps, firsts, seconds = close_pairs(np.array([track[:count] for track in tracks]).T, _TOO_NEAR * spacing)
    if len(steps):
        first, second = members[firsts[earliest := steps.argmin()]], members[seconds[earliest]]
        when = first.part.numbering.name(steps[earliest] * STEP_SECONDS * fps)
        notice(f"{first.name} and {second.name} touch at {when}. Give the crowd more room, or try another seed.")
