"""From one person's 2D track to a finished clip."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Complexes, Floats
from ...body.root_motion import RootMotion
from ...capture.markers import as_given
from ...capture.tracks import TORSO, Tracks
from ...errors import blaming
from ...maths import curves
from ...motion.clip import Clip
from ...motion.ground import Placement
from ...motion.kinematics import forward
from ...motion.labels import Label
from ...postprocess.pipeline import postprocess
from ...reporting import Progress, part_of
from ..settings import LiftSettings
from .depth import PosePrior, solve_depth
from .inference import find_camera, match_each, match_together
from .medoids import Medoids, project
from .observations import Observations
from .particles import refine
from .posing import pose_along
from .sides import mend_sides

_SMOOTHING_SECONDS = 0.045
_ALIKE, _UNLIKE = 0.07, 0.11  # sizes between the seen points and their match's, as a root mean square
_FACINGS = ("facing front", "facing right", "facing back", "facing left")  # as the picture shows it


@dataclass(frozen=True, eq=False)
class Lifted:
    """A person's motion in 3D as `clip`, with the camera that saw it.

    The camera is orthographic, and looks along the ground with +X to its right. Arrays are (frames, ...).
    """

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
    database, body, person = medoids.database, medoids.body, tracks.person(settings.person)
    progress(0.0, "Finding the camera")
    with blaming(f"{tracks.name}, person {settings.person}"):
        seen, pitch = find_camera(
            medoids, Observations.of(person, tracks.fps, database.fps, medoids.lengths), settings.tilt
        )
    poses, headings, familiarity = _find_poses(medoids, seen, pitch, settings, progress)

    progress(0.9, "Planting the feet")
    root_motion = RootMotion.along(_places(medoids, poses, headings, seen, familiarity), headings)
    poses[:, :3] = np.column_stack([root_motion.steps.real, root_motion.steps.imag, root_motion.spins])
    times = np.arange(len(person.points)) * database.fps / tracks.fps
    right = complex(body.ground.flatten(body.ground.sideways))
    clip = postprocess(
        database.layout.retime(poses, times),
        database.layout,
        tracks.fps,
        Placement(heading=float(headings[0] + np.angle(right))),
        plant_feet=settings.plant_feet and settings.stage == "finished",
        known_root_motion=True,
    )
    points = forward(body.skeleton, clip.rotations, clip.translations, medoids.joints)[1][:, medoids.joints]
    left = body.ground.flatten(points[:, 7] + points[:, 1] - points[:, 8] - points[:, 2]) / right
    progress(1.0, "Done")
    return Lifted(
        clip=replace(as_given(clip), name=tracks.name, unit=database.unit),
        first=person.first,
        pitch=pitch,
        scales=curves.sample(seen.scales, times) / body.size,
        pixels=curves.sample(seen.middles, times) * [1, -1],
        middles=points[:, TORSO].mean(1),
        facings=np.unwrap(np.angle(left)),
        in_view=person.in_view,
        up_axis=body.ground.up_axis,
    )


def _find_poses(
    medoids: Medoids, seen: Observations, pitch: float, settings: LiftSettings, progress: Progress
) -> tuple[Floats, Floats, Floats]:
    """By the stages up to the chosen one: each frame's pose, its heading, and how like its match it is, up to 1."""
    stages, sigma = LiftSettings.STAGES[: LiftSettings.STAGES.index(settings.stage) + 1], _SMOOTHING_SECONDS * seen.fps
    if "together" in stages:
        chosen, headings = match_together(medoids, seen, pitch, part_of(progress, 0.1, 0.4))
    else:
        chosen, headings = match_each(medoids, seen, pitch)
    poses = medoids.database.poses[medoids.frames[chosen]].astype(float)
    seen = mend_sides(seen, shown := project(medoids.around[chosen, 2], headings, pitch)[..., ::2])
    squares = (seen.weights * ((seen.points - shown) ** 2).sum(-1)).sum(1) / np.maximum(seen.weights.sum(1), 1)
    familiarity = curves.ease(np.sqrt(curves.smooth(squares, 10 * sigma)), _UNLIKE, _ALIKE) * seen.weights.any(1)
    if "particles" in stages:
        rng, steady = np.random.default_rng(settings.seed), curves.smooth(headings, 2 * sigma)
        poses, headings = refine(medoids, seen, pitch, chosen, steady, rng, part_of(progress, 0.4, 0.6))
    if "smoothed" in stages:
        poses, headings = curves.smooth(poses, sigma), curves.smooth(headings, 1.5 * sigma)
    if "finished" in stages:
        points = medoids.points_of(poses)[:, 1:]
        points, headings = solve_depth(PosePrior(medoids), seen, pitch, points, headings, part_of(progress, 0.6, 0.9))
        poses = pose_along(medoids, poses, points, seen)
    return poses, headings, familiarity


def _places(medoids: Medoids, poses: Floats, headings: Floats, seen: Observations, familiarity: Floats) -> Complexes:
    """Across, as pictured. In depth, by the steps of the matches that fit well, or else by the planted feet."""
    layout, size, sigma = medoids.database.layout, medoids.body.size, _SMOOTHING_SECONDS * seen.fps
    points = project(medoids.points_of(poses), headings, 0) * size
    across = curves.smooth(seen.root_motion[:, 0] * size - points[:, TORSO, 0].mean(1), sigma)
    steps = (layout.root_motion(poses).steps * np.exp(1j * headings)).imag * familiarity
    planted = poses[:, layout.columns["planted"]].clip(0, 1) @ medoids.ankles.T
    planted *= np.maximum(seen.stillness, 1 - familiarity[:, None])
    slips = (steps[:, None] + curves.steps(points[..., 1])) * planted / np.maximum(planted.sum(1, keepdims=True), 1)
    return across + 1j * np.cumsum(curves.smooth(steps - slips.sum(1), sigma))
