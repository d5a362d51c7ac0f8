"""From one person's 2D track to a finished clip."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...errors import blaming
from ...finish.finishing import finish
from ...finish.steering import Route, Steering
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.ground import Placement
from ...motion.kinematics import forward
from ...motion.labels import Label
from ...motion.tracks import TORSO, Tracks
from ...reporting import Progress, part_of
from ...sequence import curves
from ..settings import LiftSettings
from .depth import PosePrior, solve_depth
from .inference import find_camera, match_each, match_together
from .medoids import Medoids, project
from .particles import refine
from .posing import pose_along
from .sides import mend_sides
from .sighting import Sighting

_SMOOTHING_SECONDS = 0.045
_FACINGS = ("facing front", "facing right", "facing back", "facing left")  # as the picture shows it


@dataclass(frozen=True, eq=False)
class Lifted:
    """The camera is orthographic, and looks along the ground with +X to its right. Arrays are (frames, ...)."""

    clip: Clip  # at the tracks' rate, from the person's first frame to their last
    first: int  # that frame of the video
    pitch: float  # radians downwards
    scales: Floats  # pixels to one of the clip's units
    pixels: Floats  # (frames, 2): where the picture shows the middle of the torso
    middles: Floats  # (frames, 3): where that is in the clip
    facings: Floats  # radians: 0 towards the camera, and a quarter turn to the picture's right
    in_view: np.ndarray
    up_axis: str

    def labels(self, take: str) -> list[Label]:
        """When the person is in view, and which way they face."""
        from scipy.ndimage import binary_closing

        fps, found = self.clip.fps, []
        quarters = np.round(curves.smooth(self.facings, 0.25 * fps) / (np.pi / 2)).astype(int) % 4
        there = self.in_view | binary_closing(self.in_view, np.ones(int(0.3 * fps) | 1))
        for word, flags in [("in view", there), *((word, there & (quarters == n)) for n, word in enumerate(_FACINGS))]:
            for start, stop in curves.runs(flags):
                found.append(Label(take, word, (self.first + start) / fps, (self.first + stop) / fps))
        return found


def lift(medoids: Medoids, tracks: Tracks, settings: LiftSettings, progress: Progress) -> Lifted:
    library, body, person = medoids.library, medoids.body, tracks.person(settings.person)
    layout, ground = library.layout, body.ground
    progress(0.0, "Finding the camera")
    with blaming(f"{tracks.name}, person {settings.person}"):
        seen, pitch = find_camera(medoids, Sighting.of(person, tracks.fps, library.fps, medoids.lengths), settings.tilt)
    stage, sigma = LiftSettings.STAGES.index(settings.stage), _SMOOTHING_SECONDS * library.fps
    chosen, headings = (
        match_together(medoids, seen, pitch, part_of(progress, 0.1, 0.4)) if stage else match_each(medoids, seen, pitch)
    )
    poses = library.poses[medoids.frames[chosen]].astype(float)
    seen = mend_sides(seen, project(medoids.around[chosen, 2], headings, pitch)[..., ::2])
    if stage >= 3:
        smoothed = curves.smooth(headings, 2 * sigma)
        poses, headings = refine(
            medoids, seen, pitch, chosen, smoothed, np.random.default_rng(settings.seed), part_of(progress, 0.4, 0.6)
        )
    if stage >= 2:
        poses, headings = curves.smooth(poses, sigma), curves.smooth(headings, 1.5 * sigma)
    if stage >= 4:
        points, headings = solve_depth(
            PosePrior(medoids), seen, pitch, medoids.points_of(poses)[:, 1:], headings, part_of(progress, 0.6, 0.9)
        )
        poses = pose_along(medoids, poses, points)
        _release_moving_feet(medoids, poses, seen, sigma)

    progress(0.9, "Planting the feet")
    torsos = project(medoids.points_of(poses)[:, TORSO].mean(1, keepdims=True), headings, 0)[:, 0]
    across = curves.smooth(seen.travel[:, 0] - torsos[:, 0], sigma) * body.size
    steps = layout.travel(poses).steps * np.exp(1j * headings)
    places = across - across[0] + 1j * np.cumsum(steps.imag)  # depth is not seen, so the takes' own steps give it
    poses[:, 2] = curves.steps(headings)
    local = curves.steps(places) * np.exp(-1j * (headings - poses[:, 2] / 2))
    poses[:, 0], poses[:, 1] = np.real(local), np.imag(local)

    times, frames = np.arange(len(person.points)) * library.fps / tracks.fps, np.arange(len(poses))
    facing = complex(ground.flatten(ground.sideways))

    def timed(values: Floats) -> Floats:
        return np.interp(times, frames, values)

    route = Route(
        timed(places) * facing,
        timed(headings) + np.angle(facing),
        len(times),
        1.0,
        timed(places),
        0 * times,
        np.full(len(times), 30.0),
    )
    steering = Steering(body, route, tracks.fps)
    clip = finish(
        layout.retime(poses, times),
        layout,
        tracks.fps,
        Placement(),
        steering=steering,
        plant_feet=settings.plant_feet and stage >= 4,
    )
    points = forward(body.skeleton, clip.rotations, clip.translations, medoids.joints)[1][:, medoids.joints]
    left = ground.flatten(points[:, 7] + points[:, 1] - points[:, 8] - points[:, 2]) / facing
    pixels = np.column_stack([timed(seen.middles[:, 0]), -timed(seen.middles[:, 1])])
    progress(1.0, "Done")
    named = replace(clip, name=tracks.name, unit=library.unit)
    return Lifted(
        named,
        person.first,
        pitch,
        timed(seen.scales) / body.size,
        pixels,
        points[:, TORSO].mean(1),
        np.unwrap(np.angle(left)),
        person.in_view,
        ground.up_axis,
    )


def _release_moving_feet(medoids: Medoids, poses: Floats, seen: Sighting, sigma: float) -> None:
    """A foot that the picture shows moving is not planted, whatever the matched pose's was."""
    ankles = [medoids.joints.index(leg.ankle) if leg.ankle in medoids.joints else 11 for leg in medoids.body.legs]
    places = curves.smooth(seen.points[:, ankles] + seen.travel[:, None], 2 * sigma)
    moving = curves.ease(rotations.length(curves.steps(places)) * seen.fps, 0.2, 0.45) * (seen.weights[:, ankles] > 0)
    poses[:, medoids.library.layout.columns["planted"]] *= 1 - moving
