"""Author the sample duets: handshakes, pushes and pulls. They are made up by this script, and captured from no one.

    python scenes/author_duets.py [FOLDER]

The partner's timing and travel are worked out from the leader's, a reaction time later, so that a model can learn
the one from the other. Each is posed in their own space, facing +Z from the origin, and set on the floor at the end.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from footwork import OTHER, Footwork, Step, two_steps
from humanoid import FPS, SIDES, Puppet, euler, glide, rounded, swell, wander

import motionloom
from motionloom.arrays import Floats
from motionloom.maths import curves
from motionloom.motion import rotations

TAKES = {"handshake": 4, "push": 3, "pull": 3}
PARTNER_SCALE = 0.93
PALM_GAP = 0.015
SHIPPED = Path(__file__).resolve().parents[1] / "engine" / "samples" / "duets"
_Y, _Z = np.eye(3)[1:]
_ABOUT_TURN = np.array([-1.0, 1, -1])  # a direction in one performer's space, as the other sees it


@dataclass(frozen=True, eq=False)
class Take:
    """What is drawn for every kind."""

    rng: np.random.Generator
    times: Floats  # seconds at the usual tempo, from the leader's first step
    lag: float  # the partner's reaction time
    effort: float
    approach: float  # the leader's step in
    room: float  # the distance between them after it, over the usual
    height: float  # of the hands, over the usual

    def noise(self, size: float) -> Floats:
        return wander(self.rng, len(self.times), 0.5, size)

    def during(self, start: float, rise: float, end: float, fall: float) -> Floats:
        """Up to 1 over `rise` seconds from `start`, and down again over `fall` seconds from `end`."""
        return glide(self.times, start, start + rise) - glide(self.times, end, end + fall)


@dataclass(frozen=True, eq=False)
class Pair:
    leader: Puppet
    partner: Puppet
    apart: float  # where they start

    def across(self, points: Floats) -> Floats:
        """Points in one performer's space, in the other's."""
        return points * _ABOUT_TURN + self.apart * _Z

    def between(self, sides: tuple[str, str], share: Floats | float) -> Floats:
        """In the leader's space, `share` of the way from the leader's shoulder to the partner's."""
        near, far = self.leader.where(sides[0] + "Arm"), self.across(self.partner.where(sides[1] + "Arm"))
        # Hands have weight of their own, and do not copy every sway of the shoulders.
        return curves.smooth(near + np.reshape(share, (-1, 1)) * (far - near), 0.05 * FPS)


def author(kind: str, seed: int, higher: float = 0.0, farther: float = 0.0) -> tuple[motionloom.Clip, motionloom.Clip]:
    """The leader and the partner, in one world. The hands may meet some metres higher, and the two stand farther."""
    rng = np.random.default_rng([list(TAKES).index(kind), seed])
    tempo = rng.uniform(0.93, 1.07)
    take = Take(
        rng,
        times=np.arange(round(5.8 * FPS / tempo)) * tempo / FPS - rng.uniform(0.65, 0.85),
        lag=rng.uniform(0.19, 0.26),
        effort=rng.uniform(0.85, 1.15),
        approach=rng.uniform(0.34, 0.41),
        room=farther + rng.uniform(-0.025, 0.025),
        height=higher + rng.uniform(-0.03, 0.03),
    )
    pair = {"handshake": _handshake, "push": _push, "pull": _pull}[kind](take)
    heading, place = rng.uniform(-180, 180), rng.uniform(-1.5, 1.5, 3) * [1, 0, 1]
    facing = rotations.to_matrix(euler("Y", heading)) @ _Z
    return (
        _on_floor(pair.leader, f"{kind}_{seed}_leader", heading, place),
        _on_floor(pair.partner, f"{kind}_{seed}_partner", heading + 180, place + pair.apart * facing),
    )


def _handshake(take: Take) -> Pair:
    times, lag, effort = take.times, take.lag, take.effort
    offer, pumps, beat = take.rng.uniform(0.45, 0.6), take.rng.integers(2, 4), take.rng.uniform(0.4, 0.45)
    meet = offer + lag + 0.9
    part = meet + pumps * beat + 0.25
    shaking = take.during(meet - 0.05, 0.3, meet + pumps * beat - 0.25, 0.35)
    pump = effort * shaking * np.sin(2 * np.pi * (times - meet) / beat)
    steps = two_steps("Left", 0, 0.46, take.approach) + two_steps("Right", part + 0.35, 0.46, -0.9 * take.approach)

    def body(scale: float, steps: list[Step], late: float) -> Puppet:
        keen = take.during(offer + late, 0.9, part + late - 0.1, 0.9)
        nod = effort * swell(times, meet + late - 0.1, meet + late + 0.3, meet + late + 0.9)
        glance = swell(times, offer + late, offer + late + 0.45, meet + 0.1)
        lean = 6 * effort * keen + 2 * nod - 0.3 * pump
        return pose_body(
            take, scale, steps, lean=lean, shift=0.02 * keen, twist=11 * keen, look_down=9 * nod + 10 * glance
        )

    pair = Pair(body(1, steps, 0), body(PARTNER_SCALE, [], lag), take.approach + 0.95 + take.room)
    grip = pair.between(("Right", "Right"), 0.52) + np.outer(take.height - 0.265 + 0.036 * pump, _Y)
    raised = take.during(offer, 0.8, part + 0.05, 0.9), take.during(offer + lag, 0.85, part + lag - 0.05, 0.9)
    _clasp(take, pair, grip, euler("Y", 19), raised, meet, part)
    return pair


def _pull(take: Take) -> Pair:
    times, lag, effort = take.times, take.lag, take.effort
    reach = take.rng.uniform(0.35, 0.5)
    meet = reach + lag + 0.9
    tug = meet + take.rng.uniform(0.1, 0.25)
    go, travel = tug + 0.35, 0.46 * effort
    part = go + lag + 1.2
    reaching = take.during(reach, 0.8, tug - 0.1, 0.6)
    hauling, drawn = effort * take.during(tug, 0.6, go + 0.6, 0.9), effort * take.during(tug + lag, 0.5, go + 0.6, 1.0)
    holding, held = take.during(reach, 0.9, part, 0.8), take.during(reach + lag, 0.9, part + lag, 0.8)
    leader = pose_body(
        take,
        1,
        two_steps("Left", 0, 0.46, take.approach) + two_steps("Right", go, 0.48, -travel),
        lean=10 * reaching - 12 * hauling,
        shift=0.03 * reaching - 0.01 * hauling,
        crouch=0.012 * hauling,
        twist=12 * holding - 5 * hauling,
        look_down=14 * swell(times, reach - 0.1, reach + 0.6, tug + 0.3),
    )
    partner = pose_body(
        take,
        PARTNER_SCALE,
        two_steps("Left", go + lag, 0.45, 0.95 * travel),
        lean=2 * held + 13 * drawn,
        shift=0.025 * drawn,
        crouch=0.01 * drawn,
        twist=7 * held + 9 * drawn,
        look_down=12 * swell(times, reach + lag, reach + lag + 0.5, tug + 0.5) - 4 * drawn,
    )
    pair = Pair(leader, partner, take.approach + 0.92 + take.room)
    # The leader goes to fetch the hand, and then draws it in.
    grip = pair.between(("Right", "Right"), 0.55 - 0.055 * glide(times, tug, tug + 0.5))
    grip += np.outer(take.height / 2 - 0.26 + 0.04 * hauling, _Y)
    raised = take.during(reach, 0.85, part + 0.05, 0.85), take.during(reach + lag, 0.85, part + lag - 0.05, 0.85)
    _clasp(take, pair, grip, euler("YXZ", 19, 4, 40), raised, meet, part)  # the leader's hand is underneath
    return pair


def _push(take: Take) -> Pair:
    times, lag, effort = take.times, take.lag, take.effort
    lift = take.rng.uniform(0.3, 0.45)
    meet = lift + lag + 1.15
    shove = meet + take.rng.uniform(0.3, 0.5)
    part = shove + lag + 0.27
    gather = swell(times, meet - 0.2, shove, shove + 0.4)
    thrust = effort * take.during(shove - 0.1, 0.6, part + 0.1, 1.0)
    # The back foot stays behind to push from, and closes up afterwards.
    first, closing = two_steps("Left", 0, 0.46, take.approach)
    steps = [
        first,
        Step("Right", closing.lift, closing.land - 0.06, 0.35 * take.approach),
        Step("Right", part + 0.45, part + 0.9, 0.65 * take.approach),
    ]
    leader = pose_body(
        take,
        1,
        steps,
        lean=4 * take.during(lift, 1.0, part, 1.0) - 2 * gather + 10 * thrust,
        shift=0.04 * take.during(lift + 0.3, 0.8, part, 1.0) - 0.02 * gather + 0.09 * thrust,
        crouch=0.015 * gather + 0.03 * thrust,
    )
    hit = shove + lag
    reel = effort * swell(times, hit - 0.15, hit + 0.35, hit + 1.15)
    catch = effort * swell(times, hit + 0.45, hit + 1.1, hit + 2.1)
    partner = pose_body(
        take,
        PARTNER_SCALE,
        two_steps("Right", hit + 0.12, 0.38, -0.47 * effort),
        lean=3 * take.during(lift + lag, 1.0, hit - 0.15, 0.5) - 16 * reel + 7 * catch,
        shift=-0.06 * reel - 0.025 * catch,
        crouch=0.015 * reel + 0.035 * catch,
        look_down=5 * swell(times, hit - 0.1, hit + 0.2, hit + 0.7),  # the head is left behind
        spread=22 * effort * swell(times, hit + 0.2, hit + 1.0, hit + 2.1),
    )
    pair = Pair(leader, partner, take.approach + 0.755 + take.room)
    share = 0.52 - 0.035 * gather + 0.075 * glide(times, shove - 0.1, part)
    tilt = 4 + 11 * glide(times, shove, part)  # spares the wrists of the one whose arms are straighter
    for side, sign in SIDES.items():
        grip = pair.between((side, OTHER[side]), share) + np.array([sign * 0.03, take.height + 0.03, 0])
        # Fingers up and palms forward.
        turns = euler("XZX", tilt, sign * 90, -90), euler("XZX", -tilt, -sign * 90, -90)
        late = 0.02 * (1 + sign)  # two hands never move quite alike
        raised = take.during(lift + late, 0.85, part + 0.2, 1.0), take.during(lift + lag + late, 0.85, part + 0.2, 1.3)
        _join(take, pair, (side, OTHER[side]), grip, turns, raised, meet, part, 0.1)
    return pair


def pose_body(
    take: Take,
    scale: float,
    steps: list[Step],
    *,
    lean: Floats,
    shift: Floats,
    crouch: Floats | float = 0.0,
    twist: Floats | float = 0.0,
    look_down: Floats | float = 0.0,
    spread: Floats | float = 0.0,
) -> Puppet:
    """A performer with hanging arms. `lean` and `shift` are forward, and `twist` brings the right shoulder forward."""
    noise, puppet, feet = take.noise, Puppet(len(take.times), "performer", scale), Footwork(take.times, steps, scale)
    stride, support = feet.stride, feet.support
    puppet.place_hips(feet.hips() + np.column_stack([noise(0.003), noise(0.0006) - crouch, noise(0.003) + shift]))
    # The pelvis goes with the leading leg and drops on the free side. The chest turns against both.
    puppet.turn("Hips", "YXZ", 0.25 * twist - 14 * stride + noise(0.6), 0.35 * lean, 2 * support + noise(0.3))
    puppet.turn("Spine", "YXZ", 0.35 * twist + 9 * stride, 0.4 * lean + noise(0.4), -1.8 * support + noise(0.3))
    puppet.turn("Chest", "YXZ", 0.4 * twist + 9 * stride + noise(0.6), 0.25 * lean + noise(0.5), -0.6 * support)
    # The eyes stay on the other's face.
    for name in ("Neck", "Head"):
        puppet.turn(name, "YX", -0.45 * twist - 2 * stride + noise(0.9), 0.5 * look_down - 0.35 * lean + noise(0.7))
    for side, sign in SIDES.items():
        forward = 0.7 * lean - sign * 28 * stride + 0.5 * spread + noise(1.0)
        puppet.turn(side + "Shoulder", "Y", -sign * 0.25 * (1 - sign) * twist)
        puppet.turn(side + "Arm", "XZ", 3 - forward, sign * (spread - 81 + noise(0.7)))
        puppet.turn(side + "ForeArm", "Y", -sign * (16 + 0.4 * forward + spread + noise(1.5)))
        puppet.turn(side + "Hand", "Z", sign * (-6 + noise(1.5)))
    feet.plant(puppet)
    return puppet


def _clasp(
    take: Take, pair: Pair, grip: Floats, turn: Floats, raised: tuple[Floats, Floats], meet: float, part: float
) -> None:
    """Right hand in right hand, thumbs up, and the two turned as one by `turn` in the leader's space."""
    mirrored = turn * np.append(_ABOUT_TURN, 1)
    forward = euler("XYX", -6, 90, -90)
    turns = rotations.multiply(turn, forward), rotations.multiply(mirrored, forward)
    _join(take, pair, ("Right", "Right"), grip, turns, raised, meet, part, 0.025)


def _join(
    take: Take,
    pair: Pair,
    sides: tuple[str, str],
    grip: Floats,
    turns: tuple[Floats, Floats],
    raised: tuple[Floats, Floats],
    meet: float,
    part: float,
    wait: float,
) -> None:
    """Hold two palms together at `grip` from `meet` to `part`. Until then, each waits `wait` metres short of it."""
    times = take.times
    touching = take.during(meet - 0.45, 0.45, part, 0.45)[:, None]
    leaving = glide(times, meet, part)[:, None]
    for puppet, side, point, turn, up in zip(
        (pair.leader, pair.partner), sides, (grip, pair.across(grip)), turns, raised, strict=True
    ):
        back = rotations.to_matrix(turn)[..., 1]  # of the hand
        shoulder = puppet.where(side + "Arm")
        span = point - shoulder
        # A hand that holds nothing is carried by its own body, as it will be on meeting or was on parting.
        first, last = curves.sample(span, np.interp([meet, part], times, np.arange(len(times))))
        # It follows through on parting, so it is drawn back only a little.
        carried = first + leaving * (last - first) + (wait + leaving * (0.02 - wait)) * back - 0.02 * _Z
        puppet.offer(side, shoulder + carried + touching * (span - carried) + PALM_GAP / 2 * back, turn, up)


def _on_floor(puppet: Puppet, name: str, heading: float, place: Floats) -> motionloom.Clip:
    clip, turn = puppet.clip, euler("Y", heading)
    clip.rotations[:, 0] = rotations.multiply(turn, clip.rotations[:, 0])
    puppet.place_hips(rotations.apply(rotations.to_matrix(turn), puppet.where("Hips")) + place)
    return motionloom.Clip(FPS, clip.skeleton, clip.rotations, clip.translations, name=name)


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else SHIPPED
    folder.mkdir(parents=True, exist_ok=True)
    for kind, count in TAKES.items():
        for seed in range(1, count + 1):
            for clip in author(kind, seed):
                motionloom.write(rounded(clip), folder / f"{clip.name}.bvh")
