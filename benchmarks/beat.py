"""Whether a dancer keeps time: with no music, and to drums that speed up."""

from typing import Any

import numpy as np
from common import report, report_means
from measures.joints import Ruler
from measures.motion import soundness
from measures.rhythm import on_beats, steadiest_beat
from sets import SOLOS, real_takes

import motionloom
from motionloom.arrays import Floats

TEMPO, SPEEDING, SECONDS, RATE = 166, 0.08, 120, 22_050
SEEDS = (1, 2, 3)


def drums() -> tuple[Floats, Floats]:
    """The sound, and the seconds of its beats. The first of each four is louder."""
    times = np.arange(SECONDS * RATE) / RATE
    counts = TEMPO / 60 * times * (1 + SPEEDING / 2 * times / SECONDS)
    beats = np.interp(np.arange(int(counts[-1]) + 1), counts, times)
    since, noise = times - beats[counts.astype(int)], np.random.default_rng(0).standard_normal(len(times))
    hits = np.sin(2 * np.pi * 70 * since) * np.exp(-since / 0.06) + 0.3 * noise * np.exp(-since / 0.015)
    return hits * np.where(counts % 4 < 1, 0.5, 0.3), beats


def run() -> None:
    clips, (sound, beats) = real_takes(SOLOS["salsa"]), drums()
    model, ruler, music = motionloom.learn(clips), Ruler.of(clips[0]), motionloom.hear(sound[:, None], RATE)
    real = [ruler.joints(clip) for clip in clips]
    own = float(np.mean([steadiest_beat(take) for take in real]))  # each take has a tempo of its own
    report("the takes' beat", f"{own:.2f}", "the figures below are over this")

    def dances(**how: Any) -> list[Floats]:
        return [ruler.joints(model.generate(SECONDS, seed, **how)) for seed in SEEDS]

    free, loose, danced = dances(), dances(keep_beat=False), dances(music=music)
    report_means("no music", [{"beat": steadiest_beat(made) / own} for made in free])
    report_means("no music, keep_beat off", [{"beat": steadiest_beat(made) / own} for made in loose])
    report_means("to the drums", [{"beat": on_beats(made, beats) / own} | soundness(made, real) for made in danced])
    report_means("not given the drums", [{"beat": on_beats(made, beats) / own} for made in free])
