"""What the takes tell of their set: ground that was not level, and things that were sat, leant or climbed on."""

import numpy as np

from ..arrays import Flags, Floats
from ..body.body import Body
from ..body.character import Character
from ..body.foot_contacts import foot_clearances
from ..body.poses import PoseParts
from ..maths import curves
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.kinematics import world_transforms
from ..postprocess.staging.feet import Feet
from ..postprocess.staging.levelling import is_uneven, level
from ..reporting import Routine, notice

# Lengths are in statures.
_ON_THE_FLOOR = 0.13  # a joint lies this deep in the flesh
_OFF_BALANCE = 0.1
_SUPPORT_SECONDS = (
    0.45  # what touches the floor within this of a moment may hold the body up then, as in a run or a leap
)
_LEAST_SECONDS, _MARGIN_SECONDS = 0.8, 0.5  # a shorter loss of balance is a movement; sitting down is part of sitting
_ROOTED, _SEATED = (
    0.07,
    0.5,
)  # how far the hips of one who keeps to a spot stray, and how high those of one who sits are
_WAYS = np.exp(2j * np.pi * np.arange(12) / 12)


def on_level_ground(body: Body, clip: Clip, seen: PoseParts) -> Clip:
    """The take itself, unless its performer walks on uneven ground."""
    if not body.legs:
        return clip
    if not is_uneven(foot_clearances(body, seen[2]).min((1, 2)), seen[0].track()[0], body.stature, clip.fps):
        return clip
    notice(Routine(f"{clip.name} was recorded on uneven ground, and was learned as if that were level."))
    return level(Feet(Character.of(clip, body.ground.up_axis), clip))


def held_up(body: Body, seen: PoseParts, fps: float) -> Flags:
    """The frames in which something other than the floor must bear the body, whose weight is not over its contacts."""
    ground, (places, headings), points = body.ground, seen[0].track(), seen[2][:, sorted(body.watched)]
    flat = (places[:, None] + ground.flatten(points) * np.exp(1j * headings)[:, None]) / body.stature
    weight = (places + 0.5 * ground.flatten(seen[2][:, body.landmarks].mean(1)) * np.exp(1j * headings)) / body.stature
    down, outside = points @ ground.up < body.floor + _ON_THE_FLOOR * body.stature, np.full(len(places), -np.inf)
    down[:, np.isin(sorted(body.watched), body.carriers) & (np.array(sorted(body.watched)) != body.pelvis)] = False
    touching = down.any(0)
    for way in _WAYS.conj():  # outside a convex hull is beyond its farthest point in some direction
        farthest = np.where(down[:, touching], (flat[:, touching] * way).real, -np.inf).max(1, initial=-np.inf)
        outside = np.maximum(outside, (weight * way).real - curves.dilate(farthest, round(_SUPPORT_SECONDS * fps)))
    reach = round(_LEAST_SECONDS * fps / 2)
    lasting = ~curves.dilate(outside < _OFF_BALANCE, reach)
    return curves.dilate(lasting, reach + round((_SUPPORT_SECONDS + _MARGIN_SECONDS) * fps))


def find_scenery(body: Body, clips: list[Clip], held: list[Flags]) -> tuple[Flags, Floats] | None:
    """The frames that are tied to a place, and every frame's place and heading as three columns. None with no such."""
    tracks, rooted, seated = [], [], []
    for clip in clips:
        turns, points = (each[:, body.pelvis] for each in world_transforms(clip, [body.pelvis]))
        tracks.append(body.track(turns, points))
        rooted.append(np.quantile(rotations.length(points - points.mean(0)), 0.95) < _ROOTED * body.stature)
        seated.append(rooted[-1] and (points @ body.ground.up).mean() - body.floor < _SEATED * body.stature)
    held = [own | (all(rooted) or sits) for own, sits in zip(held, seated, strict=True)]
    if not (tied := [index for index, own in enumerate(held) if own.any()]):
        return None
    # A take that never leaves its seat does not show where that stands among the others, so all share the first.
    first = min(tied, key=lambda index: held[index].all())
    places, headings = (each[held[first]] for each in tracks[first])
    middle = int(np.abs(places - np.median(places.real) - 1j * np.median(places.imag)).argmin())
    seat = (places.mean(), headings.mean()) if held[first].all() else (places[middle], headings[middle])
    for index in (index for index in tied if index != first and held[index].all()):
        own, facing = tracks[index]
        turn = seat[1] - facing.mean()
        tracks[index] = seat[0] + (own - own.mean()) * np.exp(1j * turn), facing + turn
    spots = np.concatenate([np.column_stack([own.real, own.imag, facing]) for own, facing in tracks])
    return np.concatenate(held), spots.astype(np.float32)
