"""Taking out jitter by a Wiener filter over short windows, which passes whatever stands out above the noise.

A fast movement raises the power in its own windows, and so keeps the detail that one fixed low-pass filter would dull.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Floats
from ...maths import curves

_WINDOW_SECONDS, _OVERLAP = 0.8, 4
_END_SECONDS = 0.07
_TREND_SECONDS = 0.2  # what is slower than this is never touched
_NOISE_ABOVE = 9.0  # hertz: a body has next to nothing of its own up there, so that is where the noise is measured
_NOISE_BELOW = 20.0
# The power of noise varies by chance, so what passes must stand above it: the more so where a body seldom has any.
_CAUTION_HERTZ, _CAUTION = (2.0, 8.0), (1.5, 4.0)
_TRACKS_AT_ONCE = 8


def remove_jitter(tracks: Floats, fps: float, strength: float = 1.0) -> Floats:
    """Of (frames, tracks, components). Each track has its own level of noise, which its components share."""
    size = _OVERLAP * max(round(_WINDOW_SECONDS * fps / _OVERLAP), 2)
    if len(tracks) < 1.5 * size or not strength:  # in a shorter take, noise cannot be told from movement
        return tracks
    result, moving = tracks.copy(), np.flatnonzero(np.ptp(tracks, axis=0).max(-1) > 0)
    for part in (moving[first : first + _TRACKS_AT_ONCE] for first in range(0, len(moving), _TRACKS_AT_ONCE)):
        padded = _mirrored(tracks[:, part], size, 2 * size - len(tracks) % size, max(round(_END_SECONDS * fps), 3))
        result[:, part] -= _noise_in(padded, size, fps, strength)[size : size + len(tracks)]
    return result


def _mirrored(tracks: Floats, before: int, after: int, fitted: int) -> Floats:
    """Mirrored oddly, a track keeps its speed through its ends. A fitted line says where they are."""
    padded = np.pad(tracks, ((before, after), (0, 0), (0, 0)), "reflect", reflect_type="odd")
    shares = np.linalg.pinv(np.vander(np.arange(min(fitted + 1, len(tracks))), 2))[1]
    padded[:before] += 2 * (np.tensordot(shares, tracks[: len(shares)], 1) - tracks[0])
    padded[-after:] += 2 * (np.tensordot(shares, tracks[::-1][: len(shares)], 1) - tracks[-1])
    return padded


def _noise_in(tracks: Floats, size: int, fps: float, strength: float) -> Floats:
    from scipy import fft

    hop, window = size // _OVERLAP, np.hanning(size + 1)[:-1].astype(np.float32)
    detail = (tracks - curves.smooth(tracks, _TREND_SECONDS * fps)).astype(np.float32)
    spectra = np.asarray(fft.rfft(sliding_window_view(detail, size, axis=0)[::hop] * window))
    powers, hertz = (np.abs(spectra) ** 2).sum(2), np.fft.rfftfreq(size, 1 / fps)
    band = (hertz >= min(_NOISE_ABOVE, 0.3 * fps)) & (hertz <= _NOISE_BELOW)
    noise = np.median(powers[_OVERLAP - 1 : -_OVERLAP - 1, :, band].mean(-1), axis=0)[:, None]
    noise = noise * (1 - np.exp(-2 * (np.pi * hertz * _TREND_SECONDS) ** 2)) ** 2  # as taking out the trend left it
    near = np.pad(curves.smooth(powers, 1.2), ((0, 0), (0, 0), (1, 1)), "edge")
    near = 0.6 * near[..., 1:-1] + 0.2 * (near[..., 2:] + near[..., :-2])
    caution = np.interp(hertz, _CAUTION_HERTZ, _CAUTION)
    shares = np.minimum(strength * caution * noise / (near + 1e-30), 1) ** 2
    pieces = np.asarray(fft.irfft(spectra * shares[:, :, None].astype(np.float32), size)) * window
    total = np.zeros((len(pieces) + _OVERLAP - 1, *pieces.shape[1:3], hop), np.float32)
    for index in range(_OVERLAP):
        total[index : index + len(pieces)] += pieces[..., index * hop : (index + 1) * hop]
    return np.moveaxis(total, -1, 1).reshape(-1, *tracks.shape[1:]) * hop / (window**2).sum()
