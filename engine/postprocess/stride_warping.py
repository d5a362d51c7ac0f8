"""Stride and orientation warping: the same steps, made shorter or longer, and leaning into a curve."""

import numpy as np

from ..arrays import Floats
from ..body.poses import PoseLayout
from ..body.root_motion import RootMotion
from ..maths import curves
from ..motion import rotations

_GRAVITY = 7.5  # statures a second squared, as for a person
_LEAN, _GREATEST_LEAN = 0.7, 0.35  # the share of what would balance the turn, and radians


def warp_strides(poses: Floats, neutral: Floats, strides: Floats, stepping: Floats, layout: PoseLayout) -> Floats:
    """Scale the travel, and every joint's swing about its `neutral`, by each frame's stride.

    At a stride of 0 the body stands, or marks time as much as it is `stepping`. Foot locking then makes it exact.
    """
    warped = neutral + strides[:, None] * (poses - neutral)
    warped[:, layout.rates] = poses[:, layout.rates] * strides[:, None]
    lifts = np.maximum(np.sqrt(np.minimum(strides, 1)), stepping)[:, None]
    planted, clearances, channels = (layout.columns[name] for name in ("planted", "clearances", "channels"))
    warped[:, clearances] = poses[:, clearances] * lifts
    warped[:, planted] = np.maximum(poses[:, planted], curves.ease(lifts, 0.3, 0.1))
    warped[:, channels] = poses[:, channels]
    return warped


def lean(poses: Floats, turn_rates: Floats, layout: PoseLayout, fps: float, periodic: bool) -> Floats:
    """Tip the body about the floor, into the turning that is added to it, in radians a second."""
    body = layout.body
    assert body is not None
    velocities = curves.smooth(layout.travel(poses).steps, 0.25 * fps, periodic) * fps / body.stature
    inwards = curves.smooth(1j * velocities * turn_rates, 0.2 * fps, periodic)
    angles = _GREATEST_LEAN * np.tanh(_LEAN * np.arctan(np.abs(inwards) / _GRAVITY) / _GREATEST_LEAN)
    axes = body.ground.lift(1j * np.exp(1j * np.angle(inwards)))
    floor, tilts = body.floor * body.ground.up, rotations.to_matrix(rotations.about(axes, angles))
    tipped = set(body.carriers) - set(body.skeleton.ancestors(body.pelvis))  # a root bone stays level
    return _moved(poses, layout, sorted(tipped), tilts, floor - tilts @ floor)


def on_course(poses: Floats, sways: Floats, layout: PoseLayout) -> Floats:
    """One take's poses as seen from its steady course, from which the pelvis `sways` by (frames, 3) x, y and turn."""
    body = layout.body
    assert body is not None
    offsets, twists = sways[:, 0] + 1j * sways[:, 1], sways[:, 2]
    turns = body.ground.turn(twists)
    seen = _moved(poses, layout, list(body.carriers), turns, body.ground.lift(offsets))

    def course_of(root_motion: RootMotion) -> Floats:
        places, headings = root_motion.track()
        course = RootMotion.along(places - offsets * np.exp(1j * (headings - twists)), headings - twists)
        return np.column_stack([course.steps.real, course.steps.imag, course.spins])

    seen[:, :3] = course_of(layout.root_motion(poses))
    seen[:, layout.columns["treadmill"]] = course_of(layout.travel(poses)) - seen[:, :3]
    if body.legs:
        contacts, rates = layout.foot_contacts(poses), layout.columns["foot_travel"]
        steps = contacts.steps * np.exp(1j * (twists - curves.steps(twists) / 2))[:, None]
        seen[:, rates] = np.stack([steps.real, steps.imag, contacts.spins], -1).reshape(len(poses), -1)
        seen[:, layout.columns["foot_turns"]] = rotations.to_axes(turns[:, None] @ contacts.turns).reshape(
            len(poses), -1
        )
    return seen


def _moved(poses: Floats, layout: PoseLayout, carriers: list[int], turns: Floats, shifts: Floats) -> Floats:
    """With some carriers turned about the ground frame's origin, and then shifted."""
    poses = poses.astype(float)
    for joint in carriers:
        first = layout.columns["turns"].start + 6 * layout.turning.index(joint)
        axes = poses[:, first : first + 6]
        axes[:] = rotations.to_axes(turns @ rotations.from_axes(axes))
        first = layout.columns["translations"].start + 3 * layout.sliding.index(joint)
        poses[:, first : first + 3] = rotations.apply(turns, poses[:, first : first + 3]) + shifts
    return poses
