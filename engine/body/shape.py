"""A humanoid's bulk, as a few rounded boxes that ride on its bones. They fit the mesh, or else a usual person."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..motion.rotations import apply, length, transpose
from .figure import Figure
from .limbs import Limb

# The boxes come in this order: pelvis, belly, chest and head, and then thighs, shins, upper arms and forearms.
SOLID = slice(0, 6)  # what an arm keeps out of
BESIDE_HANGING_HANDS = [0, 4, 5]
OWN_ARM = ([8, 10], [9, 11])
_TRUNK_HEIGHTS = (0.05, 0.45, 0.85)  # from the hips to the shoulders
_FEWEST_POINTS = 8
_PERSON = 1.05  # metres from hip to shoulder and on to the wrist. Usual lengths below are in metres too


@dataclass(frozen=True, eq=False)
class Shape:
    unit: float  # the length that a metre of a usual person has on this body
    joints: Ints  # (boxes,)
    centres: Floats  # (boxes, 3) in those joints' frames
    axes: Floats  # (boxes, 3, 3): left, up and forward, in those frames
    radii: Floats  # (boxes, 3)
    arms: Ints  # (3, 2): shoulders, elbows and wrists
    hands: Ints  # (2,) the joint whose rotation is the hand's
    palms: Floats  # (2, 3) in that joint's frame
    hinges: Floats  # (2, 3): the elbows' axes, in their parents' frames
    thickness: float  # from the middle of a hand to its skin
    skinned: bool

    @property
    def points(self) -> list[int]:
        return [*self.joints.tolist(), *self.arms[2].tolist()]

    def place_palms(self, turns: Floats, points: Floats) -> Floats:
        """(frames, 2, 3), from world transforms."""
        return points[:, self.hands] + apply(turns[:, self.hands], self.palms)

    def place_boxes(self, turns: Floats, points: Floats) -> tuple[Floats, Floats]:
        """Their (frames, boxes, 3, 3) axes and their centres, in the world."""
        return turns[:, self.joints] @ self.axes, points[:, self.joints] + apply(turns[:, self.joints], self.centres)

    def locate(self, places: Floats, boxes: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        """For (frames, places, 3): the spot on each box that each lies over, in that box's radii, and its height over
        that spot. They are (frames, places, boxes, ...)."""
        local = ((places[:, None] - boxes[1][:, :, None]) @ boxes[0]).swapaxes(1, 2)
        squares = (local / self.radii) ** 2
        scales = np.maximum(np.sqrt(length(squares)), 1e-9)  # the 4-norm, which rounds a box's edges
        return local / self.radii / scales[..., None], length(local) * (1 - 1 / scales)


def find_shape(figure: Figure) -> Shape:
    anatomy, skeleton, frame = figure.anatomy, figure.skeleton, figure.frame
    assert anatomy is not None
    points, legs, arms = figure.points @ frame, anatomy.legs, anatomy.arms
    hips, shoulders = (points[[limb[0] for limb in pair]] for pair in (legs, arms))
    base, top = hips.mean(0), shoulders.mean(0)
    unit = (length(top - base) + figure.limb_length(arms[0])) / _PERSON
    trunk = list(dict.fromkeys((anatomy.pelvis, anatomy.parts["hips"], *anatomy.spine)))

    def skin(joints: list[int]) -> Floats:
        return figure.skin_of(joints) @ frame

    def segment(limb: Limb, bone: int) -> list[int]:
        return sorted({*figure.skeleton.own_points(limb[bone])} - {*figure.skeleton.own_points(limb[bone + 1])})

    boxes, height = [], top[1] - base[1]
    widths = hips[0, 0] - base[0] + 0.07 * unit, 0.135 * unit, 0.8 * (shoulders[0, 0] - top[0])
    flesh = skin([*trunk, *segment(legs[0], 0), *segment(legs[1], 0)])
    for share, width in zip(_TRUNK_HEIGHTS, widths, strict=True):
        centre = base + share * (top - base)
        joint = max(trunk, key=lambda joint: (points[joint, 1] <= centre[1]) * (points[joint, 1] - base[1] + height))
        own = flesh[np.abs(flesh[:, 1] - centre[1]) < 0.2 * height]
        boxes.append((joint, *_fitted(centre, np.array([width, 0.3 * height, 0.11 * unit]), own, [0, 2])))
    head = anatomy.parts.get("head", trunk[-1])
    face = skin([head, *skeleton.children(head)] if head != trunk[-1] else [])
    usual = top + unit * np.array([0, 0.22, 0.03]), unit * np.array([0.08, 0.115, 0.1])
    boxes.append((head, *_fitted(*usual, face, [0, 1, 2])))
    for pair, along, radii in ((legs, 1, (0.075, 0.055)), (arms, 0, (0.045, 0.04))):
        for bone, radius in enumerate(radii):
            for limb in pair:
                ends, usual = points[[limb[bone], limb[bone + 1]]], np.full(3, radius * unit)
                usual[along] = 0.6 * length(ends[1] - ends[0])
                boxes.append((limb[bone], *_fitted(ends.mean(0), usual, skin(segment(limb, bone)), [1 - along, 2])))
    joints, centres, radii = (np.array(each) for each in zip(*boxes, strict=True))

    hands, palms, thickness = np.array([figure.sole(arm[2]) for arm in arms]), [], 0.02 * unit
    for arm, sign in zip(arms, (1, -1), strict=True):
        palm, own = (
            points[arm[2]] + [0.075 * unit * sign * (arm[2] < len(skeleton)), 0, 0],
            skin(figure.skeleton.own_points(arm[2])),
        )
        if len(own) >= _FEWEST_POINTS:
            low, high = np.quantile(own, [0.05, 0.95], axis=0)
            palm, thickness = (low + high) / 2, float((high - low).min() / 2)
        elif len(own := skin(segment(arm, 1))) >= _FEWEST_POINTS:  # the hand is a part of the forearm
            palm[0] = sign * (sign * own[:, 0]).max() - 0.075 * unit * sign
        palms.append(palm)
    back = transpose(figure.turns)
    return Shape(
        unit=float(unit),
        joints=joints,
        centres=apply(back[joints], (centres - points[joints]) @ frame.T),
        axes=back[joints] @ frame,
        radii=np.maximum(radii, 0.01 * unit),
        arms=np.array(arms).T,
        hands=hands,
        palms=apply(back[hands], (np.array(palms) - points[hands]) @ frame.T),
        hinges=apply(back[[skeleton.parents[arm[1]] for arm in arms]], np.outer([-1, 1], figure.up)),
        thickness=float(thickness),
        skinned=len(flesh) >= _FEWEST_POINTS,
    )


def _fitted(centre: Floats, radii: Floats, skin: Floats, axes: list[int]) -> tuple[Floats, Floats]:
    """A usual box, changed along some axes to hold nearly all of its skin. A buckle or a fin is left sticking out."""
    if len(skin) >= _FEWEST_POINTS:
        low, high = np.quantile(skin[:, axes], [0.04, 0.96], axis=0)
        centre, radii = centre.copy(), radii.copy()
        centre[axes], radii[axes] = (low + high) / 2, (high - low) / 2
    return centre, radii
