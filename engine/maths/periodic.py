"""Finding one pattern that repeats all through some noisy signals, and how far round it each moment is."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes, Floats
from . import curves
from .viterbi import viterbi

_HARMONICS, _WEIGHTS = np.arange(1, 5), np.array([1, 0.9, 0.8, 0.6])
_STEP = 0.004  # between the frequencies that are tried, in their logarithm
_OFFSETS, _ROUNDS = 32, 3
_STIFFNESS = 40.0  # slipping by a tenth of a round within one round costs as much as 0.4 rounds that fit well
_APART = 0.3  # how far a signal's frequency may be from the others', in its logarithm
_CANDIDATES = 3
_LEAST_GROUPING = 0.25  # of how rounds differ, beyond what chance explains


@dataclass(frozen=True, eq=False)
class Periodic:
    rounds: list[Floats]  # for each signal, how many rounds lie behind each sample. Whole numbers are one same moment
    fits: list[Floats]  # and how strongly each sample shows the pattern, where 1 is as usual

    @property
    def rate(self) -> float:
        """The usual frequency."""
        return float(np.median(np.concatenate([np.diff(own) for own in self.rounds])))


def find_periodic(signals: list[Floats], lowest: float, highest: float, window: int) -> Periodic:
    """`signals` are (samples, channels), with no trend and a spread of 1. Frequencies are in rounds a sample.

    Each signal has a frequency of its own, which may drift over more than a `window` of samples.
    """
    logs = np.arange(np.log(lowest) - _APART, np.log(highest) + _APART, _STEP)
    combs = np.array([_comb(signal, np.exp(logs), window) for signal in signals])
    lengths, inside = (
        np.array([len(signal) for signal in signals]),
        np.abs(logs - logs.mean()) <= np.ptp(logs) / 2 - _APART,
    )
    usual = logs[np.where(inside, lengths @ (combs + curves.dilate(combs.T, round(0.1 / _STEP)).T), -np.inf).argmax()]
    combs = combs * np.where(np.abs(logs - usual) < _APART, 1 - 0.3 * ((logs - usual) / _APART) ** 2, 0)
    peaks = (combs >= curves.dilate(combs.T, round(0.03 / _STEP)).T) & (np.abs(logs - usual) < _APART)
    tried = [np.flatnonzero(own)[np.argsort(-comb[own])[:_CANDIDATES]] for own, comb in zip(peaks, combs, strict=True)]
    tried = [np.exp(logs[own] if len(own) else np.array([usual])) for own in tried]

    clearest = int((combs.max(1) * np.minimum(lengths, window)).argmax())
    first = signals[clearest][:window]
    pattern = _waves(first, tried[clearest][0] * np.arange(len(first))).mean(0)
    best, waves = [], []
    for again in range(_ROUNDS):
        best = [
            max((_align(signal, rate, pattern) for rate in rates[: 1 if not again else None]), key=lambda own: own[1])
            for signal, rates in zip(signals, tried, strict=True)
        ]
        waves = [_waves(signal, own) for signal, (own, _) in zip(signals, best, strict=True)]
        pattern = np.concatenate(waves).mean(0)
    power = float((np.abs(pattern) ** 2).sum()) + 1e-12
    fits = [(own * pattern.conj()).real.sum((1, 2)) / power for own in waves]
    return Periodic([own for own, _ in best], fits)


def grouped(signals: list[Floats], found: Periodic, sizes: list[int]) -> tuple[Periodic, int]:
    """Where the rounds themselves differ in a pattern of one of these sizes, that pattern is the round."""
    tables = []
    for signal, own in zip(signals, found.rounds, strict=True):
        whole = np.arange(np.ceil(own[0]), np.floor(own[-1]))
        times = np.interp(whole[:, None] + np.arange(8) / 8, own, np.arange(len(own)))
        table = curves.sample(signal, times.ravel()).reshape(len(whole), 8 * signal.shape[1])
        tables.append((whole.astype(int), table - table.sum(0) / max(len(table), 1)))
    total, count = sum((table**2).sum() for _, table in tables) + 1e-12, sum(len(whole) for whole, _ in tables)
    best, least = (found, 1), _LEAST_GROUPING
    for size in sizes:
        sums, shifts = np.zeros((size, tables[0][1].shape[1])), []
        for whole, table in tables:
            own = (whole % size == np.arange(size)[:, None]) @ table
            shifts.append(int(np.argmax([(np.roll(own, shift, 0) * sums).sum() for shift in range(size)])))
            sums += np.roll(own, shifts[-1], 0)
        if (share := ((sums**2).sum() * size / total - 2 * (size - 1)) / max(count, 1)) > least:
            rounds = [(own + shift) / size for own, shift in zip(found.rounds, shifts, strict=True)]
            best, least = (Periodic(rounds, found.fits), size), share + _LEAST_GROUPING / 2
    return best


def pattern_share(signals: list[Floats], rounds: list[Floats], sigma: float) -> float:
    """The share of their variance that one pattern explains, at frequencies that are smoothed over `sigma` samples."""
    waves = []
    for signal, own in zip(signals, rounds, strict=True):
        even = np.linspace(own[0], own[-1], len(own))
        waves.append(_waves(signal, even + curves.smooth(own - even, sigma)).sum(0))
    return float(2 * (np.abs(np.sum(waves, 0) / sum(map(len, signals))) ** 2).sum(0).mean())


def _comb(signal: Floats, rates: Floats, window: int) -> Floats:
    """How far the harmonics of each frequency stand out from the spectrum around them."""
    length, size = min(window, len(signal)), 1 << int(np.log2(8 * window) + 1)
    starts = np.linspace(0, len(signal) - length, min(1 + 2 * (len(signal) - 1) // length, 40)).astype(int)
    parts = signal[starts[:, None] + np.arange(length)] * np.hanning(length + 2)[1:-1, None] ** 0.5
    powers = (np.abs(np.fft.rfft(parts, size, axis=1)) ** 2).mean((0, 2)) / length**2
    excess = powers - curves.smooth(powers, 4 * size / length)
    return np.interp(rates[:, None] * _HARMONICS * size, np.arange(len(powers)), excess, right=0) @ _WEIGHTS


def _waves(signal: Floats, rounds: Floats) -> Complexes:
    """(samples, harmonics, channels), whose mean is the Fourier series of the signal over one round."""
    return np.exp(-2j * np.pi * rounds[:, None] * _HARMONICS)[..., None] * signal[:, None]


def _align(signal: Floats, rate: float, pattern: Complexes) -> tuple[Floats, float]:
    """The rounds at about a frequency that fit the pattern best, and how well."""
    times, offsets = np.arange(len(signal)), np.arange(_OFFSETS) / _OFFSETS
    starts = np.arange(0, len(signal), max(round(1 / rate), 1))
    blocks = np.add.reduceat((_waves(signal, rate * times) * pattern.conj()).sum(-1), starts) * rate
    fits = (blocks @ np.exp(-2j * np.pi * _HARMONICS[:, None] * offsets)).real / ((np.abs(pattern) ** 2).sum() + 1e-12)
    slips = (offsets[:, None] - offsets + 0.5) % 1 - 0.5
    path = viterbi(-fits, _STIFFNESS * slips**2, 0 * offsets)
    score = fits[np.arange(len(path)), path].sum() - _STIFFNESS * (slips[path[1:], path[:-1]] ** 2).sum()
    left, middle, right = (fits[np.arange(len(path)), (path + shift) % _OFFSETS] for shift in (-1, 0, 1))
    slope, bend = curves.smooth(right - left, 1.5), curves.smooth(2 * middle - left - right, 1.5)
    between = np.clip(slope / (2 * np.maximum(bend, 1e-9)), -1, 1) / _OFFSETS  # the top of a parabola
    drift = np.interp(times, starts + 0.5 / rate, curves.smooth(np.unwrap(offsets[path], period=1), 1.5) + between)
    return rate * times + drift, float(score / rate)
