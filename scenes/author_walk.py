"""Author the sample walk: straight ahead, in steps of uneven length and time.

python scenes/author_walk.py
"""

from pathlib import Path

import numpy as np
from author_duets import Take, pose_body
from footwork import Step
from humanoid import FPS, rounded

import motionloom

SHIPPED = Path(__file__).resolve().parents[1] / "engine" / "samples" / "walk.bvh"


def author(count: int = 26) -> motionloom.Clip:
    rng = np.random.default_rng(0)
    starts, reaches = np.cumsum(rng.uniform(0.57, 0.61, count + 1)), rng.uniform(0.44, 0.5, count)
    lengths = reaches + np.r_[0, reaches[:-1]]  # a foot catches up with the other, and passes it
    steps = [Step(("Left", "Right")[n % 2], starts[n], starts[n + 1] - 0.12, lengths[n]) for n in range(count)]
    take = Take(rng, np.arange(round(starts[-1] * FPS)) / FPS, lag=0, effort=1, approach=0, room=0, height=0)
    puppet = pose_body(take, 1.0, steps, lean=3 + take.noise(0.5), shift=0 * take.times)
    return rounded(puppet.clip[round(starts[2] * FPS) : round(starts[-3] * FPS)])


if __name__ == "__main__":
    motionloom.write(author(), SHIPPED)
