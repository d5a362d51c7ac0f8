"""From one person's 2D track to a finished clip."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...errors import blaming
from ...finish.finishing import finish
from ...finish.steering import Route, Steering
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.footing import foot_clearances
from ...motion.ground import Placement
from ...motion.kinematics import forward
from ...motion.labels import Label
from ...motion.tracks import TORSO, Tracks
from ...reporting import Progress
from ...sequence import curves
from ..settings import LiftSettings
from .inference import ARMS, LEGS, find_camera, match_each, match_together, swapped
from .medoids import Medoids, project
from .particles import refine
from .sighting import Sighting

_SMOOTHING_SECONDS, _TRUST = 0.045, 0.85
_DEPTH = 0.7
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
        seen, pitch = find_camera(medoids, Sighting.of(person, tracks.fps, library.fps, medoids.lengths))
    stage, sigma = LiftSettings.STAGES.index(settings.stage), _SMOOTHING_SECONDS * library.fps
    chosen, headings = match_together(medoids, seen, pitch, progress) if stage else match_each(medoids, seen, pitch)
    poses = library.poses[medoids.frames[chosen]].astype(float)
    seen = _sides_as_matched(seen, project(medoids.around[chosen, 2], headings, pitch)[..., ::2])
    if stage >= 3:
        smoothed = curves.smooth(headings, 2 * sigma)
        poses, headings = refine(medoids, seen, pitch, chosen, smoothed, np.random.default_rng(settings.seed), progress)
    if stage >= 2:
        poses, headings = curves.smooth(poses, sigma), curves.smooth(headings, 1.5 * sigma)
    if stage >= 4:
        poses = _aimed(medoids, poses, headings, pitch, seen, sigma)

    progress(0.9, "Planting the feet")
    torsos = project(medoids.points_of(poses)[:, TORSO].mean(1, keepdims=True), headings, 0)[:, 0]
    across = curves.smooth(np.cumsum(curves.steps(seen.middles[:, 0]) / seen.scales) - torsos[:, 0], sigma) * body.size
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


def _sides_as_matched(seen: Sighting, shown: Floats) -> Sighting:
    """Left and right the other way round, wherever the match is much better so."""
    offsets, weights = seen.offsets.copy(), seen.weights.copy()
    for limbs in (ARMS, LEGS):
        own, other = (
            (seen.weights[:, limbs] * ((seen.points[:, limbs] - shown[:, order]) ** 2).sum(-1)).sum(1)
            for order in (limbs, swapped(limbs))
        )
        rows = np.flatnonzero(other + 0.02 < 0.5 * own)[:, None]
        offsets[rows, limbs], weights[rows, limbs] = (
            seen.offsets[rows, swapped(limbs)],
            seen.weights[rows, swapped(limbs)],
        )
    return replace(seen, offsets=offsets, weights=weights)


def _aimed(medoids: Medoids, poses: Floats, headings: Floats, pitch: float, seen: Sighting, sigma: float) -> Floats:
    """Point each limb's bones as the picture shows them. Only their depth stays borrowed from the takes."""
    layout, body, ground = medoids.library.layout, medoids.body, medoids.body.ground
    own, posture, poses = medoids.points_of(poses), layout.posture(poses), poses.copy()
    shown = project(own - own[:, TORSO].mean(1, keepdims=True), headings, pitch)
    misses, trust = np.zeros(shown.shape), _TRUST * curves.smooth(seen.weights, sigma)[..., None]
    misses[..., ::2] = trust * curves.smooth((seen.points - shown[..., ::2]) * (seen.weights > 0)[..., None], sigma)
    misses[..., 1] = _foreshortening(shown, misses, sigma)
    wanted = own + project(project(misses, 0 * headings, -pitch), -headings, 0)
    wanted = ground.lift(wanted[..., 0] + 1j * wanted[..., 1]) + wanted[..., 2:] * ground.up
    before = forward(body.skeleton, posture.turns, posture.translations)[1]
    for starts in ([1, 2, 7, 8], [3, 4, 9, 10]):
        turns, points = forward(body.skeleton, posture.turns, posture.translations)
        joints, ends = ([medoids.joints[start + step] for start in starts] for step in (0, 2))
        swings = rotations.between(
            points[:, ends] - points[:, joints], wanted[:, np.add(starts, 2)] - wanted[:, starts]
        )
        above = turns[:, [body.skeleton.parents[joint] for joint in joints]]
        posture.turns[:, joints] = rotations.transpose(above) @ rotations.to_matrix(swings) @ turns[:, joints]
    poses[:, layout.columns["turns"]] = np.where(
        np.repeat(np.isin(layout.turning, body.carriers), 6),
        poses[:, layout.columns["turns"]],
        rotations.to_axes(posture.turns[:, layout.turning]).reshape(len(poses), -1),
    )
    if body.legs:  # a foot that the picture shows lifted, or moving, is not planted
        points = forward(body.skeleton, posture.turns, posture.translations)[1]
        rises = foot_clearances(body, points).min(-1) - foot_clearances(body, before).min(-1)
        lifts = np.maximum(rises - rises.min(1, keepdims=True) - 0.02 * body.size, 0)
        ankles = [medoids.joints.index(leg.ankle) if leg.ankle in medoids.joints else 11 for leg in body.legs]
        places = curves.smooth(seen.offsets[:, ankles] + seen.middles[:, None], 2 * sigma) / seen.scales[:, None, None]
        moving = curves.ease(rotations.length(curves.steps(places)) * seen.fps, 0.2, 0.45) * (
            seen.weights[:, ankles] > 0
        )
        poses[:, layout.columns["clearances"]] += lifts
        poses[:, layout.columns["planted"]] *= (1 - moving) * curves.ease(lifts / body.size, 0.05, 0.01)
    return poses


def _foreshortening(shown: Floats, misses: Floats, sigma: float) -> Floats:
    """Changes of depth that keep the limbs' lengths: a bone that looks short points along the view."""
    depths = np.zeros(shown.shape[:2])
    for starts in np.array([[1, 2, 7, 8], [3, 4, 9, 10]]):
        bones, changes = (each[:, starts + 2] - each[:, starts] for each in (shown, misses))
        lengths, flat = rotations.length(bones), rotations.length((bones + changes)[..., ::2])
        kept = np.sign(curves.smooth(bones[..., 1], 4 * sigma)) * np.sqrt(np.maximum(lengths**2 - flat**2, 0))
        # Near the picture's plane, a little noise would be a lot of depth.
        sure = _DEPTH * curves.ease(np.abs(flat - rotations.length(bones[..., ::2])) / lengths, 0.08, 0.3)
        depths[:, starts + 2] = depths[:, starts] + curves.smooth(sure * (kept - bones[..., 1]), 2 * sigma)
    return depths
