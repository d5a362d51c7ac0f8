"""Author the sample exercise routine and its labels. It is made up by this script, and captured from no one.

    python scenes/author_routine.py [OUT.bvh]

The grammar is that of Galata et al. 2001, figure 1: four of A, four of a, four of B, four of b. Every
repetition starts and ends in the same standing pose, so only a long memory can keep the counts.
"""

import sys
from pathlib import Path

import numpy as np
from humanoid import ANKLE_HEIGHT, FPS, SIDES, Puppet, rounded, wander

import motionloom
from motionloom.arrays import Floats
from motionloom.maths.curves import ease

SECONDS = {"reach": 1.6, "raise": 1.3, "lunge": 2.0, "squat": 1.6}  # A, a, B, b
REPEATS = 4
SHIPPED = Path(__file__).resolve().parents[1] / "engine" / "samples" / "routine.bvh"


def author(rounds: int = 3, seed: int = 1) -> tuple[motionloom.Clip, list[motionloom.Label]]:
    rng = np.random.default_rng(seed)
    order = [name for _ in range(rounds) for name in SECONDS for _ in range(REPEATS)]
    lengths = [round(SECONDS[name] * FPS * rng.normal(1, 0.05)) for name in order]
    phase = np.concatenate([np.arange(length) / length for length in lengths] + [[1.0]])
    repetition = np.append(np.repeat(np.arange(len(order)), lengths), len(order) - 1)
    effort = rng.normal(1, 0.035, len(order))[repetition]
    doing = {name: (np.array(order) == name)[repetition] for name in SECONDS}
    swell = effort * np.sin(np.pi * phase) ** 2
    reach, lift, lunge, squat = (swell * doing[name] for name in SECONDS)

    def noise(size: float) -> Floats:
        return wander(rng, len(phase), 0.5, size)

    puppet = Puppet(len(phase), "routine")
    # The left foot steps out and back while the weight is on the right.
    going, returning = ease(phase, 0.08, 0.36), ease(phase, 0.64, 0.92)
    stride = doing["lunge"] * effort * (going - returning)
    in_air = doing["lunge"] * (np.sin(np.pi * going) + np.sin(np.pi * returning))
    hips = [
        0.27 * lunge + noise(0.004),
        0.952 - 0.17 * lunge - 0.36 * squat + 0.006 * reach + noise(0.0015),
        -0.04 * lunge - 0.17 * squat + noise(0.004),
    ]
    puppet.place_hips(np.column_stack(hips))
    puppet.turn("Hips", "YXZ", noise(1.2), 24 * squat + 12 * lunge, noise(0.5))
    puppet.turn("Spine", "YXZ", noise(1.0), 10 * squat + 4 * lunge - 3 * reach + noise(0.8), noise(0.6))
    puppet.turn("Chest", "YXZ", noise(1.0), 4 * squat - 4 * reach + noise(0.8), noise(0.6))
    puppet.turn("Neck", "YX", noise(1.5), -12 * squat - 6 * lunge - 5 * reach + noise(1.0))
    puppet.turn("Head", "YX", noise(2.0), -10 * squat - 5 * lunge - 8 * reach + noise(1.5))
    for side, sign in SIDES.items():
        forward = 88 * lift + 55 * squat + 12 * lunge + noise(2.0)
        outward = -78 + 135 * reach + 22 * lunge + noise(1.2)
        puppet.turn(side + "Shoulder", "Z", sign * 14 * reach)
        puppet.turn(side + "Arm", "XZ", -forward, sign * outward)
        puppet.turn(side + "ForeArm", "Y", -sign * (14 + 70 * squat + 30 * lunge - 6 * lift + noise(2.0)))
        puppet.turn(side + "Hand", "Z", sign * (-5 + 12 * lift + noise(2.5)))
        stepping = side == "Left"
        ankles = [sign * 0.12 + stepping * 0.46 * stride, ANKLE_HEIGHT + stepping * 0.06 * in_air, 0 * phase]
        puppet.stand(side, np.column_stack(ankles), sign * 8 + stepping * 14 * stride)
    ends = (np.cumsum([0, *lengths]) / FPS).tolist()
    return puppet.clip, [motionloom.Label("routine", name, *ends[n : n + 2]) for n, name in enumerate(order)]


if __name__ == "__main__":
    (routine, labels), path = author(), Path(sys.argv[1]) if len(sys.argv) > 1 else SHIPPED
    motionloom.write(rounded(routine), path)
    motionloom.write_labels(labels, path.with_name(f"{path.stem}_labels.csv"))
