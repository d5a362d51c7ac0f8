"""Author the sample dance and its drum loop. Both are made up by this script, and recorded from no one.

python scenes/author_dance.py
"""

import wave
from dataclasses import replace
from pathlib import Path

import numpy as np
from author_duets import Take, pose_body
from footwork import OTHER, Step
from humanoid import FPS, SIDES, rounded

import motionloom
from motionloom.arrays import Floats
from motionloom.maths import curves

SHIPPED = Path(__file__).resolve().parents[1] / "engine" / "samples"
TEMPO, DRUM_TEMPO, DRUM_RATE = 112.0, 124.0, 16_000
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
    puppet = pose_body(take, 1.0, steps, lean=3 + 2 * bounce, shift=0 * times, crouch=0.025 + 0.02 * bounce, twist=14 * swing, look_down=5 * bounce)
    for side, sign in SIDES.items():
        puppet.turn(side + "Arm", "XZ", -12 - sign * 16 * swing, sign * (arms - 78 - 7 * bounce + take.noise(1.5)))
        puppet.turn(side + "ForeArm", "Y", -sign * (75 - 0.3 * arms + 16 * bounce + sign * 12 * swing + take.noise(2)))
    return replace(rounded(puppet.clip[(times >= 0) & (counts < 8 * len(ORDER))]), name="dance")


def drums(beats: Floats, seconds: float, rate: int = DRUM_RATE, bar: int = 4, downbeat: int = 0) -> Floats:
    """A kick on each downbeat and a softer one in mid-bar, a snare on the other beats, and a hi-hat between them."""
    time = np.arange(rate // 4) / rate
    noise = np.random.default_rng(0).standard_normal(len(time) + 1)
    kick = np.sin(2 * np.pi * (52 * time + 2.2 * (1 - np.exp(-35 * time)))) * np.exp(-20 * time) + 0.1 * noise[1:] * np.exp(-200 * time)
    snare = (0.2 * noise[1:] + 0.25 * np.sin(2 * np.pi * 190 * time)) * np.exp(-30 * time)
    hat, sound = 0.025 * np.diff(noise) * np.exp(-90 * time), np.zeros(round(seconds * rate))
    for index, (beat, gap) in enumerate(zip(beats, curves.steps(beats), strict=True)):
        place = (index - downbeat) % bar
        hit = 0.7 * kick if place == 0 else 0.4 * kick if 2 * place == bar else snare
        for at, own in ((beat, hit), (beat + gap / 2, hat)):
            part = sound[round(at * rate) :][: len(own)]
            part += own[: len(part)]
    return np.clip(sound, -1, 1)


def write_wave(path: Path, samples: Floats, rate: int = DRUM_RATE) -> Path:
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes((samples * 32767).round().astype("<i2").tobytes())
    return path


def drum_loop() -> Floats:
    return drums(np.arange(16) * 60 / DRUM_TEMPO, 16 * 60 / DRUM_TEMPO)


if __name__ == "__main__":
    motionloom.write(author(), SHIPPED / "dance.bvh")
    write_wave(SHIPPED / "drums.wav", drum_loop())
