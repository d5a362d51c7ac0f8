"""A VLMM over key prototypes chooses each atomic behaviour, and a real instance of it performs it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from ...maths.vlmm import EMPTY_STATE
from ...maths.walk import Walk
from ...postprocess.inertialization import Piece
from ..behaviour import GrammarModel
from ..settings import GenerateSettings
from .variation import Variations

_JOIN_RADII = 1.2  # a join this many key radii wide is e times less likely than a perfect one
# Seams in quick succession blur the motion, and a long run without one is a copy. Playing a take on is
# favoured until it has run this long, and is e times less likely for each _PATIENCE_SECONDS after.
_SETTLING_SECONDS = 0.8
_PATIENCE_SECONDS = 0.6
_LEAST_PATIENCE = 0.05
_WEAR = 2.5  # each use makes an instance exp(_WEAR) times less likely than its fellows


@dataclass(frozen=True, eq=False)
class StructuredModel(GrammarModel):
    """Its moves are the atomic behaviours, each from one key to another, and its stretches their instances."""

    prototypes: Floats  # (prototypes, dimensions), the keys first
    key_count: int
    key_speed: float
    key_radius: float
    templates: tuple[tuple[int, ...], ...]  # sequences of prototypes
    instance_templates: Ints
    template_distance: float

    @property
    def end_tokens(self) -> Ints:
        return self.moves.pairs[self.stretches.kinds, 1]

    def _opening_state(self, stretch: int) -> int:
        return self.vlmm.after(EMPTY_STATE, int(self.moves.pairs[self.stretches.kinds[stretch], 0]))

    @cached_property
    def template_behaviours(self) -> Ints:
        behaviours = np.zeros(len(self.templates), int)
        behaviours[self.instance_templates] = self.stretches.kinds
        return behaviours

    @cached_property
    def template_probabilities(self) -> Floats:
        """The share of its atomic behaviour's instances that each template matches."""
        return np.bincount(self.instance_templates) / self.moves.counts[self.template_behaviours]

    @cached_property
    def _instances(self) -> list[Ints]:
        order = np.argsort(self.stretches.kinds, kind="stable")
        return np.split(order, np.cumsum(np.bincount(self.stretches.kinds))[:-1])

    @cached_property
    def _variations(self) -> Variations:
        return Variations(self.database, self.stretches, self.instance_templates)

    def findings(self) -> dict[str, int | float]:
        return {
            "atomic behaviours": len(self.moves.pairs),
            "instances": len(self.stretches),
            "templates": len(self.templates),
            "keys": self.key_count,
            "prototypes": len(self.prototypes),
            "key speed": self.key_speed,
            "key radius": self.key_radius,
            "template distance": self.template_distance,
        }

    def follow(
        self, walk: Walk, rng: np.random.Generator, settings: GenerateSettings, after: int | None = None
    ) -> Iterator[Piece]:
        features, stretches = self.database.features, self.stretches
        for instance in self.cast(walk, settings, after):
            poses = self._variations.perform(instance, settings.variation, rng)
            yield Piece(poses, features[stretches.starts[instance]], features[stretches.stops[instance]], walk.state)

    def cast(self, walk: Walk, settings: GenerateSettings, after: int | None = None) -> Iterator[int]:
        """The instance that performs each step of the walk.

        Drawing evenly among a behaviour's instances draws its templates by their probabilities (equation 12).
        """
        database, stretches = self.database, self.stretches
        plays = np.zeros(len(stretches))
        frame, unbroken_seconds = after, 0.0

        def fitness(behaviour: int) -> Floats:
            """How well each of its instances would follow what has just been played."""
            starts = stretches.starts[self._instances[behaviour]]
            if frame is None:
                opens_a_take = ~np.isin(starts, stretches.stops)
                return np.where(opens_a_take, 1.0, 1e-12 if settings.from_take_start else 1.0)
            gaps = np.linalg.norm(database.features[starts] - database.features[frame], axis=1)
            odds = np.exp(-(np.minimum(gaps / (_JOIN_RADII * self.key_radius), 2.0) ** 2))
            if settings.explore:
                odds[starts == frame] = max(
                    np.exp((_SETTLING_SECONDS - unbroken_seconds) / _PATIENCE_SECONDS), _LEAST_PATIENCE
                )
            return odds

        while True:
            behaviour = walk.step(lambda move: float(fitness(move).max()))
            candidates, odds = self._instances[behaviour], fitness(behaviour)
            if settings.mode == "likely":
                probabilities = self.template_probabilities[self.instance_templates[candidates]]
                odds = odds * (probabilities == probabilities.max())
            elif settings.explore:
                odds = odds * np.exp(-_WEAR * (plays[candidates] - plays[candidates].min()))
            instance = int(candidates[walk.choose(odds)])
            start, stop = stretches.starts[instance], stretches.stops[instance]
            unbroken_seconds = unbroken_seconds * (start == frame) + (stop - start) / database.fps
            frame = stop
            plays[instance] += 1
            yield instance
