"""Joining pieces of motion so that position and velocity match at every seam."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..motion.poses import PoseLayout

_SHORTEST_BLEND_SECONDS, _LONGEST_BLEND_SECONDS = 0.25, 0.6  # to either side of a seam
_BLEND_SECONDS_PER_SIZE = 3.0
_CONTACT_BLEND_SECONDS = 0.12  # a foot is down or it is not, so contacts change over quickly
_VELOCITY_BLEND_SECONDS = 0.2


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


def join(pieces: list[Piece], layout: PoseLayout, fps: float, periodic: bool = False) -> Floats:
    """One table of poses. Each seam's mismatch is shared between its two sides, and fades away on both.

    Nothing is cross-faded, so each side keeps all of its own detail. `periodic` also joins the end to the
    start, and leaves off the last frame, which is the first again.
    """
    poses = np.concatenate([piece.poses[1:-2] for piece in pieces] + [pieces[-1].poses[-2:-1]])
    poses = poses[:-1] if periodic else poses
    following = pieces[1:] + pieces[:1] if periodic else pieces[1:]
    seam = 0
    for before, after in zip(pieces, following, strict=False):
        seam += before.frames
        mismatch = float(np.linalg.norm(after.entry - before.exit))
        seconds = min(
            _SHORTEST_BLEND_SECONDS + _BLEND_SECONDS_PER_SIZE * mismatch / 2, _LONGEST_BLEND_SECONDS
        )
        reach = int(np.ceil(seconds * fps))
        offsets = np.arange(-reach, reach + 1)

        jump = after.poses[1] - before.poses[-2]
        kink = (after.poses[2] - after.poses[0] - before.poses[-1] + before.poses[-3]) / 2
        kink[: layout.contacts.stop] = 0  # these columns are velocities already, or flags
        change = np.outer(_jump_shares(offsets, seconds * fps), jump)
        change += np.outer(_kink_shares(offsets, _VELOCITY_BLEND_SECONDS * fps), kink)
        contact_shares = _jump_shares(offsets, _CONTACT_BLEND_SECONDS * fps)
        change[:, layout.contacts] = np.outer(contact_shares, jump[layout.contacts])

        frames = seam + offsets
        if periodic:
            np.add.at(poses, frames % len(poses), change)  # a short loop meets the same frame twice
        else:
            inside = (frames >= 0) & (frames < len(poses))
            poses[frames[inside]] += change[inside]
    return poses


def _jump_shares(offsets: Floats, reach: float) -> Floats:
    """What turns a unit step at offset 0 into one smooth rise from -reach to reach."""
    t = np.clip((offsets / reach + 1) / 2, 0, 1)
    return t * t * (3 - 2 * t) - (offsets >= 0)


def _kink_shares(offsets: Floats, reach: float) -> Floats:
    """What spreads a unit change of velocity at offset 0 evenly from -reach to reach."""
    return np.maximum(reach - np.abs(offsets), 0) ** 2 / (4 * reach)
