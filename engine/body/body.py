"""What a skeleton's motion tells of its body: its up axis, size, pelvis, legs and landmarks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Complexes, Floats
from ..errors import LoomError
from ..motion import rotations
from ..motion.clip import Clip, concatenate
from ..motion.ground import AXES, Ground, Placement
from ..motion.kinematics import joint_transforms, world_transforms
from ..motion.skeleton import Skeleton, is_marker_body
from ..reporting import notice
from .anatomy import find_anatomy, find_hips, find_limbs
from .legs import Leg, Legs, find_legs, floor_level
from .survey import Survey, spread_over

_FRAMES_STUDIED = 3000
_PERSON_IN_LEGS = 1.7
_LANDMARK_SPACING = 0.11  # in sizes: a hand gets a landmark or two, not one a knuckle
_PLAIN_EVIDENCE = 1.5  # some programs state Y whatever the truth, which only a standing figure overrules
_UP_PRIORS = {"Y": 0.5, "Z": 0.45}  # nearly every file uses one of these
_MARKER_UP_PRIORS = {"Y": 0.5, "Z": 1.0}  # part of a body shows little, and laboratories have Z up


@dataclass(frozen=True, eq=False)
class Body:
    skeleton: Skeleton
    ground: Ground
    size: float  # the longest reach from the pelvis along the bones: about 1.3 m for a person
    floor: float
    pelvis: int
    upright: Floats  # the pelvis's rotation, as a quaternion, when it stands at heading zero
    carriers: tuple[int, ...]  # the pelvis and the topmost joints that move: travel and turning are put on these
    landmarks: tuple[int, ...]  # points spread evenly over the body, on which poses are compared
    legs: tuple[Leg, ...]

    @cached_property
    def watched(self) -> frozenset[int]:
        """The points whose place in the world matters to poses and features."""
        return frozenset((*self.carriers, *self.landmarks, *(point for leg in self.legs for point in leg.foot)))

    @cached_property
    def all_legs(self) -> Legs:
        return Legs.of(self.skeleton, self.legs)

    @cached_property
    def stature(self) -> float:
        rest = self.skeleton.rest_points
        lines = (rest[[leg.hip, leg.knee, leg.ankle]] for leg in self.legs)
        return stature_of(self.size, [float(rotations.length(np.diff(line, axis=0)).sum()) for line in lines])

    @cached_property
    def extremities(self) -> tuple[int, ...]:
        """The joints at the ends of the limbs: ankles and wrists."""
        rest = self.skeleton.rest_points[None]
        ends = {limb[2] for limb in find_limbs(self.skeleton, self.pelvis, rest, self.size, shortest=0.15)}
        ends |= {leg.ankle for leg in self.legs}
        return tuple(
            sorted(int(self.skeleton.point_parents[end]) if end >= len(self.skeleton) else end for end in ends)
        )

    @cached_property
    def _from_upright(self) -> Floats:
        return rotations.to_matrix(self.upright).T

    def track(self, turns: Floats, points: Floats, before: float | None = None) -> tuple[Complexes, Floats]:
        """Each frame's place on the ground and heading, from the pelvis's world rotations and positions."""
        tilts = turns @ self._from_upright
        return self.ground.flatten(points), self.ground.headings(tilts, before)

    def facing(self, clip: Clip) -> complex:
        """Which way is forwards in a clip's first frame, as a unit on the ground. 0 where the anatomy does not say."""
        points = world_transforms(clip[spread_over(len(clip), 24)])[1]
        if (anatomy := find_anatomy(Survey.of(self.skeleton, points))) is None:
            return 0j
        left, right = self.ground.flatten(points[0, [leg[0] for leg in anatomy.legs]])
        return complex(np.exp(1j * np.angle((left - right) / 1j)))

    def placement(self, clip: Clip) -> Placement:
        """Where the body stands in a clip's first frame."""
        places, headings = self.track(*joint_transforms(clip[:1], self.pelvis))
        return Placement(tuple(self.ground.lift(places[0]).tolist()), float(headings[0]))


def stature_of(size: float, legs: list[float]) -> float:
    """The scale of a body's steps: its size, or that of a person with legs as long, where that is less."""
    return float(np.clip(_PERSON_IN_LEGS * max(legs, default=size), 0.2 * size, size))


def study_body(clips: list[Clip], up_axis: str | None = None) -> Body:
    """The clips share one skeleton. The up axis is found from the motion unless it is given."""
    skeleton = clips[0].skeleton
    if skeleton is None:
        raise LoomError(f"{clips[0].name}: it has channels but no skeleton. Give a take of a body.")
    stride = 1 + sum(map(len, clips)) // _FRAMES_STUDIED
    sampled = concatenate([clip[::stride] for clip in clips])
    turns, points = world_transforms(sampled)
    pelvis, size = pelvis_and_size(skeleton, sampled, find_hips(Survey.of(skeleton, points)))
    own = skeleton.own_points(pelvis)
    priors = _MARKER_UP_PRIORS if is_marker_body(skeleton) else _UP_PRIORS
    ground = Ground(up_axis or _find_up_axis(points[:, own], size, priors, clips[0]))
    pelvis_up = rotations.apply(rotations.transpose(turns[:, pelvis]), ground.up).mean(0)
    legs = find_legs(skeleton, pelvis, turns, points, ground.up, size)
    return Body(
        skeleton=skeleton,
        ground=ground,
        size=size,
        floor=floor_level(points[:, own] @ ground.up),
        pelvis=pelvis,
        upright=rotations.between(pelvis_up, ground.up) if pelvis_up.any() else rotations.IDENTITY,
        carriers=_carriers(skeleton, sampled, pelvis, size),
        landmarks=_landmarks(points, own, size, [pelvis, *(p for leg in legs for p in (leg.knee, leg.ankle))]),
        legs=legs,
    )


def pelvis_and_size(skeleton: Skeleton, clip: Clip, hips: Sequence[int] = ()) -> tuple[int, float]:
    """The pelvis is where the largest tree first forks, under any bones that only carry it about. It holds `hips`."""
    # Lengths come from the motion, since some files keep a collapsed rest pose.
    lengths = np.median(rotations.length(clip.translations), axis=0)
    lengths = np.concatenate([lengths, rotations.length(skeleton.tip_offsets)])
    lengths[np.isin(skeleton.point_parents, skeleton.helpers) | np.isin(np.arange(len(lengths)), skeleton.helpers)] = 0
    reach, bulk = np.zeros(len(lengths)), np.zeros(len(lengths))
    for point in reversed(range(len(lengths))):
        if (parent := skeleton.point_parents[point]) >= 0:
            reach[parent] = max(reach[parent], reach[point] + lengths[point])
            bulk[parent] += bulk[point] + lengths[point]
    top = joint = max(skeleton.children(-1), key=lambda root: bulk[root])
    while True:
        # A face's many bones can outweigh a leg, but not outreach it.
        main = [c for c in skeleton.children(joint) if bulk[c] > 0.08 * bulk[joint] or reach[c] > 0.4 * reach[joint]]
        if len(main) != 1:
            break
        joint = main[0]
    pelvis = joint if main else top  # a plain chain, such as a tail, never forks
    pelvis = fork if (fork := skeleton.common_ancestor([pelvis, *hips])) >= 0 else pelvis
    pelvis = pelvis if skeleton.root is None else skeleton.root
    return pelvis, float(reach[pelvis]) or 1.0


def _find_up_axis(points: Floats, size: float, priors: dict[str, float], take: Clip) -> str:
    """Along the true up axis, the body's lowest point rests at one level, near zero, under the pelvis."""

    def evidence(name: str) -> float:
        heights = points @ AXES[name] / size
        lowest = heights.min(1)
        low, middle, high = np.quantile(lowest, [0.1, 0.5, 0.7])
        stands = min(float(np.median(heights[:, 0] - lowest)), 1.0)
        tall = min(float(np.median(heights.max(1) - lowest)), 1.6)
        level = np.exp(-(high - low) / 0.05)
        near_zero = np.exp(-abs(middle) / 0.15)
        return stands + 0.5 * tall + 0.5 * level + 0.5 * near_zero + priors.get(name, 0.0)

    found = max(AXES, key=evidence)
    if take.up_axis and evidence(found) > evidence(take.up_axis) + _PLAIN_EVIDENCE:
        notice(f"{take.name}: its file says that {take.up_axis} is up, but it stands along {found}, which was used.")
        return found
    return take.up_axis or found


def _carriers(skeleton: Skeleton, clip: Clip, pelvis: int, size: float) -> tuple[int, ...]:
    turning = np.ptp(rotations.continuous(clip.rotations), axis=0).max(-1) > 1e-5
    moving = turning | (np.ptp(clip.translations, axis=0).max(-1) > 1e-5 * size)
    moving[pelvis] = True
    topmost = {joint for joint in np.flatnonzero(moving).tolist() if not moving[skeleton.ancestors(joint)].any()}
    return tuple(sorted(topmost | {pelvis}))


def _landmarks(points: Floats, own: list[int], size: float, chosen: list[int]) -> tuple[int, ...]:
    """Add the point farthest from all those chosen, until none is far."""
    points = points[:: max(1, len(points) // 200)]

    def gaps_to(point: int) -> Floats:
        return rotations.length(points[:, own] - points[:, [point]]).mean(0)

    gaps = np.min([gaps_to(point) for point in chosen], axis=0)
    while gaps.max() > _LANDMARK_SPACING * size:
        chosen = [*chosen, own[int(gaps.argmax())]]
        gaps = np.minimum(gaps, gaps_to(chosen[-1]))
    return tuple(sorted(chosen))
