"""A VLMM over key prototypes, under a VLMM over moves. The search in `directing` performs them from the takes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from ...maths.vlmm import EMPTY_STATE
from ...postprocess.inertialization import Piece
from ..behaviour import GrammarModel
from ..moves.repertoire import Repertoire
from ..settings import GenerateSettings
from .variation import Variations


@dataclass(frozen=True, eq=False)
class StructuredModel(GrammarModel):
    """Its transitions are the atomic behaviours, each from one key to another, and its stretches their instances."""

    prototypes: Floats  # (prototypes, dimensions), the keys first
    key_count: int
    key_speed: float
    key_radius: float
    templates: tuple[tuple[int, ...], ...]  # sequences of prototypes
    instance_templates: Ints
    template_distance: float
    moves: Repertoire | None = None

    @property
    def end_tokens(self) -> Ints:
        return self.transitions.pairs[self.stretches.kinds, 1]

    def _opening_state(self, stretch: int) -> int:
        return self.vlmm.after(EMPTY_STATE, int(self.transitions.pairs[self.stretches.kinds[stretch], 0]))

    @cached_property
    def template_behaviours(self) -> Ints:
        behaviours = np.zeros(len(self.templates), int)
        behaviours[self.instance_templates] = self.stretches.kinds
        return behaviours

    @cached_property
    def template_probabilities(self) -> Floats:
        """The share of its atomic behaviour's instances that each template matches."""
        return np.bincount(self.instance_templates) / self.transitions.counts[self.template_behaviours]

    @property
    def repertoire(self) -> Repertoire | None:
        return self.moves

    @cached_property
    def cuts(self) -> tuple[Ints, Ints]:
        """The frames at which the takes pass a key, and those keys."""
        frames = np.concatenate([self.stretches.starts, self.stretches.stops])
        frames, firsts = np.unique(frames, return_index=True)
        return frames, self.transitions.pairs[self.stretches.kinds].T.ravel()[firsts]

    @cached_property
    def variations(self) -> Variations:
        return Variations(self.database, self.stretches, self.instance_templates)

    def findings(self) -> dict[str, int | float]:
        return {
            "atomic behaviours": len(self.transitions.pairs),
            "instances": len(self.stretches),
            "templates": len(self.templates),
            "keys": self.key_count,
            "prototypes": len(self.prototypes),
            "key speed": self.key_speed,
            "key radius": self.key_radius,
            "template distance": self.template_distance,
        }

    def perform(
        self, rng: np.random.Generator, settings: GenerateSettings, after: int | None = None, state: int | None = None
    ) -> Iterator[Piece]:
        from ..directing.free import carry_on  # the search itself works on any model

        return carry_on(self, rng, settings, after, state)
