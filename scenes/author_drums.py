"""Author the sample drum loop. It is made up by this script, and recorded from no one.

python scenes/author_drums.py
"""

import wave
from pathlib import Path

import numpy as np

DRUM_TEMPO, DRUM_RATE = 124.0, 16_000


def drums(beats: np.ndarray, seconds: float, rate: int = DRUM_RATE, bar: int = 4, downbeat: int = 0) -> np.ndarray:
    """A kick on each downbeat and a softer one in mid-bar, a snare on the other beats, and a hi-hat between them."""
    time = np.arange(rate // 4) / rate
    noise = np.random.default_rng(0).standard_normal(len(time) + 1)
    kick = np.sin(2 * np.pi * (52 * time + 2.2 * (1 - np.exp(-35 * time)))) * np.exp(-20 * time) + 0.1 * noise[
        1:
    ] * np.exp(-200 * time)
    snare = (0.2 * noise[1:] + 0.25 * np.sin(2 * np.pi * 190 * time)) * np.exp(-30 * time)
    hat, sound = 0.025 * np.diff(noise) * np.exp(-90 * time), np.zeros(round(seconds * rate))
    for index, (beat, gap) in enumerate(zip(beats, np.append(np.diff(beats), beats[-1] - beats[-2]), strict=True)):
        place = (index - downbeat) % bar
        hit = 0.7 * kick if place == 0 else 0.4 * kick if 2 * place == bar else snare
        for at, own in ((beat, hit), (beat + gap / 2, hat)):
            part = sound[round(at * rate) :][: len(own)]
            part += own[: len(part)]
    return np.clip(sound, -1, 1)


def write_wave(path: Path, samples: np.ndarray, rate: int = DRUM_RATE) -> Path:
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes((samples * 32767).round().astype("<i2").tobytes())
    return path


def drum_loop() -> np.ndarray:
    return drums(np.arange(16) * 60 / DRUM_TEMPO, 16 * 60 / DRUM_TEMPO)


if __name__ == "__main__":
    write_wave(Path(__file__).resolve().parents[1] / "engine" / "samples" / "drums.wav", drum_loop())
