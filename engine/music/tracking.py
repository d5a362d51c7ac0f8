"""Beat tracking: a tempo that may drift, the beats by dynamic programming (after Ellis 2007), and then the bars."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..errors import LoomError
from ..maths import curves
from ..maths.viterbi import viterbi
from .music import LEVEL_RATE, Music
from .onsets import LEAD_SECONDS, RATE, band_powers, flux

_SHORTEST_SECONDS, _SILENT = 3.0, 1e-4
_WINDOW_SECONDS, _TEMPOS = 8.0, np.geomspace(55, 220, 140)
_USUAL_TEMPO, _OCTAVES = 120.0, 1.0  # what listeners tap, and how widely they differ
_DRIFT = 150.0  # a change of tempo by 5% within a second costs as much as 0.4 s of a perfect beat
_TIGHTNESS = 200.0
_LEAST_CLARITY, _CHANCE = 0.09, 0.3  # of the onsets' autocorrelation; chance falls with the root of the seconds
_FAINTEST_ONSETS = 0.06  # a hum flutters regularly too, but by a tenth as much as music does
_BASS_BANDS = 4


def hear(samples: ArrayLike, rate: float) -> Music:
    """Find the beats of `samples`, which are (samples,) or (samples, channels) from -1 to 1, at `rate` a second."""
    sound = _mono(np.asarray(samples, np.float32))
    if not rate >= 2000:
        raise LoomError(f"{rate:g} samples a second are too few to hear. Give 8000 or more.")
    if (seconds := len(sound) / rate) < _SHORTEST_SECONDS:
        raise LoomError(
            f"{seconds:.1f} s of sound is too short to find a beat in. Give {_SHORTEST_SECONDS:g} s or more."
        )
    if np.ptp(sound) < _SILENT:
        raise LoomError("it is silent, so there is nothing to dance to. Choose another sound, or give a tempo.")
    powers = band_powers(sound - sound.mean(), rate)
    rises, levels = flux(powers), _levels(powers)
    onsets = rises.mean(1)
    onsets = curves.smooth(onsets - curves.smooth(onsets, 0.2 * RATE), 1.0)
    periods, clarity = _periods(onsets)
    if onsets.std() < _FAINTEST_ONSETS or clarity < _LEAST_CLARITY + _CHANCE / np.sqrt(seconds):
        raise LoomError("no steady beat can be heard in it. Choose music with a clear beat, or give a tempo.")
    frames = _beats(onsets / onsets.std(), periods)
    return Music(_times(onsets, frames), seconds, *_bars(powers, frames), levels)


def levels_of(samples: ArrayLike, rate: float) -> Floats:
    """As `Music.levels`, of any sound."""
    sound = _mono(np.asarray(samples, np.float32))
    return _levels(band_powers(sound - sound.mean(), rate)) if len(sound) > rate / LEVEL_RATE else np.zeros(0)


def _mono(samples: Floats) -> Floats:
    if samples.ndim not in (1, 2) or not np.isfinite(samples).all():
        raise LoomError("its samples are not all numbers. Export the sound again.")
    if samples.ndim == 1 or not len(samples):
        return samples.ravel()
    mixed = samples @ np.full(samples.shape[1], 1 / samples.shape[1], np.float32)
    # Channels that were wired in opposite phase cancel.
    return mixed if mixed[::97].std() > 0.1 * samples[::97, 0].std() else samples[:, 0]


def _levels(powers: Floats) -> Floats:
    total = np.add.reduceat(powers.sum(1), np.arange(0, len(powers), round(RATE / LEVEL_RATE)))
    levels = 10 * np.log10(curves.dilate(total, round(0.5 * LEVEL_RATE)) + 1e-20)  # a rest between notes is no silence
    return np.maximum(levels - np.median(levels[levels > levels.max() - 40]), -100)


def _periods(onsets: Floats) -> tuple[Floats, float]:
    """The beat's length in frames at each frame, and how clearly the onsets repeat at that."""
    length, centres = min(round(_WINDOW_SECONDS * RATE), len(onsets)), np.arange(0, len(onsets), round(RATE))
    starts = np.clip(centres - length // 2, 0, len(onsets) - length)
    windows = onsets[starts[:, None] + np.arange(length)] * np.hanning(length) ** 0.5
    likeness = np.fft.irfft(np.abs(np.fft.rfft(windows, 4 * length)) ** 2)[:, : 2 * length]
    heard = likeness[:, 0] / (likeness[:, 0] + 0.05 * likeness[:, 0].mean() + 1e-20)
    likeness *= (heard / (likeness[:, 0] + 1e-20))[:, None]
    lags = 60 * RATE / _TEMPOS
    # A true beat comes again after two and after four, and divides in two or in three.
    at = {n: curves.sample(likeness.T, np.minimum(n * lags, 2 * length - 1)).T for n in (1 / 3, 0.5, 1, 2, 3, 4)}
    repeats = (at[1] + at[2] + np.maximum(at[3], at[4])) / 3
    scores = repeats + 0.2 * np.maximum(np.maximum(at[0.5], at[1 / 3]), 0) * (at[1] > 0)
    scores *= np.exp(-0.5 * (np.log2(_TEMPOS / _USUAL_TEMPO) / _OCTAVES) ** 2)
    changes = _DRIFT * np.log(lags[:, None] / lags) ** 2
    path = viterbi(-scores, np.minimum(changes, 6.0), 0 * lags)
    clarity = float(repeats[np.arange(len(path)), path].sum() / (heard.sum() + 1e-9))
    return np.interp(np.arange(len(onsets)), centres, lags[path]), clarity


def _beats(onsets: Floats, periods: Floats) -> Ints:
    """The frames that lie on the strongest onsets, about a period apart."""
    totals, before, step = onsets.copy(), np.full(len(onsets), -1), int(0.7 * periods.min())
    gaps = np.arange(step, int(1.4 * periods.max()) + 1)
    for first in range(step, len(onsets), step):  # no frame's last beat can lie within its own block
        frames = np.arange(first, min(first + step, len(onsets)))
        earlier = frames[:, None] - gaps
        ways = (
            np.where(earlier < 0, 0, totals[earlier.clip(0)]) - _TIGHTNESS * np.log(gaps / periods[frames, None]) ** 2
        )
        totals[frames] += ways.max(1)
        before[frames] = frames - gaps[ways.argmax(1)]
    last = int(periods[-1])
    beats = [len(onsets) - last + int(totals[-last:].argmax())]
    while before[beats[-1]] >= 0:
        beats.append(int(before[beats[-1]]))
    return np.array(beats[::-1])


def _times(onsets: Floats, frames: Ints) -> Floats:
    """Between frames, at the top of a parabola through each beat's onset."""
    left, middle, right = (onsets[np.clip(frames + shift, 0, len(onsets) - 1)] for shift in (-1, 0, 1))
    shifts = np.clip((right - left) / (2 * np.maximum(2 * middle - left - right, 1e-9)), -0.5, 0.5)
    return (frames + shifts) / RATE + LEAD_SECONDS


def _bars(powers: Floats, frames: Ints) -> tuple[int, int]:
    """The beats in a bar, and the first that begins one: the bass is strongest there, and the sound changes most."""
    bass = curves.dilate(np.sqrt(powers[:, :_BASS_BANDS].sum(1)), 4)[np.minimum(frames + 3, len(powers) - 1)]
    tones = np.sqrt(np.add.reduceat(powers[:, : powers.shape[1] // 2], frames))
    tones /= np.linalg.norm(tones, axis=1, keepdims=True) + 1e-20
    accents = bass / (bass.mean() + 1e-20) + np.linalg.norm(curves.steps(tones), axis=1)
    if len(frames) < 8:
        return 4, int(accents[:4].argmax())
    means = {bar: np.array([accents[first::bar].mean() for first in range(bar)]) for bar in (3, 4)}
    clear = means[3].std() > max(1.5 * means[4].std(), 3 * accents.std() / np.sqrt(len(frames)))
    bar = 3 if clear else 4
    return bar, int(means[bar].argmax())
