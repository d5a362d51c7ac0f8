"""From samples to the strength of onsets: the spectral flux, in bands of pitch."""

import numpy as np

from ..arrays import Floats

RATE = 100.0  # frames a second
_WINDOW_SECONDS, _LOWEST, _HIGHEST, _BANDS = 0.046, 40.0, 8000.0, 48
_RANGE = 1e-5  # of power: what is this far under the loudest bands is not heard
_AT_ONCE = 2000
LEAD_SECONDS = 0.012  # a window hears an onset before its middle reaches it


def band_powers(samples: Floats, rate: float) -> Floats:
    """(frames, bands) on the mel scale. Frame k is centred on the time k / RATE."""
    if (stride := int(rate // (2 * _HIGHEST))) > 1:
        samples, rate = samples[: len(samples) // stride * stride].reshape(-1, stride).mean(1), rate / stride
    length = round(_WINDOW_SECONDS * rate)
    size = 1 << (length - 1).bit_length()
    mels = np.log1p(np.fft.rfftfreq(size, 1 / rate) / 700)
    edges = np.linspace(np.log1p(_LOWEST / 700), np.log1p(min(_HIGHEST, rate / 2) / 700), _BANDS + 2)
    bands = np.maximum(1 - np.abs(mels[:, None] - edges[1:-1]) / (edges[1] - edges[0]), 0)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(samples, (length // 2, length)), length)
    starts, taper = np.rint(np.arange(0, len(samples), rate / RATE)).astype(int), np.hanning(length) / length
    spectra = (
        np.fft.rfft(windows[part] * taper, size) for part in np.split(starts, range(_AT_ONCE, len(starts), _AT_ONCE))
    )
    return np.concatenate([(each.real**2 + each.imag**2) @ bands for each in spectra])


def flux(powers: Floats) -> Floats:
    """(frames, bands): how much louder each has just grown."""
    levels = np.log(powers + _RANGE * np.quantile(powers.max(1), 0.98) + 1e-30)
    padded = np.pad(levels, ((1, 1), (0, 0)), "edge")
    return np.maximum(padded[2:] - padded[:-2], 0)
