"""The takes as lifting sees them: a few hundred moments, and how the rest differ from those.

Points are in body sizes, about the middle of the torso, on the axes right, away from the camera, and up.
"""

from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from ...body.figure import study_figure
from ...capture.tracks import BONES, TORSO, limb_joints
from ...errors import LoomError
from ...maths.neighbours import nearest, squared_distances
from ...maths.pca import fit_pca
from ...maths.quantise import quantise
from ...motion import rotations
from ...motion.kinematics import forward
from ..database import MotionDatabase

MEDOIDS, HEADINGS = 300, 20
OFFSETS = np.arange(-2, 3)  # the frames around each that are compared too
_MOST_FRAMES = 12_000
_VELOCITY, _ACCELERATION = 0.15, 0.01  # seconds, and seconds squared
_COMPONENTS = 20


def project(points: Floats, headings: Floats, pitch: float) -> Floats:
    """(..., points, 3) turned by (...) headings, on the axes of a camera that looks down by `pitch`."""
    turned = (points[..., 0] + 1j * points[..., 1]) * np.exp(1j * headings)[..., None]
    tilted = (turned.imag + 1j * points[..., 2]) * np.exp(1j * pitch)
    return np.stack([turned.real, tilted.real, tilted.imag], axis=-1)


class Medoids:
    def __init__(self, database: MotionDatabase) -> None:
        body = database.layout.body
        anatomy = study_figure(database.sample, body.ground.up_axis).anatomy if body else None
        if body is None or anatomy is None:
            raise LoomError("this model has no body with two arms and two legs. Choose one learned from a person.")
        self.database, self.body, self.anatomy = database, body, anatomy
        limbs = limb_joints(anatomy.arms, anatomy.legs)
        self.joints = [anatomy.parts.get("head", (anatomy.spine or (body.pelvis,))[-1]), *limbs]
        frames = np.arange(0, len(database), -(-len(database) // _MOST_FRAMES))
        around = self._points_around(frames)
        metric = self._metric(around)
        chosen = np.unique(nearest(quantise(metric, MEDOIDS, np.random.default_rng(0)), metric)[0])
        self.frames, self.around = frames[chosen], around[chosen]
        self.spins = database.poses[self.frames, 2].astype(float)
        owners = nearest(metric, metric[chosen])[0]
        last = np.array([take.stop - 1 for take in database.takes])[database.take_indices[self.frames]]
        nexts = self._metric(self._points_around(np.minimum(self.frames + 1, last)))
        # (to, from) mean squares. Staying is free: a medoid stands for many frames in a row.
        self.links = np.concatenate([block for _, block in squared_distances(metric[chosen], nexts)]) / len(self.joints)
        np.fill_diagonal(self.links, 0)

        # One Gaussian says how real frames differ from their medoids, and a little how they differ at all.
        rng, flat = np.random.default_rng(0), around[:, 2].reshape(len(frames), -1)
        others = np.where(rng.random(len(frames)) < 0.15, rng.permutation(len(frames)), chosen[owners])
        self.spread = fit_pca(np.vstack([offsets := flat - flat[others], -offsets]))
        scores = offsets @ self.spread.axes[:_COMPONENTS].T / self.spread.spreads[:_COMPONENTS]
        self.point_modes = self.spread.axes[:_COMPONENTS] * self.spread.spreads[:_COMPONENTS, None]
        self.pose_modes = np.linalg.lstsq(scores, database.poses[frames] - database.poses[frames[others]], rcond=None)[
            0
        ]

    @cached_property
    def lengths(self) -> Floats:
        ends = np.array(BONES).T
        return np.median(np.linalg.norm(self.around[:, 2, ends[0]] - self.around[:, 2, ends[1]], axis=-1), axis=0)

    @cached_property
    def hinges(self) -> Floats:
        """(4, 3): what the elbows and then the knees bend about, on the axes of the bones above them."""
        posture = self.database.layout.posture(self.database.poses[self.frames].astype(float))
        turns, points = forward(self.body.skeleton, posture.turns, posture.translations)
        tops, middles, ends = (np.array(self.joints)[np.add([1, 2, 7, 8], step)] for step in (0, 2, 4))
        bends = rotations.cross(points[:, middles] - points[:, tops], points[:, ends] - points[:, middles])
        return rotations.normalise(rotations.apply(rotations.transpose(turns[:, tops]), bends).sum(0))

    @cached_property
    def ankles(self) -> Floats:
        """(POINTS, legs): 1 where a point is a leg's ankle."""
        return np.equal.outer(self.joints, [leg.ankle for leg in self.body.legs]).astype(float)

    @cached_property
    def flat_feet(self) -> Floats:
        """(legs, 3, 3): how each foot is usually turned while it is planted."""
        foot_contacts = self.database.layout.foot_contacts(self.database.poses[self.frames].astype(float))
        return rotations.from_axes(
            rotations.to_axes(np.einsum("fl,flij->lij", foot_contacts.planted + 1e-6, foot_contacts.turns))
        )

    def points_of(self, poses: Floats) -> Floats:
        """(frames, POINTS, 3) at heading zero, over the spot under the pelvis."""
        posture = self.database.layout.posture(poses)
        return self.to_stage(
            forward(self.body.skeleton, posture.turns, posture.translations, self.joints)[1][:, self.joints]
        )

    def to_stage(self, points: Floats) -> Floats:
        places = self.body.ground.flatten(points)
        return np.stack([places.real, places.imag, points @ self.body.ground.up], axis=-1) / self.body.size

    def _metric(self, around: Floats) -> Floats:
        fps = self.database.fps
        velocities, accelerations = (around[:, 3] - around[:, 1]) / 2 * fps, np.diff(around[:, 1:4], 2, axis=1) * fps**2
        parts = around[:, 2], _VELOCITY * velocities, _ACCELERATION * accelerations
        return np.hstack([part.reshape(len(around), -1) for part in parts])

    def _points_around(self, frames: Ints) -> Floats:
        database = self.database
        ends = np.array([(take.start, take.stop - 1) for take in database.takes])[database.take_indices[frames]]
        needed, rows = np.unique(np.clip(frames[:, None] + OFFSETS, ends[:, :1], ends[:, 1:]), return_inverse=True)
        points = self.points_of(database.poses[needed].astype(float))
        return (points - points[:, TORSO].mean(1, keepdims=True))[rows.reshape(len(frames), -1)]
