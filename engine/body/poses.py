"""Clips as tables of pose vectors, which models can cut, add, average and join with plain arithmetic.

Place and heading are taken out and kept as steps. Rotations are kept as two axes, which have no sign and no
wrap-around. Joints that never move take no columns.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Complexes, Floats, Ints
from ..maths import curves
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.extra_channels import scaled_bones
from ..motion.kinematics import world_transforms
from .body import Body
from .foot_contacts import FootContacts, foot_clearances, measure_contacts
from .root_motion import RootMotion

_LEG_FREEDOM = 0.35
PoseParts = tuple[RootMotion, Floats, Floats]


@dataclass(frozen=True, eq=False)
class Posture:
    """Local transforms of a body that stands at the origin, at heading zero, in every frame."""

    turns: Floats  # (frames, joints, 3, 3)
    translations: Floats  # (frames, joints, 3)


@dataclass(frozen=True, eq=False)
class PoseLayout:
    body: Body | None
    turning: tuple[int, ...]  # the joints whose rotation takes columns
    sliding: tuple[int, ...]  # the joints whose translation does
    still_rotations: Floats  # (joints, 4), for the others
    still_translations: Floats  # (joints, 3)
    channel_names: tuple[str, ...]
    channel_ranges: Floats  # (2, channels): the least and greatest values seen
    channel_speeds: Floats | None = None  # the greatest seen, a second: each channel's, and then that of all together
    least_clearances: Floats | None = None  # (legs, foot points): the lowest that each goes in the takes
    has_treadmill: bool = False  # there are columns for the root motion that clips on the spot lack
    stretch_ranges: Floats | None = None  # (2, stretching, 3): the least and greatest translations of those joints

    @cached_property
    def columns(self) -> dict[str, slice]:
        legs = len(self.body.legs) if self.body else 0
        widths = {
            "travel": 3 if self.body else 0,
            "treadmill": 3 * self.has_treadmill,
            "foot_travel": 3 * legs,
            "planted": legs,
            "clearances": legs,
            "foot_turns": 6 * legs,
            "turns": 6 * len(self.turning),
            "translations": 3 * len(self.sliding),
            "channels": len(self.channel_names),
        }
        ends = np.cumsum(list(widths.values())).tolist()
        return {name: slice(end - widths[name], end) for name, end in zip(widths, ends, strict=True)}

    @property
    def width(self) -> int:
        return self.columns["channels"].stop

    @property
    def rates(self) -> slice:
        """The columns that hold a change since the last frame, and so scale with the frame's length."""
        return slice(0, self.columns["foot_travel"].stop)

    @property
    def contacts(self) -> slice:
        """The columns that say how the feet meet the floor."""
        return slice(self.columns["foot_travel"].start, self.columns["clearances"].stop)

    @cached_property
    def stretching(self) -> list[int]:
        """The joints that slide because a bone above them is scaled. They must keep to that scale's range."""
        if self.body is None or not (scaled := scaled_bones(self.channel_names)):
            return []
        skeleton, joints = self.body.skeleton, sorted(set(self.sliding) - set(self.body.carriers))
        return [joint for joint in joints if scaled & {skeleton.names[above] for above in skeleton.ancestors(joint)}]

    @cached_property
    def lids(self) -> Ints:
        """The columns that blink."""
        return self.columns["channels"].start + np.flatnonzero(["blink" in name.lower() for name in self.channel_names])

    @cached_property
    def animated(self) -> Ints:
        """The joints that a result turns: those that the takes turn, and the legs'."""
        legs = [joint for leg in self.body.legs for joint in (leg.hip, leg.knee, leg.ankle)] if self.body else []
        return np.array(sorted(joint for joint in {*self.turning, *legs} if joint < len(self.still_rotations)), int)

    @cached_property
    def freedom(self) -> Floats:
        """How freely each column may be varied, from 0 to 1.

        The contacts and the toes are fixed by the floor. The legs and what carries them vary little, since
        foot planting would only have to undo it. A blink must close as far as it did.
        """
        freedom = np.ones(self.width)
        freedom[self.lids] = 0
        if self.body and self.body.legs:
            joints = np.ones(len(self.body.skeleton.point_parents))
            for leg in self.body.legs:
                joints[self.body.skeleton.ancestors(leg.ankle)] = _LEG_FREEDOM
                joints[list(leg.foot)] = 0
            freedom[: self.columns["foot_turns"].stop] = 0
            freedom[self.columns["travel"]] = _LEG_FREEDOM
            freedom[self.columns["turns"]] = np.repeat(joints[list(self.turning)], 6)
            freedom[self.columns["translations"]] = np.repeat(joints[list(self.sliding)], 3)
        return freedom

    @cached_property
    def _still_turns(self) -> Floats:
        return rotations.to_matrix(self.still_rotations)

    def encode(
        self,
        clip: Clip,
        seen: PoseParts | None = None,
        contacts: bool = True,
        travel: RootMotion | None = None,
        pace: float = 0.0,
    ) -> Floats:
        """(frames, width). `seen` saves working out `in_ground_frame` again, and no `contacts` leaves those at 0.

        `travel` is the root motion over the floor, where that is not the clip's own. `pace` is a gait's steady speed.
        """
        poses = np.zeros((len(clip), self.width))
        poses[:, self.columns["channels"]] = clip.channels
        if (body := self.body) is None:
            return poses
        root_motion, seen_turns, seen_points = seen or in_ground_frame(body, clip)
        turns, translations = rotations.to_matrix(clip.rotations), clip.translations.copy()
        turns[:, body.carriers] = seen_turns[:, body.carriers]
        translations[:, body.carriers] = seen_points[:, body.carriers]
        parts = {
            "travel": _rate_columns(root_motion.steps, root_motion.spins),
            "turns": rotations.to_axes(turns[:, self.turning]),
            "translations": translations[:, self.sliding],
        }
        if body.legs:
            parts["clearances"] = foot_clearances(body, seen_points).min(-1)
            parts["foot_turns"] = rotations.to_axes(seen_turns[:, body.all_legs.soles])
        if travel:
            parts["treadmill"] = _rate_columns(travel.steps, travel.spins) - parts["travel"]
        for name, values in parts.items():
            poses[:, self.columns[name]] = values.reshape(len(clip), -1)
        if body.legs and contacts:
            self.set_contacts(
                poses, *measure_contacts(body, travel or root_motion, seen_turns, seen_points, clip.fps, pace)
            )
        return poses

    def set_contacts(self, poses: Floats, steps: Complexes, spins: Floats, planted: Floats) -> None:
        poses[:, self.columns["foot_travel"]] = _rate_columns(steps, spins).reshape(len(poses), -1)
        poses[:, self.columns["planted"]] = planted

    def retime(self, poses: Floats, times: Floats, periodic: bool = False) -> Floats:
        """The poses at rising, fractional frame times."""
        retimed = curves.sample(poses, times, periodic)
        if ((spans := curves.steps(times)) == 1).all():
            return retimed
        rates = curves.sample(poses[:, self.rates], times + (1 - spans) / 2, periodic)
        retimed[:, self.rates] = rates * spans[:, None]
        return retimed

    def root_motion(self, poses: Floats) -> RootMotion:
        return RootMotion(poses[:, 0] + 1j * poses[:, 1], poses[:, 2])

    def treadmill(self, poses: Floats) -> RootMotion:
        """What must be added to the root motion for the feet to hold on a floor that is still."""
        rates = poses[:, self.columns["treadmill"]] if self.has_treadmill else np.zeros((len(poses), 3))
        return self.root_motion(rates)

    def travel(self, poses: Floats) -> RootMotion:
        """The root motion over the floor."""
        return self.root_motion(poses) + self.treadmill(poses)

    def foot_contacts(self, poses: Floats) -> FootContacts:
        rates = self._part(poses, "foot_travel", 3)
        return FootContacts(
            steps=rates[..., 0] + 1j * rates[..., 1],
            spins=rates[..., 2],
            planted=np.clip(poses[:, self.columns["planted"]], 0, 1),
            clearances=poses[:, self.columns["clearances"]],
            least=self.least_clearances,
            turns=rotations.from_axes(self._part(poses, "foot_turns", 6)),
        )

    def channels(self, poses: Floats, fps: float) -> Floats:
        """Held within the range and the speed of the takes, which blending could overshoot."""
        least, most = self.channel_ranges
        values = np.minimum(np.maximum(poses[:, self.columns["channels"]], least), most)
        if self.channel_speeds is None or not values.size:
            return values
        return curves.limit_steps(values, self.channel_speeds[:-1] / fps, float(self.channel_speeds[-1]) / fps)

    def posture(self, poses: Floats) -> Posture:
        assert self.body is not None
        turns = self._still_turns[None].repeat(len(poses), 0)
        translations = self.still_translations[None].repeat(len(poses), 0)
        turns[:, self.turning] = rotations.from_axes(self._part(poses, "turns", 6))
        translations[:, self.sliding] = self._part(poses, "translations", 3)
        if self.stretch_ranges is not None:
            translations[:, self.stretching] = np.clip(translations[:, self.stretching], *self.stretch_ranges)
        posture = Posture(turns, translations)
        for carrier in self.body.carriers:
            _set_world(self.body, posture, carrier, turns[:, carrier], translations[:, carrier])
        return posture

    def _part(self, poses: Floats, name: str, width: int) -> Floats:
        return poses[:, self.columns[name]].reshape(len(poses), -1, width)


def lay_out_poses(clips: list[Clip], body: Body | None) -> PoseLayout:
    first = clips[0]
    turning, sliding = set(body.carriers if body else ()), set(body.carriers if body else ())
    if body:
        for clip in clips:
            turned = rotations.multiply(clip.rotations, rotations.inverse(first.rotations[0]))[..., :3]
            slid = (clip.translations - first.translations[0]) / body.size
            turning.update(np.flatnonzero(np.abs(turned).max((0, 2)) > 1e-5).tolist())
            sliding.update(np.flatnonzero(np.abs(slid).max((0, 2)) > 1e-5).tolist())
    channels = np.concatenate([clip.channels for clip in clips])
    speeds = np.abs(np.concatenate([np.diff(clip.channels, axis=0) * clip.fps for clip in clips]))
    layout = PoseLayout(
        body=body,
        turning=tuple(sorted(turning)),
        sliding=tuple(sorted(sliding)),
        still_rotations=first.rotations[0].copy(),
        still_translations=first.translations[0].copy(),
        channel_names=first.channel_names,
        channel_ranges=np.stack([channels.min(0), channels.max(0)]),
        channel_speeds=np.append(speeds.max(0, initial=0), rotations.length(speeds).max(initial=0)),
    )
    if not layout.stretching:
        return layout
    stretched = np.concatenate([clip.translations[:, layout.stretching] for clip in clips])
    return replace(layout, stretch_ranges=np.stack([stretched.min(0), stretched.max(0)]))


def in_ground_frame(body: Body, clip: Clip, headings: Floats | None = None) -> PoseParts:
    """A clip's travel, and its world rotations and points as seen from each frame's own ground frame.

    Only the body's watched points are worked out.
    """
    turns, points = world_transforms(clip, body.watched)
    places = body.ground.flatten(points[:, body.pelvis])
    headings = body.track(turns[:, body.pelvis], points[:, body.pelvis])[1] if headings is None else headings
    back = body.ground.turn(-headings)[:, None]
    seen = rotations.apply(back, points - body.ground.lift(places)[:, None])
    return RootMotion.along(places, headings), back @ turns, seen


def carry(body: Body, posture: Posture, turn: Floats, shift: Floats) -> None:
    """Turn the whole body about the origin and then shift it, in place. One turn and shift a frame."""
    worlds = [world_of(body, posture, carrier) for carrier in body.carriers]
    for carrier, (rotation, position) in zip(body.carriers, worlds, strict=True):
        _set_world(body, posture, carrier, turn @ rotation, rotations.apply(turn, position) + shift)


def raise_hips(body: Body, posture: Posture, shift: Floats) -> None:
    """Shift the body, in place, and leave its root on the floor. Hips that are connected to a root take it along."""
    skeleton = body.skeleton
    line, free = [body.pelvis, *skeleton.ancestors(body.pelvis)], skeleton.position_channels
    joint = next((joint for joint in line if not free or free[joint]), line[-1])
    rotation, position = world_of(body, posture, joint)
    _set_world(body, posture, joint, rotation, position + shift)


def world_of(body: Body, posture: Posture, joint: int) -> tuple[Floats, Floats]:
    rotation, position = posture.turns[:, joint].copy(), posture.translations[:, joint].copy()
    for above in body.skeleton.ancestors(joint):
        position = rotations.apply(posture.turns[:, above], position) + posture.translations[:, above]
        rotation = posture.turns[:, above] @ rotation
    return rotation, position


def _set_world(body: Body, posture: Posture, joint: int, rotation: Floats, position: Floats) -> None:
    if (parent := body.skeleton.parents[joint]) >= 0:
        above, origin = world_of(body, posture, parent)
        rotation = rotations.transpose(above) @ rotation
        position = rotations.apply(rotations.transpose(above), position - origin)
    posture.turns[:, joint], posture.translations[:, joint] = rotation, position


def _rate_columns(steps: Complexes, spins: Floats) -> Floats:
    return np.stack([steps.real, steps.imag, spins], axis=-1)
