"""Recognition mode: following a model through observed motion (Galata et al. 2001, sections 3.2.2 and 4.4)."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...maths import dtw
from ...maths.neighbours import nearest
from ...maths.vlmm import EMPTY_STATE
from ..behaviour import BehaviourModel
from ..prototypes import PrototypeModel
from ..structured.keys import Pauses
from ..structured.model import StructuredModel
from ..structured.templates import template_width, without_repeats

DEFAULT_THRESHOLD = 0.02  # the paper's theta
# In the widths of a template.
_EXPECTED_KEY_RADII = 0.5  # how much farther the key that the grammar expects may be, and still win
_ASTRAY_RADII = 1.5  # how much nearer another template must be, to give up on those from the last key
_MISFIT = 3.0  # times the best template's cost
_SHARPNESS = 1.0  # the further cost at which a template is e times less likely
_UNREACHABLE = 1e6


@dataclass(frozen=True)
class Recognition:
    """Where a model takes the motion to be."""

    memory: tuple[int, ...]  # the automaton's state: the keys or prototypes that it remembers, oldest first
    behaviour: int | None = None  # structured: the atomic behaviour under way, numbered as in Span
    template: int | None = None
    progress: float = 0.0  # through that template, from 0 to 1
    probability: float = 0.0  # of that template, by equation 13
    move: str | None = None  # for a model with moves: the one under way
    move_seconds: float = 0.0  # and for how long it has been
    tempo: float | None = None  # in beats a minute, for takes that keep a beat


class Recogniser:
    """For a model with no recognition mode: it never knows where it is."""

    state = EMPTY_STATE

    def observe(self, features: Floats) -> None:
        """One frame, at the model's rate."""

    def recognition(self) -> Recognition:
        return Recognition(())


class PrototypeRecogniser(Recogniser):
    def __init__(self, model: PrototypeModel) -> None:
        self._vlmm, self._prototypes = model.vlmm, model.prototypes

    def recognition(self) -> Recognition:
        return Recognition(self._vlmm.contexts[self.state])

    def observe(self, features: Floats) -> None:
        token = int(_distances(self._prototypes, features).argmin())
        if self._vlmm.contexts[self.state][-1:] != (token,):
            self.state = self._vlmm.after(self.state, token)


class StructuredRecogniser(Recogniser):
    """Between keys, every template that leaves the last one is aligned with what has been seen since."""

    def __init__(self, model: StructuredModel, threshold: float) -> None:
        self._model, self._vlmm, self._threshold = model, model.vlmm, threshold
        self._from_keys, self._to_keys = model.transitions.pairs[model.template_behaviours].T
        self._lengths = np.array([len(template) for template in model.templates])
        self._inside = np.arange(self._lengths.max()) < self._lengths[:, None]
        self._table = np.zeros(self._inside.shape, int)
        self._table[self._inside] = np.concatenate(model.templates)
        self._in_templates = np.unique(self._table[self._inside])
        self._pauses, self._radius = Pauses(model.database, model.key_speed), template_width(model.database)
        self._prototype = -1
        # The templates that leave the last key: their indices, their rows of the tables, and their prototypes.
        self._templates: Ints = np.zeros(0, int)
        self._rows, self._filled, self._reachable = self._table[:0], self._inside[:0], self._templates
        self._totals: Floats | None = None

    def observe(self, features: Floats) -> None:
        model = self._model
        distances = _distances(model.prototypes, features)
        if len(since := self._pauses.observe(features)) and (key := self._key_at(since[0])) is not None:
            self._leave(key, self.state if self._totals is None else self._posteriors()[0])
            for prototype in without_repeats(nearest(since, model.prototypes)[0]).tolist():
                self._align(prototype)
        if (prototype := int(distances.argmin())) != self._prototype and self._totals is not None:
            self._align(prototype)
        closest = int(self._in_templates[distances[self._in_templates].argmin()])
        reachable = distances[self._reachable].min(initial=np.inf)
        if reachable > distances[closest] + _ASTRAY_RADII * self._radius and not self._pauses.pending:
            # A key was missed, or none has come yet. Take up a template in the middle, with no history.
            self._leave(int(self._from_keys[((self._table == closest) & self._inside).any(1).argmax()]), EMPTY_STATE)
            self._prototype, self._totals = closest, self._costs(closest)

    def located(self) -> tuple[int, int, int, float] | None:
        """The state, the most probable template, the position in it, and its probability."""
        if self._totals is None:
            return None
        state, posteriors = self._posteriors()
        best = int(posteriors.argmax())
        return (
            state,
            int(self._templates[best]),
            int(self._totals[best].argmin()),
            float(posteriors[best] / posteriors.sum()),
        )

    def recognition(self) -> Recognition:
        if (located := self.located()) is None:
            return Recognition(self._vlmm.contexts[self.state])
        state, template, position, probability = located
        return Recognition(
            memory=self._vlmm.contexts[state],
            behaviour=int(self._model.template_behaviours[template]) + 1,
            template=template,
            progress=float(position / max(self._lengths[template] - 1, 1)),
            probability=probability,
        )

    def _posteriors(self) -> tuple[int, Floats]:
        """The state, less its history if that explains nothing seen, and equation 13 for each template."""
        assert self._totals is not None
        costs = self._totals.min(1)
        likelihoods = template_likelihoods(costs) * np.exp((costs.min() - costs) / (_SHARPNESS * self._radius))
        grammar = [self._vlmm.probability(self.state, key) for key in self._to_keys[self._templates].tolist()]
        posteriors = likelihoods * grammar * self._model.template_probabilities[self._templates]
        # Equation 14 is so flat that the threshold alone would let a sure grammar outvote what is plainly seen.
        fits = costs[posteriors.argmax()] <= _MISFIT * (costs.min() + self._radius)
        if fits and posteriors.max() >= max(self._threshold, 1e-12):
            return self.state, posteriors
        return self._vlmm.after(EMPTY_STATE, self._vlmm.contexts[self.state][-1]), likelihoods

    def _key_at(self, pause: Floats) -> int | None:
        """Among those that some template leaves. A pause far from every key is none."""
        keys = np.unique(self._from_keys)
        gaps = _distances(self._model.prototypes[keys], pause)
        expected = np.array([self._vlmm.probability(self.state, key) > 0 for key in keys.tolist()])
        best = int((gaps - _EXPECTED_KEY_RADII * self._radius * expected).argmin())
        return int(keys[best]) if gaps[best] < 2 * max(self._model.key_radius, self._radius) else None

    def _leave(self, key: int, state: int) -> None:
        self.state = self._vlmm.after(state, key)
        self._templates, self._totals = np.flatnonzero(self._from_keys == key), None
        self._rows, self._filled = self._table[self._templates], self._inside[self._templates]
        self._reachable = self._rows[self._filled]

    def _align(self, prototype: int) -> None:
        self._prototype, self._totals = prototype, dtw.extend(self._totals, self._costs(prototype))

    def _costs(self, prototype: int) -> Floats:
        prototypes = self._model.prototypes
        return np.where(self._filled, _distances(prototypes[self._rows], prototypes[prototype]), _UNREACHABLE)


def template_likelihoods(costs: Floats) -> Floats:
    """Equation 14. It would give a lone template nothing, and it has no value where every cost is zero."""
    return 1 - costs / costs.sum() if len(costs) > 1 and costs.sum() > 1e-6 else np.ones(len(costs))


def recogniser_for(model: BehaviourModel, threshold: float = DEFAULT_THRESHOLD) -> Recogniser:
    if isinstance(model, StructuredModel):
        return StructuredRecogniser(model, threshold)
    return PrototypeRecogniser(model) if isinstance(model, PrototypeModel) else Recogniser()


def _distances(points: Floats, point: Floats) -> Floats:
    away = points - point
    return np.sqrt(np.einsum("...i,...i->...", away, away))
