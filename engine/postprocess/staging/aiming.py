"""Look At and Reach: the head follows a point, or a hand meets one, as far as the body can turn and stretch."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...body.anatomy import Anatomy
from ...body.character import Character
from ...body.figure import Figure
from ...body.poses import Posture
from ...body.shape import find_shape
from ...errors import LoomError
from ...maths import curves
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.kinematics import forward
from ...motion.rotations import cross, dot, length, normalise, transpose
from ..contact import brought
from ..two_bone_ik import Limbs, reach
from .feet import Feet

# Radians, from the way that the hips face.
_WIDEST_LOOK, _STEEPEST_LOOK = np.radians(105), np.radians(55)
_BEHIND = np.radians(170), np.radians(135)  # where a look has been given up, and where that begins
_CHEST_SHARE, _NECK_SHARE = 0.3, 0.5  # of the whole turn, and of what is then left
_LOOK_SECONDS, _FASTEST_LOOK = 0.06, 5.0  # the smoothing, and radians a second
_GREATEST_LEAN = np.radians(45)
_STRETCHED, _FARTHEST_BACK = 0.92, -0.35  # of an arm: from where the trunk helps, and how far behind a hand can go
_STEADY_HEAD = 0.7  # of a lean, that the neck undoes
_LOW, _DEEPEST_CROUCH = 0.02, 0.55  # in legs
_AHEAD_OF_NEED, _CROUCH_SECONDS = 1.6, 0.6  # a target is ahead too, so the hips sink more than the hand lacks
_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Aim:
    targets: Floats  # (frames, 3)
    weights: Floats  # (frames,) from 0 to 1


def eased_in_and_out(frames: int, first: float, last: float, easing: float) -> Floats:
    """Weights that are 1 from the frame `first` to `last`, and fall to 0 over `easing` frames outside them."""
    times = np.arange(frames)
    return curves.ease(np.maximum(first - times, times - last), max(easing, 1e-6), 0)


def look(character: Character, clip: Clip, aim: Aim) -> Clip:
    figure, anatomy, ground, posture = character.figure, _anatomy(character), character.ground, character.posture(clip)
    if (head := anatomy.parts.get("head")) is None:
        raise LoomError("no head was found on this body, so it cannot look. Give it a bone above its shoulders.")
    ahead, up = figure.frame[:, 2], ground.up
    turns, points = forward(figure.skeleton, posture.turns, posture.translations, [head])
    hips = turns[:, anatomy.parts["hips"]] @ figure.turns[anatomy.parts["hips"]].T
    facing, gaze = ground.flatten(ahead) * np.exp(1j * ground.headings(hips)), ahead @ figure.turns[head]

    def bearings(ways: Floats) -> Floats:
        flat = ground.flatten(ways)
        return np.column_stack([np.angle(flat / facing), np.arctan2(ways @ up, np.abs(flat))])

    own, limits = bearings(turns[:, head] @ gaze), np.array([_WIDEST_LOOK, _STEEPEST_LOOK])
    # An animal's spine carries its forelegs, so it looks with its neck alone.
    chains = [(_spine(figure) if figure.upright else [], _CHEST_SHARE), (list(anatomy.neck), _NECK_SHARE), ([head], 1)]
    for chain, share in chains:
        wanted = bearings(aim.targets - points[:, head])
        turned = (np.clip(wanted, -limits, limits) - own) * curves.ease(np.abs(wanted[:, :1]), *_BEHIND)
        turned = curves.limit_steps(own + turned, np.full(2, np.inf), _FASTEST_LOOK / clip.fps)
        turned = own + aim.weights[:, None] * (curves.smooth(turned, _LOOK_SECONDS * clip.fps) - own)
        now = bearings(turns[:, head] @ gaze)
        sideways, (yaws, pitches) = ground.lift(-1j * facing * np.exp(1j * now[:, 0])), share * (turned - now).T
        _bend(figure, posture, chain, [(sideways, pitches), (up, rotations.wrap(yaws))])
        turns, points = forward(figure.skeleton, posture.turns, posture.translations, [head])
    return character.posed(clip, posture, [joint for chain, _ in chains for joint in chain])


def reach_for(character: Character, clip: Clip, aim: Aim, hand: str) -> tuple[Clip, Floats]:
    """`hand` is "left", "right" or "nearer". Also returns how far the palm stays from its target in each frame."""
    if not (_anatomy(character) and character.figure.upright):
        raise LoomError("this body stands on its arms, so it cannot reach with them. Choose one on two legs.")
    made, misses = _reach(character, clip, aim, hand)
    lower, leg = -(misses @ character.ground.up) * (aim.weights == 1), character.side.size
    if lower.max() > _LOW * leg:  # the knees bend for what is still too low
        drops = np.clip(_AHEAD_OF_NEED * lower, 0, _DEEPEST_CROUCH * leg)
        drops, feet = curves.dilate(drops, round(_CROUCH_SECONDS * clip.fps)), Feet(character, clip)
        crouched = feet.stood(
            feet.ankles, feet.turns, -aim.weights * curves.smooth(drops, _CROUCH_SECONDS * clip.fps / 3)
        )
        made, misses = _reach(character, crouched, aim, hand)
    return made, length(misses)


def _reach(character: Character, clip: Clip, aim: Aim, hand: str) -> tuple[Clip, Floats]:
    figure, anatomy, posture = character.figure, _anatomy(character), character.posture(clip)
    shape, spine, weights = find_shape(figure), _spine(figure), aim.weights[:, None]

    def placed() -> tuple[Floats, Floats]:
        return forward(figure.skeleton, posture.turns, posture.translations, shape.arms[2].tolist())

    turns, points = placed()
    nearer = (weights * length(points[:, shape.arms[0]] - aim.targets[:, None])).sum(0).argmin()
    arm = {"left": 0, "right": 1}.get(hand, int(nearer))
    limb, chest = shape.arms[:, [arm]], (anatomy.pelvis, *anatomy.spine)[-1]
    full = figure.limb_length(anatomy.arms[arm]) + length(shape.palms[arm]) * (limb[2, 0] < len(figure.skeleton))
    ahead = turns[:, chest] @ (figure.frame[:, 2] @ figure.turns[chest])
    behind = np.minimum(dot(aim.targets - points[:, limb[0, 0]], ahead) - _FARTHEST_BACK * full, 0)
    neck = [*anatomy.neck, *[anatomy.parts.get("head", 0)] * ("head" in anatomy.parts)]
    targets = aim.targets - behind[:, None] * ahead
    for _ in range(_ROUNDS if spine else 0):
        shoulders = points[:, limb[0, 0]]
        lever, lines = shoulders - points[:, spine[len(spine) // 3]], targets - shoulders
        short = np.maximum(1 - _STRETCHED * full / length(lines), 0)[:, None] * lines
        spins = curves.smooth(cross(lever, short) / dot(lever, lever)[:, None], _LOOK_SECONDS * clip.fps)
        angles = aim.weights * np.minimum(length(spins), _GREATEST_LEAN / _ROUNDS)
        _bend(figure, posture, spine, [(normalise(spins), angles)])
        _bend(figure, posture, neck, [(normalise(spins), -_STEADY_HEAD * angles)])
        turns, points = placed()

    targets = shape.place_palms(turns, points)[:, arm] * (1 - weights) + targets * weights
    for _ in range(_ROUNDS):  # a hand turns with its forearm, which moves its palm
        palms = shape.place_palms(turns, points)[:, [arm]]
        wanted, swings = brought(points[:, limb], palms, targets[:, None] - palms)
        ends, limbs = swings @ turns[:, shape.hands[[arm]]], Limbs.posed(tuple(limb), turns, points)
        reach(figure.skeleton, posture, limbs, shape.hinges[[arm]], wanted[:, 2], ends)
        turns, points = placed()
    misses = aim.targets - shape.place_palms(turns, points)[:, arm]
    return character.posed(clip, posture, [*spine, *neck, *limb[:2, 0].tolist(), int(shape.hands[arm])]), misses


def _anatomy(character: Character) -> Anatomy:
    if character.figure.anatomy is None:
        raise LoomError("no trunk with two pairs of limbs was found on this body. Mark its hands and feet.")
    return character.figure.anatomy


def _spine(figure: Figure) -> list[int]:
    """The joints that bend the trunk, and leave the legs where they are."""
    assert figure.anatomy is not None
    above_legs = {joint for leg in figure.anatomy.legs for joint in figure.skeleton.ancestors(leg[0])}
    return [joint for joint in figure.anatomy.spine if joint not in above_legs]


def _bend(figure: Figure, posture: Posture, chain: list[int], spins: list[tuple[Floats, Floats]]) -> None:
    """Turn a chain's end in the world about each axis in turn, in place. Its joints share the angles evenly."""
    if not chain:
        return
    turns, done = forward(figure.skeleton, posture.turns, posture.translations, chain)[0], np.eye(3)
    for count, joint in enumerate(chain, 1):
        so_far = np.eye(3)
        for axes, angles in spins:
            so_far = rotations.to_matrix(rotations.about(axes, angles * count / len(chain))) @ so_far
        above = done @ turns[:, figure.skeleton.parents[joint]]
        posture.turns[:, joint], done = transpose(above) @ so_far @ turns[:, joint], so_far
