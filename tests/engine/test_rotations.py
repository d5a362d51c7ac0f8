from itertools import permutations

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from motionloom.motion import rotations
from motionloom.motion.ground import Ground
from motionloom.rig import bones

ORDERS = ["".join(order) for order in permutations("XYZ")]
HALF_TURNS = Rotation.from_rotvec(np.pi * np.eye(3))
A, B = (Rotation.concatenate([Rotation.random(50, random_state=seed), HALF_TURNS]) for seed in (0, 1))


def same(ours, theirs):
    return np.allclose(np.abs((ours * theirs.as_quat()).sum(-1)), 1)


def tumble():
    """Smooth, and through every gimbal lock's neighbourhood and several whole turns."""
    time = np.linspace(0, 1, 3000)[:, None]
    return Rotation.from_rotvec(20 * time * [0.6, 0.64, 0.48]) * Rotation.from_rotvec(9 * time * [0, 0, 1])


def test_algebra_matches_scipy():
    assert same(rotations.multiply(A.as_quat(), B.as_quat()), A * B)
    assert np.allclose(rotations.to_matrix(A.as_quat()), A.as_matrix())
    assert same(rotations.from_matrix(A.as_matrix()), A)
    assert np.allclose(rotations.from_axes(rotations.to_axes(A.as_matrix())), A.as_matrix())


def test_between_handles_opposite_vectors():
    start, end = np.array([[1.0, 0, 0], [0, 2, 0]]), np.array([[0, 0, 3.0], [0, -1, 0]])
    assert np.allclose(Rotation.from_quat(rotations.between(start, end)).apply(start), [[0, 0, 1], [0, -2, 0]])


@pytest.mark.parametrize("order", ORDERS)
def test_euler_matches_scipy(order):
    angles = np.random.default_rng(0).uniform(-4, 4, (20, 3))
    assert same(rotations.from_euler(angles, order), Rotation.from_euler(order, angles))
    angles[:4, 1] = np.pi / 2 * np.array([1, -1, 1 - 1e-9, 1 - 1e-5])
    truth = Rotation.from_euler(order, angles)
    assert same(rotations.from_euler(rotations.to_euler(truth.as_quat(), order), order), truth)


@pytest.mark.parametrize("order", ORDERS)
def test_euler_runs_straight_through_gimbal_lock(order):
    angles = np.linspace([0.2, 0, -0.1], [0.3, 9, 0.2], 200)
    assert np.allclose(rotations.to_euler(Rotation.from_euler(order, angles).as_quat(), order), angles)


@pytest.mark.parametrize("mode", ["QUATERNION", "AXIS_ANGLE", *ORDERS])
def test_every_rotation_mode_round_trips_without_flips(mode):
    signs = np.random.default_rng(0).choice([-1, 1], (3000, 1))
    channels = bones.to_mode(tumble().as_quat() * signs, mode)
    assert same(bones.from_mode(channels, mode), tumble())
    assert np.abs(np.diff(channels[1:], axis=0)).max() < 1.6  # a flip is 2 for a quaternion, and pi or more else


def test_heading_survives_a_wobbly_cartwheel():
    roll = np.linspace(0, 2 * np.pi, 60)
    wheel = Rotation.from_euler("YZX", np.column_stack([0.7 + 0 * roll, roll, 0.1 * np.sin(roll / 2)]))
    headings = Ground("Y").headings(wheel.as_matrix())
    assert np.abs(headings - 0.7).max() < 0.45
    assert headings[-1] == pytest.approx(0.7)
