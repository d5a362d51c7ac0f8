"""Blinks and joins in generated faces, and learning from a long take."""

import tracemalloc
from dataclasses import replace

import numpy as np
from common import report, seconds, takes

import motionloom


def blinks(clips: list[motionloom.Clip]) -> tuple[float, float, float]:
    """How many a minute, their mean seconds, and their median peak. A blink is over 0.5 for under half a second."""
    lengths, peaks = [], []
    for clip in clips:
        lids = clip.channels[:, clip.channel_names.index("EyeBlinkLeft")]
        for start, stop in np.flatnonzero(np.diff(np.concatenate([[False], lids > 0.5, [False]]))).reshape(-1, 2):
            if stop - start < 0.5 * clip.fps:
                lengths.append((stop - start) / clip.fps)
                peaks.append(lids[start:stop].max())
    return 60 * len(lengths) / sum(clip.seconds for clip in clips), float(np.mean(lengths)), float(np.median(peaks))


def largest_steps(clips: list[motionloom.Clip]) -> np.ndarray:
    """From one frame to the next: the whole face's, and then each channel's."""
    steps = np.abs(np.concatenate([np.diff(clip.channels, axis=0) for clip in clips]))
    return np.append(np.linalg.norm(steps, axis=1).max(), steps.max(0))


def run() -> None:
    sources = [motionloom.read(path) for path in takes("face/alex_rom_?.csv")]
    said = "{:.1f}, {:.2f} s, {:.2f}"
    for method in ("structured", "segments"):
        model = motionloom.learn(sources, method)
        made = [model.generate(520, seed) for seed in range(3)]
        report(f"{method}: blinks a minute, length, peak", said.format(*blinks(made)), said.format(*blinks(sources)))
        shares = largest_steps(made) / np.maximum(largest_steps(sources), 1e-9)
        report(f"{method}: largest step, over the takes'", f"{shares[0]:.2f}; any channel {shares[1:].max():.2f}", "")

    rng, whole = np.random.default_rng(0), np.concatenate([clip.channels for clip in sources])
    copies = [whole * rng.uniform(0.8, 1, whole.shape[1]) for _ in range(3)]  # exact repeats would be too easy
    long = replace(sources[0], channels=np.concatenate(copies)[:20_000])
    for method in ("structured", "segments"):
        tracemalloc.start()
        motionloom.learn(long, method)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        learning, baseline = (
            seconds(lambda way=way: motionloom.learn(long, way), 1) for way in (method, "autoregressive")
        )
        report(
            f"{method}: learning 20,000 frames", f"{learning:.1f} s, {peak:.0f} MB", f"autoregressive: {baseline:.1f} s"
        )
