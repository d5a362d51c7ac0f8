"""Each model on six minutes of mocap and on an hour, each time in a process of its own, for its peak memory."""

import subprocess
import sys
from dataclasses import replace
from importlib import import_module

import numpy as np
from common import peak_megabytes, report, seconds, takes

import motionloom
from motionloom.reporting import collect_notices

MODELS = ("structured", "segments", "prototypes", "autoregressive", "duet", "labeller")


def salsa(dancer: int, minutes: float) -> list[motionloom.Clip]:
    """The real takes over and over, each time at another tempo, so that no two frames are alike."""
    real, rng, clips = (
        [motionloom.read(path, 60) for path in takes(f"salsa/{dancer}_0[1-4].bvh")],
        np.random.default_rng(0),
        [],
    )
    while (missing := 3600 * minutes - sum(map(len, clips))) > 120:
        clip = motionloom.resample(real[len(clips) % len(real)], rng.uniform(52, 68))[: int(missing)]
        clips.append(replace(clip, fps=60, name=f"take {len(clips)}"))
    return clips


def learn(kind: str, minutes: float) -> float:
    clips = salsa(60, minutes)
    import_module("motionloom.api")  # or its fixed cost would flatter the ratio
    if kind == "duet":
        partners = salsa(61, minutes)
        return seconds(lambda: motionloom.learn_duet(clips, partners), 1)
    if kind == "labeller":
        labels = [motionloom.Label(clip.name, word, n, n + 1) for clip in clips for n, word in enumerate("ab")]
        return seconds(lambda: motionloom.learn_labels(clips, labels), 1)
    return seconds(lambda: motionloom.learn(clips, method=kind), 1)


def run() -> None:
    for kind in MODELS:
        short, long = (
            np.array(subprocess.check_output([sys.executable, __file__, kind, minutes]).split(), float)
            for minutes in ("6", "60")
        )
        ratios = "{:.1f} x, {:.1f} x".format(*long / short)
        report(
            f"an hour, {kind}",
            "{:.1f} s, {:.0f} MB".format(*long),
            "6 minutes: {:.1f} s, {:.0f} MB; ".format(*short) + ratios,
        )


if __name__ == "__main__":
    with collect_notices():
        print(learn(sys.argv[1], float(sys.argv[2])), peak_megabytes())
