"""Author the sample's idle, walk and run, and its starts, stops and turns. They are captured from no one.

python scenes/author_locomotion.py
"""

from dataclasses import replace

import numpy as np
from gait import IDLE_SECONDS, RUN_SPEED, RUN_STEP, WALK_SPEED, WALK_STEP, Course, perform
from humanoid import FPS, rounded

import motionloom
from motionloom.arrays import Floats
from motionloom.maths.curves import ease
from motionloom.samples import LOCOMOTION

_BEFORE = 6 * WALK_STEP  # each take is cut from a longer course, on which the gait is already under way
TIMES = np.arange(-round(_BEFORE * FPS), round(8 * FPS)) / FPS


def take(name: str, seconds: float, speeds: Floats | float, headings: Floats | float = 0.0) -> motionloom.Clip:
    """It starts over the origin. A cycle's last frame repeats its first."""
    course, first = Course(TIMES, speeds + 0 * TIMES, headings + 0 * TIMES), round(_BEFORE * FPS)
    clip = perform(course, name).clip[first : first + round(seconds * FPS) + 1]
    clip.translations[:, 0] -= course.places[first]
    return replace(rounded(clip), name=name)


def author() -> list[motionloom.Clip]:
    turn = ease(TIMES, 1.0, 2.5)
    slowing = WALK_SPEED * (1 - 0.25 * np.sin(np.pi * turn))
    return [
        take("idle", IDLE_SECONDS, 0),
        take("walk", 2 * WALK_STEP, WALK_SPEED),
        take("run", 2 * RUN_STEP, RUN_SPEED),
        take("start", 3.2, WALK_SPEED * ease(TIMES, 0.55, 1.4)),
        take("stop", 3.2, WALK_SPEED * (1 - ease(TIMES, 1.4, 2.3))),
        take("turn left", 3.7, slowing, 90 * turn),
        take("turn right", 3.7, slowing, -90 * turn),
    ]


if __name__ == "__main__":
    for clip in author():
        motionloom.write(clip, LOCOMOTION / f"{clip.name}.bvh")
