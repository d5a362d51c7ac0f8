"""Author the sample dance. It is made up by this script, and recorded from no one.

python scenes/author_dance.py
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
from author_duets import Take, pose_body
from footwork import OTHER, Step
from humanoid import FPS, SIDES, rounded

import motionloom
from motionloom.maths import curves

SHIPPED = Path(__file__).resolve().parents[1] / "engine" / "samples"
TEMPO = 112.0
# Each figure is two bars of three steps and a hold: the steps' lengths, how high the arms go, and the effort.
FIGURES = {
    "basic": ((0.28, 0, -0.28, -0.28, 0, 0.28), 25, 0.9),
    "travel": ((0.3, 0.6, 0.3, -0.3, -0.6, -0.3), 45, 1.1),
    "hands up": ((0.34, 0, -0.34, -0.34, 0, 0.34), 125, 1.5),
    "mark time": ((0.1, 0, -0.1, -0.1, 0, 0.1), 5, 0.4),
}
ORDER = ("basic", "travel", "basic", "hands up", "mark time", "travel", "hands up", "basic", "mark time", "basic")


def author(tempo: float = TEMPO, seed: int = 0) -> motionloom.Clip:
    """Its first frame is a downbeat, and a foot lands on the first three beats of every bar."""
    rng, beat, order = np.random.default_rng(seed), 60 / tempo, ("basic", *ORDER, "basic")
    times, steps, side = np.arange(-round(8 * beat * FPS), round(8 * (len(order) - 1) * beat * FPS)) / FPS, [], "Left"
    for index, name in enumerate(order):
        for count, length in zip((0, 1, 2, 4, 5, 6), FIGURES[name][0], strict=True):
            land = (8 * (index - 1) + count) * beat
            steps.append(Step(side, land - 0.75 * beat, land, length))
            side = OTHER[side]
    counts = times / beat
    figures = np.clip((counts + 8.7) // 8, 0, len(order) - 1).astype(int)
    shapes = np.array([FIGURES[name][1:] for name in order]) * rng.uniform(0.9, 1.1, (len(order), 2))
    arms, effort = curves.smooth(shapes[figures], 0.22 * FPS).T
    bounce, swing = effort * (1 + np.cos(2 * np.pi * (counts - 0.15))) / 2, effort * np.sin(np.pi * counts / 2)
    take = Take(rng, times, lag=0, effort=1, approach=0, room=0, height=0)
    puppet = pose_body(
        take,
        1.0,
        steps,
        lean=3 + 2 * bounce,
        shift=0 * times,
        crouch=0.025 + 0.02 * bounce,
        twist=14 * swing,
        look_down=5 * bounce,
    )
    for side, sign in SIDES.items():
        puppet.turn(side + "Arm", "XZ", -12 - sign * 16 * swing, sign * (arms - 78 - 7 * bounce + take.noise(1.5)))
        puppet.turn(side + "ForeArm", "Y", -sign * (75 - 0.3 * arms + 16 * bounce + sign * 12 * swing + take.noise(2)))
    return replace(rounded(puppet.clip[(times >= 0) & (counts < 8 * len(ORDER))]), name="dance")


if __name__ == "__main__":
    motionloom.write(author(), SHIPPED / "dance.bvh")
