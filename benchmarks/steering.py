"""How closely a walk follows a figure of eight, and what that costs its feet."""

import numpy as np
from common import report, report_means
from measures.joints import Ruler
from measures.motion import along_path, soundness
from sets import real_takes

import motionloom
from motionloom.arrays import Floats

WALKS = "locomotion/16_1[1-9].amc", "locomotion/16_2?.amc", "locomotion/16_3[0-4].amc"
LENGTHS = 800, 1600  # centimetres from end to end


def figure_of_eight(size: float, points: int = 200) -> Floats:
    """With Y up. It is twice `size` wide, and four times as long."""
    angles = np.linspace(0, 2 * np.pi, points)
    return size * np.column_stack([np.sin(2 * angles), 0 * angles, 2 * np.sin(angles)])


def run() -> None:
    clips = real_takes(*WALKS)
    model, ruler = motionloom.learn(clips), Ruler.of(clips[0])
    real = [ruler.joints(clip) for clip in clips]
    report("short walks", str(len(clips)), "")
    for length in LENGTHS:
        size, rows = length / 4 / ruler.scale, []
        for seed in (1, 2, 3):
            made = ruler.joints(model.generate(seed=seed, path=figure_of_eight(size)))
            off, walked = along_path(made, ruler.convert(figure_of_eight(size, 10_000)))
            rows.append({"cm off the path": off, "share walked": walked} | soundness(made, real))
        report_means(f"an eight of {length / 100:.0f} m", rows)
