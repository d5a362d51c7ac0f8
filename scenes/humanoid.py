"""The sample performer: a small humanoid in metres, Y up, facing +Z, and the means to pose it."""

from dataclasses import replace

import numpy as np

from motionloom import Clip, Skeleton
from motionloom.arrays import Floats
from motionloom.maths import curves
from motionloom.motion import rotations
from motionloom.motion.kinematics import joint_transforms, world_transforms

FPS = 30.0
SIDES = {"Left": 1.0, "Right": -1.0}  # the sign of X on that side
ANKLE_HEIGHT = 0.08
_TRUNK = (
    ("Hips", None, (0, 0.97, 0)),
    ("Spine", "Hips", (0, 0.10, 0)),
    ("Chest", "Spine", (0, 0.18, 0)),
    ("Neck", "Chest", (0, 0.22, 0)),
    ("Head", "Neck", (0, 0.09, 0.01)),
)
_LEFT_HALF = (
    ("Shoulder", "Chest", (0.04, 0.17, 0)),
    ("Arm", "Shoulder", (0.14, 0, 0)),
    ("ForeArm", "Arm", (0.28, 0, 0)),
    ("Hand", "ForeArm", (0.26, 0, 0)),
    ("UpLeg", "Hips", (0.09, -0.05, 0)),
    ("Leg", "UpLeg", (0, -0.43, 0)),
    ("Foot", "Leg", (0, -0.41, 0)),
    ("ToeBase", "Foot", (0, -0.07, 0.13)),
)
_TIPS = {"Head": (0, 0.18, 0), "Hand": (0.15, 0, 0), "ToeBase": (0, 0, 0.07)}


def skeleton(scale: float = 1.0) -> Skeleton:
    joints = [(name, parent, np.array(offset, float)) for name, parent, offset in _TRUNK]
    trunk = [name for name, _, _ in joints]
    tips = {"Head": np.array(_TIPS["Head"], float)}
    for side, sign in SIDES.items():
        mirror = np.array([sign, 1, 1])
        for name, parent, offset in _LEFT_HALF:
            joints.append((side + name, parent if parent in trunk else side + parent, mirror * offset))
            if name in _TIPS:
                tips[side + name] = mirror * _TIPS[name]
    names = [name for name, _, _ in joints]
    return Skeleton(
        names=tuple(names),
        parents=tuple(names.index(parent) if parent else -1 for _, parent, _ in joints),
        offsets=scale * np.array([offset for _, _, offset in joints]),
        tip_parents=tuple(names.index(name) for name in tips),
        tip_offsets=scale * np.array(list(tips.values())),
    )


class Puppet:
    """A clip being posed, trunk first and then limbs. It starts in the T-pose."""

    def __init__(self, frames: int, name: str, scale: float = 1.0) -> None:
        self.skeleton = skeleton(scale)
        turns = np.tile(rotations.IDENTITY, (frames, len(self.skeleton), 1))
        self.clip = Clip(FPS, self.skeleton, turns, np.tile(self.skeleton.offsets, (frames, 1, 1)), name=name)

    def place_hips(self, positions: Floats) -> None:
        self.clip.translations[:, 0] = positions

    def turn(self, name: str, order: str, *degrees: Floats | float) -> None:
        self.clip.rotations[:, self.skeleton.names.index(name)] = euler(order, *degrees)

    def where(self, name: str) -> Floats:
        return joint_transforms(self.clip, self.skeleton.names.index(name))[1]

    def aim(self, name: str, world: Floats) -> None:
        """Turn a joint so that its rotation in the world is the quaternions `world`."""
        joint = self.skeleton.names.index(name)
        parent = rotations.from_matrix(joint_transforms(self.clip, self.skeleton.parents[joint])[0])
        self.clip.rotations[:, joint] = rotations.multiply(rotations.inverse(parent), world)

    def reach(self, end_name: str, targets: Floats, pole: Floats, rest_pole: Floats) -> None:
        """Put a foot or hand at `targets`, with the knee or elbow towards `pole` (`rest_pole` in the T-pose)."""
        end = self.skeleton.names.index(end_name)
        middle, top, above = self.skeleton.ancestors(end)[:3]
        turns, points = world_transforms(self.clip)
        upper, lower = rotations.length(self.skeleton.offsets[[middle, end]])
        span = targets - points[:, top]
        distance = rotations.length(span)[:, None]
        if distance.max() >= upper + lower:
            raise ValueError(f"{end_name} cannot reach its target in frame {distance.argmax()}")
        along = (distance**2 + upper**2 - lower**2) / (2 * distance)
        hinge = rotations.normalise(np.cross(span, pole))
        bone = span / distance * along + np.cross(hinge, span / distance) * np.sqrt(upper**2 - along**2)
        parent = turns[:, above]
        for joint, child, direction in ((top, middle, bone), (middle, end, span - bone)):
            rest = self.skeleton.offsets[child]
            world = _frame(direction, hinge) @ _frame(rest, np.cross(rest, rest_pole)).T
            self.clip.rotations[:, joint] = rotations.from_matrix(rotations.transpose(parent) @ world)
            parent = world

    def stand(self, side: str, ankles: Floats, toe_out: Floats | float) -> None:
        """Put a foot flat at `ankles`, turned `toe_out` degrees about the vertical, with the knee over it."""
        yaw = rotations.to_matrix(rotations.about(np.array([0.0, 1, 0]), np.radians(toe_out)))
        forward = np.array([0.0, 0, 1])
        self.reach(side + "Foot", ankles, rotations.apply(yaw, forward), forward)
        foot = self.skeleton.names.index(side + "Foot")
        shin = world_transforms(self.clip)[0][:, self.skeleton.parents[foot]]
        self.clip.rotations[:, foot] = rotations.from_matrix(rotations.transpose(shin) @ yaw)

    def offer(self, side: str, palms: Floats, world: Floats, raised: Floats) -> None:
        """Put a palm at `palms`, turned by `world`. As `raised` falls to 0, the arm goes back to how it was posed."""
        sign, hand = SIDES[side], self.skeleton.names.index(side + "Hand")
        forearm, arm = self.skeleton.ancestors(hand)[:2]
        turns = self.clip.rotations
        before = turns[:, [arm, forearm, hand]]
        to_palm = self.skeleton.tip_offsets[self.skeleton.tip_parents.index(hand)] / 2
        shoulders = self.where(side + "Arm")
        span = palms - rotations.apply(rotations.to_matrix(world), to_palm) - shoulders
        # The last of the arm's length comes ever harder, so the elbow never locks.
        stretch = rotations.length(span) / rotations.length(self.skeleton.offsets[[forearm, hand]]).sum()
        eased = np.minimum(stretch, 0.97 + 0.02 * np.tanh(np.maximum(stretch - 0.97, 0) / 0.02))
        wrists = shoulders + span * (eased / stretch)[:, None]
        self.reach(side + "Hand", wrists, np.array([0.4 * sign, -1, -0.3]), np.array([0.0, 0, -1]))
        self.aim(side + "Hand", world)
        # A wrist cannot twist by itself: the forearm takes half.
        twist = rotations.about(np.array([1.0, 0, 0]), np.arctan(turns[:, hand, 0] / turns[:, hand, 3]))
        turns[:, forearm] = rotations.multiply(turns[:, forearm], twist)
        self.aim(side + "Hand", world)
        # Blending turns, not places, moves the hand in an arc. The elbow bends first and straightens last.
        shares = np.column_stack([raised**2, 1 - (1 - raised) ** 1.5, raised])[..., None]
        after = turns[:, [arm, forearm, hand]]
        after *= np.sign(rotations.dot(before, after))[..., None]
        turns[:, [arm, forearm, hand]] = rotations.normalise(before + shares * (after - before))


def euler(order: str, *degrees: Floats | float) -> Floats:
    return rotations.from_euler(np.radians(np.stack(np.broadcast_arrays(*degrees), axis=-1)), order)


def glide(times: Floats, start: float, end: float) -> Floats:
    """A step from 0 to 1 with the least jerk. Unlike `ease`, it starts and ends with no acceleration."""
    t = np.clip((times - start) / (end - start), 0, 1)
    return t**3 * (10 - 15 * t + 6 * t**2)


def swell(times: Floats, start: float, peak: float, end: float) -> Floats:
    """From 0 up to 1 and back."""
    return glide(times, start, peak) - glide(times, peak, end)


def wander(rng: np.random.Generator, frames: int, seconds: float, size: float) -> Floats:
    """Smooth noise with a standard deviation of `size`, which changes over about `seconds`."""
    noise = curves.smooth(rng.standard_normal(frames), seconds * FPS)
    return size * (noise - noise.mean()) / noise.std()


def rounded(clip: Clip) -> Clip:
    """To a hundredth of a degree, which halves the file and shows nowhere."""
    tracks = (rotations.to_euler(clip.rotations[:, joint], "ZXY") for joint in range(clip.rotations.shape[1]))
    turns = [rotations.from_euler(np.radians(np.degrees(angles).round(2)), "ZXY") for angles in tracks]
    return replace(clip, rotations=np.stack(turns, axis=1))


def _frame(direction: Floats, hinge: Floats) -> Floats:
    direction, hinge = rotations.normalise(direction), rotations.normalise(hinge)
    return np.stack([direction, hinge, np.cross(direction, hinge)], axis=-1)
