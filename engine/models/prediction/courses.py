"""Courses: tables of poses whose travel columns hold the place and heading reached since one chosen frame.

Unlike steps, they can be averaged: the mean of two turning walks is where they get to on average.
"""

import numpy as np

from ...arrays import Floats
from ...body.poses import PoseLayout
from ...body.root_motion import RootMotion


def to_courses(layout: PoseLayout, poses: Floats, now: int) -> Floats:
    """Turn (..., frames, width) poses into courses from the row `now`, in place."""
    if layout.body:
        spins = poses[..., 2]
        headings = np.cumsum(spins, axis=-1)
        headings -= headings[..., now, None]
        places = np.cumsum((poses[..., 0] + 1j * poses[..., 1]) * np.exp(1j * (headings - spins / 2)), axis=-1)
        places -= places[..., now, None]
        poses[..., 0], poses[..., 1], poses[..., 2] = places.real, places.imag, headings
    return poses


def from_course(layout: PoseLayout, course: Floats) -> Floats:
    """Turn one course back into poses, in place."""
    if layout.body:
        root_motion = RootMotion.along(course[:, 0] + 1j * course[:, 1], course[:, 2])
        course[:, 0], course[:, 1], course[:, 2] = root_motion.steps.real, root_motion.steps.imag, root_motion.spins
    return course


def at_speeds(courses: Floats, now: int, speeds: Floats, ahead: int) -> Floats:
    """(courses, now + 1 + ahead, width): each played at its own speed from the row `now` on."""
    offsets = np.arange(-now, ahead + 1)
    times = now + offsets * np.where(offsets > 0, speeds[:, None], 1)
    rows, table = times.astype(int), courses.reshape(-1, courses.shape[-1])
    shares = (times - rows).astype(courses.dtype)
    pairs = table.take((rows + courses.shape[1] * np.arange(len(rows))[:, None])[..., None] + [0, 1], 0)
    return (np.stack([1 - shares, shares], -1)[:, :, None] @ pairs)[:, :, 0]


def faded(layout: PoseLayout, change: Floats, shares: Floats, now: int) -> Floats:
    """A share of each row of a change to a course. Travel fades by its steps, since ground once covered stays so."""
    travel = layout.columns["travel"]
    covered = np.cumsum(shares[:, None] * np.diff(change[:, travel], axis=0, prepend=0), axis=0)
    change = change * shares[:, None]
    change[:, travel] = covered - covered[now]
    return change
