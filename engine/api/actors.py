"""A model cast on one skeleton: from what is asked of it in that skeleton's world, to its finished clip there."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..body.body import Body
from ..body.character import Character
from ..body.figure import Stand
from ..capture.markers import as_given, marker_names
from ..errors import LoomError
from ..maths import curves
from ..models import behaviour
from ..models.behaviour import BehaviourModel
from ..models.directing.direction import Direction
from ..models.directing.director import direct
from ..models.settings import GenerateSettings
from ..models.structured.model import StructuredModel
from ..motion.clip import Clip
from ..motion.extra_channels import without_extra_channels
from ..motion.ground import AXES, Ground, Placement, nearest_axis
from ..motion.terrain import Impassable, Surface, Terrain
from ..postprocess.cleaning.marker_feet import lock_marker_feet
from ..postprocess.root_carrier import put_root_motion
from ..postprocess.staging.feet import Feet
from ..reporting import Numbering, Progress
from ..retarget.fitting import Fit
from ..retarget.mapping import same_bones
from .shots import on_surface


@dataclass(frozen=True, eq=False)
class Actor:
    learned: BehaviourModel
    method: str
    fit: Fit | None = None
    stand: Stand | None = None

    @property
    def body(self) -> Body:
        if (body := self.learned.database.layout.body) is None:
            raise LoomError("this model animates channels, which cannot travel. Choose one learned from a body.")
        return body

    @cached_property
    def ground(self) -> Ground:
        body = self.learned.database.layout.body
        return Ground(nearest_axis(self.from_model @ (body.ground.up if body else AXES["Y"])))

    @cached_property
    def from_model(self) -> Floats:
        """(3, 3) for points."""
        return self.fit.scale * self.fit.axes if self.fit else np.eye(3)

    @cached_property
    def character(self) -> Character:
        sample = as_given(self.learned.database.sample)
        sample = sample[:: 1 + len(sample) // 60]
        return Character.of(self.fit.transfer(sample) if self.fit else sample, self.ground.up_axis, self.stand)

    @cached_property
    def floor(self) -> float:
        return Feet(self.character, self.character.figure.sample).floor if self.body.legs else 0.0

    def surface(self, terrain: Terrain | None, matrix: Floats | None = None) -> Surface | None:
        return terrain and Surface(terrain, self.ground, self.character.stature, matrix)


@dataclass(frozen=True, eq=False)
class Part:
    """What one actor is to do. The direction's path is in the actor's world, and `start` in the model's."""

    actor: Actor
    direction: Direction
    settings: GenerateSettings
    start: Placement | None = None
    surface: Surface | None = None
    numbering: Numbering = Numbering()  # noqa: RUF009  it is frozen

    def play(self, progress: Progress) -> Clip:
        return self.finish(self.perform(self.for_the_model[0], progress))

    def joining_a_crowd(self) -> "Part":
        """All cannot start on a path's first point, so each walks there."""
        direction, actor = replace(self.direction, in_a_crowd=True), self.actor
        if (path := direction.path) is not None and self.start:
            aside = actor.ground.flatten(actor.from_model @ self.start.position - path[0])
            direction = replace(direction, path=np.vstack([path[0] + actor.ground.lift(aside), path]))
        return replace(self, direction=direction)

    @property
    def keyed(self) -> tuple[int, ...]:
        """The joints of the actor's skeleton that its clip decides."""
        fit = self.actor.fit
        assert fit is not None
        if not self.surface:
            return fit.keyed
        side = self.actor.character.side
        bent = [side.mover, *side.limbs[:2].ravel().tolist(), *side.soles.joints.tolist()]
        return tuple(sorted({*fit.keyed, *(fit.target.index(side.skeleton.names[joint]) for joint in bent)}))

    @cached_property
    def for_the_model(self) -> tuple[Direction, float | None]:
        """The direction in the model's world, and the ground's height where any path starts."""
        direction, ground, level = self.direction, self.actor.ground, None
        if (path := direction.path) is None:
            return direction, level
        if self.surface:
            try:
                places, heights, _ = self.surface.follow(ground.flatten(path), float(path[0] @ ground.up))
            except Impassable as stop:
                raise LoomError(
                    f"the path {stop.fault}, at {stop.place}. Move the path, or change the ground."
                ) from stop
            path, level = ground.lift(places) + heights[:, None] * ground.up, float(heights[0])
        return replace(direction, path=path @ np.linalg.inv(self.actor.from_model).T, draped=bool(self.surface)), level

    @cached_property
    def own_settings(self) -> GenerateSettings:
        fit, speed = self.actor.fit, self.settings.speed
        return replace(self.settings, speed=speed / fit.scale) if speed and fit else self.settings

    def perform(self, direction: Direction, progress: Progress) -> Clip:
        """On the model's own skeleton."""
        learned, settings = self.actor.learned, self.own_settings
        directed = direction.path is not None or bool(
            direction.script or settings.speed or settings.bpm or direction.music
        )
        on_set = (
            learned.database.scenery.any() and settings.scenery != "anywhere" and not learned.database.scenery.all()
        )
        searched = bool(directed or on_set or isinstance(learned, StructuredModel))
        settings.notice_what_is_unused(self.actor.method, searched, self.direction.path is not None)
        if searched:
            return direct(learned, direction, settings, self.start, progress)
        return behaviour.generate(learned, settings, self.start, progress)

    def finish(self, made: Clip) -> Clip:
        actor, fit, settings = self.actor, self.actor.fit, self.settings
        clip = replace(self._with_marker_feet(as_given(made)), moves=made.moves, beats=made.beats)
        if fit:
            moved = fit.apply(clip if same_bones(fit.source, fit.target) else without_extra_channels(clip))
            clip = replace(moved, speed=clip.speed * fit.scale, moves=clip.moves, beats=clip.beats)
        if self.surface:
            closing = settings.closing_frame if settings.loop else None
            clip = on_surface(actor.character, clip, self.surface, self.for_the_model[1], self.numbering, closing)
        if settings.root_motion in ("takes", "none"):
            return clip
        return put_root_motion(clip, settings.root_motion, actor.ground.up_axis, settings.loop)

    def _with_marker_feet(self, clip: Clip) -> Clip:
        """Markers have no legs for post-processing to bend, so their feet are locked here."""
        settings = self.settings
        if not (settings.plant_feet and marker_names(clip)) or settings.stays_in_place:
            return clip
        locked = lock_marker_feet(clip, self.actor.body.ground, 2.0, generated=True)
        if locked is None or not settings.loop:
            return locked[0] if locked else clip
        fade = curves.ease(np.minimum(frames := np.arange(len(clip)), frames[::-1]) / clip.fps, 0, 0.3)[:, None]
        return replace(
            clip, channels=clip.channels + fade * (locked[0].channels - clip.channels)
        )  # its ends must agree
