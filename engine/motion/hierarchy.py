"""The same joints under other parents. Nothing is lost: every joint keeps its place and rotation in the world."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from . import rotations
from .clip import Clip
from .kinematics import world_transforms
from .skeleton import Skeleton


def rearranged(skeleton: Skeleton, parents: Mapping[int, int]) -> Skeleton:
    """The joints that are keys of `parents`, in that order, each under its value. Parents must come first."""
    order, rest = list(parents), skeleton.rest_points
    places = np.full(len(skeleton) + 1, -1)  # the last stays -1, for a root's parent
    places[order] = np.arange(len(order))
    above = np.array(list(parents.values()))

    def renumbered(joints: Sequence[int]) -> tuple[int, ...]:
        return tuple(int(places[joint]) for joint in joints if places[joint] >= 0)

    owners = places[:-1].copy()  # the skin of a joint that is left out goes to the nearest that is kept
    for joint in np.flatnonzero(owners < 0):
        owners[joint] = owners[skeleton.parents[joint]] if skeleton.parents[joint] >= 0 else -1
    kept = (above == np.array(skeleton.parents)[order])[:, None]
    return Skeleton(
        names=tuple(skeleton.names[joint] for joint in order),
        parents=tuple(places[above].tolist()),
        offsets=np.where(kept, skeleton.offsets[order], rest[order] - rest[above] * (above >= 0)[:, None]),
        tip_parents=renumbered(skeleton.tip_parents),
        tip_offsets=skeleton.tip_offsets[places[list(skeleton.tip_parents)] >= 0],
        rotation_orders=skeleton.rotation_orders and tuple(skeleton.rotation_orders[joint] for joint in order),
        position_channels=skeleton.position_channels and tuple(skeleton.position_channels[joint] for joint in order),
        root=None if skeleton.root is None else next(iter(renumbered([skeleton.root])), None),
        feet=renumbered(skeleton.feet),
        hands=renumbered(skeleton.hands),
        skin=skeleton.skin and skeleton.skin.renumbered(owners, len(order)),
        helpers=renumbered(skeleton.helpers),
    )


def parents_first(parents: Mapping[int, int]) -> dict[int, int]:
    """The same pairs, as nearly in the same order as lets every parent come before its children."""
    ordered: dict[int, int] = {}
    for joint in parents:
        line = []
        while joint >= 0 and joint not in ordered:
            line.append(joint)
            joint = parents[joint]
        ordered |= {each: parents[each] for each in reversed(line)}
    return ordered


def with_parents(skeleton: Skeleton, anchors: Mapping[int, int], helpers: Collection[int] = ()) -> Skeleton:
    """With some joints under other parents. It remembers the hierarchy that it was given in."""
    skeleton = replace(skeleton, helpers=tuple(sorted(helpers))) if helpers else skeleton
    if all(skeleton.parents[joint] == anchor for joint, anchor in anchors.items()):
        return skeleton
    parents = parents_first(dict(enumerate(skeleton.parents)) | dict(anchors))
    places = {joint: place for place, joint in enumerate(parents)} | {-1: -1}
    given = skeleton.given or tuple(enumerate(skeleton.parents))
    return replace(rearranged(skeleton, parents), given=tuple((places[j], places[parent]) for j, parent in given))


def given_skeleton(skeleton: Skeleton) -> Skeleton:
    """As its file or its rig has it."""
    if not skeleton.given:
        return skeleton
    return replace(rearranged(skeleton, {pair[0]: pair[1] for pair in skeleton.given}), helpers=())


def same_joints(first: Skeleton, second: Skeleton) -> bool:
    """They have the same joints in the same places, whatever their order and their parents."""
    if set(first.names) != set(second.names):
        return False
    rest = first.rest_points[: len(first)]
    return np.allclose(rest, second.rest_points[places_in(second, first)], rtol=0, atol=1e-5 * np.abs(rest).max())


def places_in(skeleton: Skeleton, other: Skeleton) -> list[int]:
    """For each of the other's joints, the skeleton's of the same name."""
    places = {name: joint for joint, name in enumerate(skeleton.names)}
    return [places[name] for name in other.names]


def reparent(clip: Clip, skeleton: Skeleton) -> Clip:
    """The same motion on a skeleton that has the clip's joints, or some of them, in another hierarchy."""
    assert clip.skeleton is not None
    if clip.skeleton is skeleton:
        return clip
    places = np.array([*places_in(clip.skeleton, skeleton), -1])
    joints, parents = places[:-1], places[list(skeleton.parents)]
    turns, translations = clip.rotations.take(joints, 1), clip.translations.take(joints, 1)
    moved = np.flatnonzero(parents != np.array(clip.skeleton.parents)[joints])
    if len(moved):
        joints, parents = joints[moved], parents[moved]
        world, points = world_transforms(clip, [*joints.tolist(), *parents[parents >= 0].tolist()])
        back, origins = rotations.transpose(world[:, parents]), points[:, parents]
        back[:, parents < 0], origins[:, parents < 0] = np.eye(3), 0
        turns[:, moved] = rotations.continuous(rotations.from_matrix(back @ world[:, joints]))
        translations[:, moved] = rotations.apply(back, points[:, joints] - origins)
    return replace(clip, skeleton=skeleton, rotations=turns, translations=translations)
