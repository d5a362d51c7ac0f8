"""Inertialization: joining pieces of motion so that position and velocity match at every seam."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..body.features import FeatureSpace
from ..body.poses import PoseLayout
from ..maths import curves

_BLEND_SECONDS = (0.17, 0.8)  # the least and the most, to either side of a seam
_CONTACT_BLEND_SECONDS = 0.12  # a foot is down or it is not, so contacts change over quickly
_CARRY_ON_SECONDS = 0.4
_ADDED_ACCELERATION = 0.17  # what a blend may add, as a share of the performer's mean


@dataclass(frozen=True, eq=False)
class Piece:
    """A stretch of poses. Its last frame and the next piece's first are the same instant."""

    poses: Floats  # (frames + 3, width): one frame more at each end shows the velocity there
    entry: Floats  # its features at the first frame
    exit: Floats  # and at the last
    state: int  # the grammar's, once it has been played

    @property
    def frames(self) -> int:
        return len(self.poses) - 3


@dataclass(frozen=True, eq=False)
class Blending:
    """How one performer's pieces are blended. A lively one can hide a seam quickly; a calm one needs time."""

    layout: PoseLayout
    space: FeatureSpace
    fps: float
    acceleration: float  # the performer's mean, in sizes a second squared

    def reaches(self, before: Floats, after: Floats) -> tuple[float, float]:
        """The frames, to either side, over which to hide the jump and the kink between two features."""
        allowed = _ADDED_ACCELERATION * self.acceleration
        jump = np.linalg.norm(self.space.configuration(after - before))
        kink = np.linalg.norm(self.space.derivative(after - before))
        seconds = np.clip([np.sqrt(1.5 * jump / allowed), kink / (2 * allowed)], *_BLEND_SECONDS)
        return float(seconds[0] * self.fps), float(seconds.min() * self.fps)


def join(pieces: list[Piece], blending: Blending | None, periodic: bool = False) -> Floats:
    """One table of poses. Each seam's mismatch is shared between its two sides, and fades away on both.

    Nothing is cross-faded, so each side keeps all of its own detail. `periodic` also joins the end to the
    start, and leaves off the last frame, which is the first again.
    """
    poses = np.concatenate([piece.poses[1:-2] for piece in pieces] + [pieces[-1].poses[-2:-1]])
    poses = poses[:-1] if periodic else poses
    if blending is None:
        return poses
    following = pieces[1:] + pieces[:1] if periodic else pieces[1:]
    layout, seam = blending.layout, 0
    for before, after in zip(pieces, following, strict=False):
        seam += before.frames
        jump_reach, kink_reach = blending.reaches(before.exit, after.entry)
        reach = int(np.ceil(jump_reach))
        offsets = np.arange(-reach, reach + 1)

        jump = after.poses[1] - before.poses[-2]
        kink = (after.poses[2] - after.poses[0] - before.poses[-1] + before.poses[-3]) / 2
        kink[: layout.contacts.stop] = 0  # these columns are velocities already, or flags
        change = np.outer(_jump_shares(offsets, jump_reach), jump)
        change += np.outer(_kink_shares(offsets, kink_reach), kink)
        contact_shares = _jump_shares(offsets, _CONTACT_BLEND_SECONDS * blending.fps)
        change[:, layout.contacts] = np.outer(contact_shares, jump[layout.contacts])
        change[:, layout.lids] = np.outer(contact_shares, jump[layout.lids])  # a long fade would spoil the next blink

        frames = seam + offsets
        if periodic:
            np.add.at(poses, frames % len(poses), change)  # a short loop meets the same frame twice
        else:
            inside = (frames >= 0) & (frames < len(poses))
            poses[frames[inside]] += change[inside]
    return poses


def carry_on(planned: Floats, poses: Floats, layout: PoseLayout, fps: float) -> Floats:
    """Go over from the rest of an earlier plan to new poses for the same frames, and then some more.

    What came before has been seen, so the mismatch cannot be shared with it as at a seam.
    """
    frames = np.arange(1, len(planned) + 1)[:, None]
    kept = curves.ease(frames, min(_CARRY_ON_SECONDS * fps, len(planned) + 1), 0).repeat(poses.shape[1], 1)
    kept[:, layout.contacts] = curves.ease(frames, min(2 * _CONTACT_BLEND_SECONDS * fps, len(planned) + 1), 0)
    return np.concatenate([kept * planned + (1 - kept) * poses[: len(planned)], poses[len(planned) :]])


def _jump_shares(offsets: Floats, reach: float) -> Floats:
    """What turns a unit step at offset 0 into one smooth rise from -reach to reach."""
    t = np.clip((offsets / reach + 1) / 2, 0, 1)
    return t * t * (3 - 2 * t) - (offsets >= 0)


def _kink_shares(offsets: Floats, reach: float) -> Floats:
    """What spreads a unit change of velocity at offset 0 evenly from -reach to reach."""
    return np.maximum(reach - np.abs(offsets), 0) ** 2 / (4 * reach)
