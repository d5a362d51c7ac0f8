"""Steps forward and back, and the hips that they carry. The performer starts at the origin, facing +Z."""

from dataclasses import dataclass

import numpy as np
from humanoid import ANKLE_HEIGHT, FPS, SIDES, Puppet, euler, glide, swell

from motionloom.arrays import Floats
from motionloom.maths import curves
from motionloom.motion import rotations

OTHER = {"Left": "Right", "Right": "Left"}
_X, _Y, _Z = np.eye(3)
_HALF_STANCE, _TOE_OUT, _CLEARANCE = 0.105, 7.0, 0.035
_HEEL, _BALL = np.array([0, -ANKLE_HEIGHT, -0.04]), np.array([0, -0.07, 0.13])  # from the ankle
_LONGEST = 0.988  # of a straight leg: nearer than this, a knee snaps
_TRANSFER = 0.12  # seconds on both feet between two steps


@dataclass(frozen=True)
class Step:
    side: str
    lift: float
    land: float
    length: float  # negative for a step back


def two_steps(first: str, start: float, swing: float, length: float) -> list[Step]:
    """One foot goes, and the other closes up to it."""
    second = start + swing + _TRANSFER
    return [Step(first, start, start + swing, length), Step(OTHER[first], second, second + swing, length)]


class Footwork:
    def __init__(self, times: Floats, steps: list[Step], scale: float) -> None:
        self.scale = scale
        self.ahead = {side: np.zeros_like(times) for side in SIDES}
        self.lift = {side: np.zeros_like(times) for side in SIDES}
        self.heel_up = {side: np.zeros_like(times) for side in SIDES}  # degrees, about the ball of the foot
        self.toes_up = {side: np.zeros_like(times) for side in SIDES}  # degrees, about the heel
        self.on_left = np.zeros_like(times)  # 1 with all the weight on the left foot, -1 on the right
        self.dip = np.zeros_like(times)
        for step in steps:
            self._add(times, step)

    def _add(self, times: Floats, step: Step) -> None:
        side, lift, land = step.side, step.lift, step.land
        size = min(abs(step.length) / 0.4, 1.0)
        # The foot rises before it travels and stops before it is down, so that it never scuffs.
        self.ahead[side] += step.length * glide(times, lift, land)
        phase = np.clip((times - lift + 0.04) / (land - lift + 0.08), 0, 1)
        self.lift[side] += _CLEARANCE * np.sin(np.pi * phase) ** 2
        if step.length > 0:
            self.heel_up[side] += 20 * size * swell(times, lift - 0.2, lift + 0.1, land - 0.05)
            self.toes_up[side] += 9 * size * swell(times, lift + 0.15, land - 0.04, land + 0.18)
        else:  # going back, the ball of the foot lands first
            self.heel_up[side] += 16 * size * swell(times, lift - 0.05, land - 0.05, land + 0.3)
        unloaded = glide(times, lift - _TRANSFER, lift) - glide(times, land, land + _TRANSFER)
        self.on_left -= SIDES[side] * unloaded
        self.dip += 0.013 * swell(times, land - 0.3, land + 0.08, land + 0.5)

    @property
    def stride(self) -> Floats:
        """How far the left foot is ahead of the right, softened for the body to swing with."""
        return curves.smooth(self.ahead["Left"] - self.ahead["Right"], 0.1 * FPS)

    @property
    def support(self) -> Floats:
        """`on_left`, softened likewise."""
        return curves.smooth(self.on_left, 0.13 * FPS)

    def hips(self) -> Floats:
        """Over the feet that bear the weight. A body has mass, so it sets off early and settles late."""
        left = (1 + self.on_left) / 2
        ahead = left * self.ahead["Left"] + (1 - left) * self.ahead["Right"]
        across = 0.6 * _HALF_STANCE * self.scale * curves.smooth(self.on_left, 0.19 * FPS)
        return np.column_stack([across, self.scale * (0.956 - self.dip), curves.smooth(ahead, 0.24 * FPS) + 0.015])

    def plant(self, puppet: Puppet) -> None:
        """Pose the legs under hips that are already placed, which sink as far as the legs need."""
        feet = {side: self._foot(side) for side in SIDES}
        bones = [puppet.skeleton.names.index(name) for name in ("LeftLeg", "LeftFoot")]
        longest = _LONGEST * rotations.length(puppet.skeleton.offsets[bones]).sum()
        spans = np.array([puppet.where(side + "UpLeg") - ankles for side, (ankles, _) in feet.items()])
        excess = spans[..., 1] - np.sqrt(longest**2 - spans[..., 0] ** 2 - spans[..., 2] ** 2)
        sink = curves.smooth(curves.dilate(np.maximum(excess.max(0), 0), 4), 3.0)
        puppet.place_hips(puppet.where("Hips") - np.outer(sink, _Y))
        for side, (ankles, turns) in feet.items():
            puppet.stand(side, ankles, SIDES[side] * _TOE_OUT)
            puppet.aim(side + "Foot", turns)
            puppet.turn(side + "ToeBase", "X", -self.heel_up[side])  # the toes stay level

    def _foot(self, side: str) -> tuple[Floats, Floats]:
        """The ankle's places, and the foot's turns in the world."""
        sign = SIDES[side]
        ankles = self.scale * (sign * _HALF_STANCE * _X + ANKLE_HEIGHT * _Y + np.outer(self.lift[side], _Y))
        ankles += np.outer(self.ahead[side], _Z)
        flat = rotations.to_matrix(euler("Y", sign * _TOE_OUT))
        for pivot, pitch in ((_BALL, self.heel_up[side]), (_HEEL, -self.toes_up[side])):
            ankles += self.scale * (flat - rotations.to_matrix(euler("YX", sign * _TOE_OUT, pitch))) @ pivot
        return ankles, euler("YX", sign * _TOE_OUT, self.heel_up[side] - self.toes_up[side])
