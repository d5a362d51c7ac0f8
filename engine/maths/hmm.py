"""Hidden Markov models with Gaussian states, trained by Baum-Welch (Rabiner 1989)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from .neighbours import nearest
from .quantise import quantise
from .viterbi import viterbi

_VARIANCE_FLOOR = 0.02  # of the whole data's, so that a state of a few frames cannot shrink to a spike
_LEAST_FRAMES = 4.0  # a state that explains fewer is pruned
_UNSEEN = 0.01  # the count given to a transition that never happened, so that new motion always has a path
_ROUNDS, _TRIAL_ROUNDS, _CONVERGED = 20, 4, 2e-3
_PIECE_FRAMES = 120  # long sequences are trained in pieces, side by side, which makes the loop over time short
_PIECES_AT_ONCE = 128
_MOST_STATES, _MOST_TRIAL_PIECES, _ENOUGH_GAIN = 96, 160, 0.9


@dataclass(frozen=True, eq=False)
class Gaussians:
    """One a state, each with a diagonal covariance."""

    means: Floats  # (states, dimensions)
    variances: Floats

    def __post_init__(self) -> None:
        if self.means.shape != self.variances.shape or self.means.ndim != 2 or (self.variances <= 0).any():
            raise ValueError("the Gaussians' tables disagree")

    @cached_property
    def _terms(self) -> tuple[Floats, Floats, Floats]:
        halves = 0.5 / self.variances
        constants = (halves * self.means**2 + 0.5 * np.log(2 * np.pi * self.variances)).sum(1)
        return halves.T, (2 * halves * self.means).T, constants

    def costs(self, points: Floats) -> Floats:
        """(..., states) negative log densities."""
        squared, linear, constants = self._terms
        return points**2 @ squared - points @ linear + constants


def fit_gaussians(points: Floats, shares: Floats, floor: float = _VARIANCE_FLOOR) -> Gaussians:
    """From each state's (points, states) share of each point."""
    totals = np.maximum(shares.sum(0), 1e-12)[:, None]
    means = shares.T @ points / totals
    return Gaussians(means, np.maximum(shares.T @ points**2 / totals - means**2, floor * points.var(0) + 1e-12))


@dataclass(frozen=True, eq=False)
class Hmm:
    starts: Floats  # (states,) probabilities
    transitions: Floats  # (from, to) probabilities
    states: Gaussians

    def __post_init__(self) -> None:
        count = len(self.states.means)
        shaped = self.starts.shape == (count,) and self.transitions.shape == (count, count)
        if not shaped or (self.starts < 0).any() or (self.transitions < 0).any():
            raise ValueError("the HMM's tables disagree")

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def step_costs(self) -> tuple[Floats, Floats]:
        """The transitions and the starts, as a trellis takes them."""
        with np.errstate(divide="ignore"):
            return -np.log(np.ascontiguousarray(self.transitions.T)), -np.log(self.starts)

    def decode(self, points: Floats, window: int | None = None) -> Ints:
        """The most likely states, by the standard or the windowed Viterbi algorithm."""
        return viterbi(self.states.costs(points), *self.step_costs, window)

    def log_likelihood(self, points: Floats) -> float:
        return _expect(self, [points])[0]

    def posteriors(self, sequences: list[Floats]) -> Floats:
        """(frames, states), for the sequences end to end."""
        return _expect(self, _pieces(sequences))[1]


def _expect(hmm: Hmm, sequences: list[Floats]) -> tuple[float, Floats, Floats]:
    """The log likelihood, the posteriors of the sequences end to end, and the expected transition counts."""
    batches = (sequences[first : first + _PIECES_AT_ONCE] for first in range(0, len(sequences), _PIECES_AT_ONCE))
    likelihoods, shares, counts = zip(*(_forward_backward(hmm, batch) for batch in batches), strict=True)
    return sum(likelihoods), np.concatenate(shares), np.sum(counts, 0)


def _forward_backward(hmm: Hmm, sequences: list[Floats]) -> tuple[float, Floats, Floats]:
    """The scaled pass, over sequences side by side."""
    lengths = np.array([len(sequence) for sequence in sequences])
    present = np.arange(lengths.max()) < lengths[:, None]
    costs = hmm.states.costs(np.concatenate(sequences, dtype=float))
    least = costs.min(1, keepdims=True)
    # Past its end a sequence sees every state alike, which changes nothing before the end.
    seen = np.ones((*present.shape, len(hmm)))
    seen[present] = np.exp(np.maximum(least - costs, -300))  # smaller numbers are very slow to multiply
    seen = np.ascontiguousarray(seen.swapaxes(0, 1))
    forward, scales, belief = np.empty_like(seen), np.empty((*seen.shape[:2], 1)), hmm.starts
    for frame in range(len(seen)):
        joint = belief * seen[frame]
        scales[frame] = joint.sum(1, keepdims=True)
        forward[frame] = joint / scales[frame]
        belief = forward[frame] @ hmm.transitions
    seen /= scales
    backward = np.ones_like(seen)
    for frame in range(len(seen) - 1, 0, -1):
        seen[frame] *= backward[frame]
        backward[frame - 1] = seen[frame] @ hmm.transitions.T
    stepped = present.T[1:]
    counts = hmm.transitions * (forward[:-1][stepped].T @ seen[1:][stepped])
    likelihood = float(np.log(scales[present.T]).sum() - least.sum())
    return likelihood, (forward * backward).swapaxes(0, 1)[present], counts


def baum_welch_step(
    hmm: Hmm, sequences: list[Floats], floor: float = _VARIANCE_FLOOR, unseen: float = _UNSEEN
) -> tuple[Hmm, float]:
    """A better model, less any state that is hardly used, and the log likelihood of the given one."""
    likelihood, shares, counts = _expect(hmm, sequences)
    return _maximise(np.concatenate(sequences, dtype=float), shares, counts, floor, unseen), likelihood


def _maximise(points: Floats, shares: Floats, counts: Floats, floor: float, unseen: float) -> Hmm:
    totals = shares.sum(0)
    kept = totals >= min(_LEAST_FRAMES, totals.max())
    counts = counts[kept][:, kept] + unseen
    # Motion may be joined at any moment, so a state starts as often as it is occupied.
    starts = totals[kept] / totals[kept].sum()
    return Hmm(starts, counts / counts.sum(1, keepdims=True), fit_gaussians(points, shares[:, kept], floor))


def learn_hmm(sequences: list[Floats], rng: np.random.Generator, states: int | None = None) -> Hmm:
    """With no number of `states`, it is chosen by the likelihood of held-out pieces."""
    pieces = _pieces(sequences)
    return _train(pieces, states or _count_states(sequences, rng), _ROUNDS, rng)


def _pieces(sequences: list[Floats], frames: int = _PIECE_FRAMES) -> list[Floats]:
    return [piece for each in sequences for piece in np.array_split(each, -(-len(each) // frames))]


def _count_states(sequences: list[Floats], rng: np.random.Generator) -> int:
    total = sum(map(len, sequences))
    pieces = _pieces(sequences, min(_PIECE_FRAMES, max(total // 12, 2)))
    pieces = [pieces[index] for index in rng.permutation(len(pieces))[:_MOST_TRIAL_PIECES]]
    held_out, taught = pieces[::4], [piece for index, piece in enumerate(pieces) if index % 4]
    scores, count = {}, 2
    while taught and count <= min(_MOST_STATES, total / (3 * _LEAST_FRAMES)):
        scores[count] = _expect(_train(taught, count, _TRIAL_ROUNDS, rng), held_out)[0]
        count = round(1.7 * count)
    # The top of the curve is flat and noisy, so take the fewest states that get nearly all of the gain.
    enough = scores[2] + _ENOUGH_GAIN * (max(scores.values()) - scores[2]) if scores else 0.0
    return next((count for count, score in scores.items() if score >= enough), 2)


def _train(pieces: list[Floats], states: int, rounds: int, rng: np.random.Generator) -> Hmm:
    points = np.concatenate(pieces, dtype=float)
    prototypes = quantise(points, states, rng)
    shares = np.eye(len(prototypes))[nearest(points, prototypes)[0]]
    hmm, last = _maximise(points, shares, shares[:-1].T @ shares[1:], _VARIANCE_FLOOR, _UNSEEN), -np.inf
    for _ in range(rounds):
        hmm, likelihood = baum_welch_step(hmm, pieces)
        if abs(likelihood - last) < _CONVERGED * len(points):
            break
        last = likelihood
    return hmm
