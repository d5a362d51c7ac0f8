"""Standing, walking and running along any course. The footprints are planned first, and the body follows them."""

from dataclasses import dataclass

import numpy as np
from humanoid import ANKLE_HEIGHT, FPS, SIDES, Puppet, euler
from scipy.interpolate import CubicHermiteSpline, PchipInterpolator

from motionloom.arrays import Floats
from motionloom.maths import curves
from motionloom.motion import rotations

WALK_SPEED, RUN_SPEED = 1.25, 3.0  # metres a second
WALK_STEP, RUN_STEP = 16 / FPS, 11 / FPS  # seconds. Whole frames, so that a cycle closes
IDLE_SECONDS = 4.0
_X, _Y, _Z = np.eye(3)
_HEEL, _BALL = np.array([0, -ANKLE_HEIGHT, -0.04]), np.array([0, -0.07, 0.13])  # from the ankle
_LEG, _TOE_OUT = 0.84, 6.0


def blend(walking: float, running: float, share: Floats) -> Floats:
    return walking + share * (running - walking)


def yawed(degrees: Floats, vectors: Floats) -> Floats:
    return rotations.apply(rotations.to_matrix(euler("Y", degrees)), vectors)


@dataclass(frozen=True)
class Course:
    """Where the body goes. Headings are in degrees, to the left of +Z."""

    times: Floats
    speeds: Floats
    headings: Floats

    @property
    def places(self) -> Floats:
        return np.cumsum(yawed(self.headings, np.outer(self.speeds, _Z)), axis=0) / FPS

    @property
    def moving(self) -> Floats:
        """From 0 at rest to 1 at a walk or faster."""
        return curves.smooth(np.minimum(self.speeds / WALK_SPEED, 1), 0.08 * FPS)

    @property
    def running(self) -> Floats:
        return curves.ease(self.speeds, 1.4, 2.8)

    def at(self, values: Floats, times: Floats) -> Floats:
        return PchipInterpolator(self.times, values)(np.clip(times, self.times[0], self.times[-1]))

    def landings(self) -> Floats:
        """The times at which a foot would land if the body never stood still, the left one first."""
        lands = [self.times[0]]
        while lands[-1] < self.times[-1]:
            lands.append(lands[-1] + blend(WALK_STEP, RUN_STEP, self.at(self.running, lands[-1] + 0.2)))
        return np.array(lands)


@dataclass(frozen=True)
class Foot:
    ankles: Floats
    yaws: Floats  # these three are in degrees
    pitches: Floats  # the heel is up where it is positive
    toe_bends: Floats
    in_air: Floats  # from 0 to 1 and back in each swing


def plan_foot(course: Course, side: str) -> Foot:
    """On the floor it rolls from its heel to its ball. In the air it keeps the speed that it left with."""
    sign, times, lands = SIDES[side], course.times, course.landings()[side == "Right" :: 2]
    running = course.at(course.running, lands)
    over = lands + blend(0.265, 0.085, running)  # when the body will pass over the footprint
    yaws, across = (
        course.at(course.headings, over + 0.1),
        0.105 - course.at(course.moving, over) * blend(0.025, 0.05, running),
    )
    prints = course.at(course.places, over) + yawed(yaws, np.outer(sign * across, _X)) + ANKLE_HEIGHT * _Y
    taken = np.r_[True, rotations.length(np.diff(prints, axis=0)) > 0.02]
    lands, running, prints, yaws = lands[taken], running[taken], prints[taken], yaws[taken] + sign * _TOE_OUT
    lifts, sizes = lands - blend(0.445, 0.49, running), np.minimum(rotations.length(np.diff(prints, axis=0)) / 1.3, 1)

    keys = [(times[0] - 1, 0.0)]
    for lift, land, size, run in zip(lifts[1:], lands[1:], sizes, running[1:], strict=True):
        keys += [
            (lift - blend(0.3, 0.14, run), 0),
            (lift, 44 * size),
            (lift + blend(0.08, 0.14, run), blend(58, 92, run) * size),
        ]
        keys += [(land - 0.04, blend(-19, -10, run) * size), (land + blend(0.12, 0.05, run), 0)]
    pitch = PchipInterpolator(*np.transpose([*keys, (times[-1] + 2, 0)]))

    def rolled(step: np.ndarray, when: Floats) -> Floats:
        pitches = pitch(when)
        pivots = np.where(pitches[:, None] > 0, _BALL, _HEEL)
        return prints[step] + yawed(
            yaws[step], pivots - rotations.apply(rotations.to_matrix(euler("X", pitches)), pivots)
        )

    step = np.maximum(np.searchsorted(lands, times + 1e-9) - 1, 0)
    ankles, turned, in_air, bends = rolled(step, times), yaws[step], 0 * times, np.maximum(pitch(times), 0)
    for index in range(1, len(lands)):
        ends, steps = np.array([lifts[index], lands[index]]), np.array([index - 1, index])
        swing = (times > ends[0]) & (times < ends[1])
        share, size, run = (times[swing] - ends[0]) / np.ptp(ends), sizes[index - 1], running[index]
        speeds = (rolled(steps, ends + 1e-3) - rolled(steps, ends - 1e-3)) / 2e-3
        # The heel flicks up early, so that the hanging toes clear the floor. A runner's folds right under.
        heights = 0.018 * np.sin(np.pi * share) ** 2 + 0.85 * size * (1 - run) * share**1.5 * (1 - share) ** 3
        heights += 4.0 * run * share**2 * (1 - share) ** 2 * (1.5 - share)
        ankles[swing] = CubicHermiteSpline(ends, rolled(steps, ends), speeds)(times[swing]) + np.outer(heights, _Y)
        turned[swing] += (yaws[index] - yaws[index - 1]) * curves.ease(share, 0, 0.9)
        in_air[swing], bends[swing] = np.sin(np.pi * share) ** 0.5, bends[swing] * (1 - curves.ease(share, 0, 0.45))
    return Foot(ankles, turned, pitch(times), bends, in_air)


def perform(course: Course, name: str) -> Puppet:
    puppet, feet = Puppet(len(course.times), name), {side: plan_foot(course, side) for side in SIDES}
    _pose_trunk_and_arms(puppet, course, feet)
    # The hips come down as far as a planted foot needs, and a foot in the air is drawn in instead.
    spans = np.array([puppet.where(side + "UpLeg") - foot.ankles for side, foot in feet.items()])
    excess = spans[..., 1] - np.sqrt(np.maximum((0.994 * _LEG) ** 2 - spans[..., 0] ** 2 - spans[..., 2] ** 2, 0))
    excess *= [foot.in_air == 0 for foot in feet.values()]
    puppet.place_hips(
        puppet.where("Hips") - np.outer(curves.smooth(curves.dilate(np.maximum(excess.max(0), 0), 2), 1.5), _Y)
    )
    for side, foot in feet.items():
        span = foot.ankles - (hips := puppet.where(side + "UpLeg"))
        stretch = rotations.length(span) / _LEG
        eased = np.minimum(stretch, 0.993 + 0.005 * np.tanh(np.maximum(stretch - 0.993, 0) / 0.005))
        knees = (foot.yaws - SIDES[side] * _TOE_OUT / 2 + course.headings) / 2
        puppet.stand(side, hips + span * (eased / stretch)[:, None], knees)
        puppet.aim(side + "Foot", euler("YX", foot.yaws, foot.pitches))
        puppet.turn(side + "ToeBase", "X", -foot.toe_bends)
    return puppet


def _pose_trunk_and_arms(puppet: Puppet, course: Course, feet: dict[str, Foot]) -> None:
    times, moving, running, lands = course.times, course.moving, course.running, course.landings()
    steps = np.interp(times, lands, np.arange(len(lands)))
    ahead = yawed(-course.headings, feet["Left"].ankles - feet["Right"].ankles)[:, 2]
    stride = curves.smooth(ahead, 0.06 * FPS) / blend(0.58, 0.8, running)  # 1 with the left foot ahead
    on_left = moving * np.sin(np.pi * (steps + blend(0.0, 0.2, running)))
    low = moving * (1 + np.cos(2 * np.pi * (steps - blend(0.08, 0.32, running)))) / 2
    breath, sway, glance = (
        (1 - moving) * np.sin(2 * np.pi * (times * rounds / IDLE_SECONDS + lag))
        for rounds, lag in ((2, 0), (1, 0), (1, 0.2))
    )

    # A body leans into whatever speeds it up or turns it, and the eyes lead a turn.
    turning, quickening = (
        curves.smooth(np.gradient(each) * FPS, 0.1 * FPS) for each in (course.headings, course.speeds)
    )
    lean, bank = blend(3, 10, running) * moving + 2.2 * quickening, -0.05 * turning * course.speeds
    looking = curves.smooth(course.at(course.headings, times + 0.35) - course.headings, 0.1 * FPS)
    across = blend(0.02, 0.008, running) * on_left + 0.016 * sway - 0.012 * bank
    height = blend(0.964, 0.955, running) - blend(0.038, 0.07, running) * low - 0.002 * sway**2
    puppet.place_hips(course.places + yawed(course.headings, np.column_stack([across, height, 0.02 * (1 - moving)])))
    twist = blend(6, 8, running) * stride
    puppet.turn("Hips", "YXZ", course.headings - twist, 0.45 * lean, 3 * on_left + 1.5 * sway + bank)
    puppet.turn("Spine", "YXZ", 0.8 * twist + 0.1 * looking, 0.35 * lean + low, -2.6 * on_left - 1.2 * sway)
    puppet.turn(
        "Chest",
        "YXZ",
        blend(0.9, 1.4, running) * twist + 0.15 * looking,
        0.2 * lean - 0.8 * breath,
        -0.8 * on_left - 0.7 * sway,
    )
    for name in ("Neck", "Head"):
        puppet.turn(
            name,
            "YX",
            -blend(0.35, 0.55, running) * twist + 0.3 * looking + 4 * glance,
            -0.3 * lean - 0.5 * low + 0.4 * breath,
        )
    late = course.at(stride, times - 0.08)  # a forearm trails its arm
    for side, sign in SIDES.items():
        forward = -sign * blend(19, 36, running) * stride - blend(3, 12, running) * moving + breath
        bend = blend(15, 88, running) + 7 * moving - sign * blend(11, 14, running) * late
        puppet.turn(side + "Shoulder", "YZ", 3 * stride, sign * (0.7 * breath - 4))
        puppet.turn(side + "Arm", "XZX", -forward, sign * (blend(-77, -73, running) + 0.6 * breath), 14 * running)
        puppet.turn(side + "ForeArm", "Y", -sign * bend)
        puppet.turn(side + "Hand", "YZ", 5 * late, sign * -7)
