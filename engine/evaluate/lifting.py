"""Lifting a take's own projection, stage by stage (Ramanan and Forsyth 2003, figure 4)."""

import numpy as np

from ..arrays import Floats
from ..body.figure import study_figure
from ..capture.tracks import TORSO, Person, Tracks, limb_joints
from ..models.gestures.thinning import PERSON_CENTIMETRES
from ..models.lifting.lifter import Lifted
from ..models.lifting.medoids import project
from ..motion.clip import Clip
from ..motion.ground import Ground, nearest_axis
from ..motion.kinematics import world_points

_STILL = 8.0  # centimetres a second


def key_points(clip: Clip) -> Floats:
    """(frames, POINTS, 3) in centimetres on a person, on the axes of a level camera with +X to its right."""
    figure = study_figure(clip)
    assert figure.anatomy is not None
    limbs = limb_joints(figure.anatomy.arms, figure.anatomy.legs)
    points, ground = world_points(clip)[:, [figure.anatomy.parts["head"], *limbs]], Ground(nearest_axis(figure.up))
    places = ground.flatten(points) / ground.flatten(ground.sideways)
    return np.stack([places.real, places.imag, points @ ground.up], axis=-1) * PERSON_CENTIMETRES / figure.size


def film(take: Clip, azimuth: float, noise: float, seed: int = 0, tilt: float = 0.0) -> tuple[Tracks, Floats]:
    """The take as tracks, with `noise` in centimetres, and its true points on that camera's axes, were it level."""
    truth = project(key_points(take), np.full(len(take), azimuth), 0)
    shown = project(truth, np.zeros(len(take)), tilt)[..., ::2]
    seen = 4 * (shown + noise * np.random.default_rng(seed).standard_normal(shown.shape)) * [1, -1]
    person = Person(0, np.concatenate([seen, np.ones((*seen.shape[:2], 1))], axis=-1))
    return Tracks(take.fps, len(take), (person,), name=take.name), truth


def score(lifted: Lifted, truth: Floats) -> tuple[float, float]:
    """The limbs' mean error about the torso's middle, at the best one scale; and the share of frames facing wrongly."""
    ours, theirs = (each[:, 1:] - each[:, TORSO].mean(1, keepdims=True) for each in (key_points(lifted.clip), truth))
    lefts = [(each[:, 0] + each[:, 6] - each[:, 1] - each[:, 7]) @ [1, 1j, 0] for each in (ours, theirs)]
    errors = np.linalg.norm(ours * (ours * theirs).sum() / (ours**2).sum() - theirs, axis=-1)
    return float(errors.mean()), float(((lefts[0] * lefts[1].conj()).real < 0).mean())


def sliding(lifted: Lifted, truth: Floats) -> float:
    """Centimetres a second that the lifted ankles move over the ground, while the true ones are all but still."""
    ours, theirs = (
        np.linalg.norm(np.diff(each[:, -2:, :2], axis=0), axis=-1) for each in (key_points(lifted.clip), truth)
    )
    return float(ours[theirs * lifted.clip.fps < _STILL].mean() * lifted.clip.fps)
