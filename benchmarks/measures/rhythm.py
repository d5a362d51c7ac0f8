"""How strongly a dance keeps time, from 0 to 1. The engine's own beat finder has no part in it."""

import numpy as np

from motionloom.arrays import Floats

from .joints import FPS, PELVIS
from .motion import ankle_speeds

_TEMPOS = 60, 220  # pulses a minute. Salsa steps quick, quick, slow, so its pulse is at half its tempo
_PADDING = 16  # so that no tempo falls between two bins


def _pulses(joints: Floats) -> Floats:
    """(frames, 2): the feet's speed and the pelvis's rise, each at a variance of 1."""
    signals = np.column_stack([ankle_speeds(joints).sum(1), np.gradient(joints[:, PELVIS, 2])])
    return (signals - signals.mean(0)) / signals.std(0)


def _strength(sums: np.ndarray, frames: int) -> Floats:
    """From Fourier sums: the root of the share of the pulses' variance that one sine wave explains."""
    return np.sqrt(2 * (np.abs(sums / frames) ** 2).mean(-1))


def steadiest_beat(joints: Floats) -> float:
    """At the one tempo that fits the whole dance best. A join that slips off the beat weakens it."""
    size = _PADDING * len(joints)
    tempos, sums = 60 * np.fft.rfftfreq(size, 1 / FPS), np.fft.rfft(_pulses(joints), size, axis=0)
    return float(_strength(sums[(tempos > _TEMPOS[0]) & (tempos < _TEMPOS[1])], len(joints)).max())


def on_beats(joints: Floats, beats: Floats) -> float:
    """At every one of these beats, in seconds, or every other, however they drift. A constant lag does not count."""
    counts = np.interp(np.arange(len(joints)) / FPS, beats, np.arange(len(beats)))
    return float(_strength(np.exp(-2j * np.pi * np.outer([1, 0.5], counts)) @ _pulses(joints), len(joints)).max())
