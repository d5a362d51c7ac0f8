"""A model's moves: where each is performed in the takes, for how long, and in what order."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import isfinite

import numpy as np

from ...arrays import Floats, Ints
from ...errors import LoomError
from ...maths.quantise import group_means
from ...maths.vlmm import Vlmm, learn_vlmm
from ...maths.walk import Transitions, Walk, connected, count_transitions, plan_routes
from ...motion.names import folded
from ..database import MotionDatabase

UNLABELLED = "other"  # the move that is all that the user's labels leave out


@dataclass(frozen=True, eq=False)
class Repertoire:
    """A *bout* is one unbroken stretch of a move. The bouts cover the takes, in order."""

    names: tuple[str, ...]
    weights: Floats  # (moves,) how often each is wanted, where 1 is as in the takes and 0 is never
    starts: Ints  # (bouts,) database frames
    kinds: Ints  # (bouts,) the move that each is
    periods: Ints  # (bouts,) the frames of one repeat, or 0
    takes: Ints  # (bouts,)
    frames: int

    def __post_init__(self) -> None:
        alike = self.starts.shape == self.kinds.shape == self.periods.shape == self.takes.shape
        whole = set(self.kinds.tolist()) == set(range(len(self.names))) and self.weights.shape == (len(self.names),)
        if not (alike and whole and self.starts[0] == 0 and (self.lengths > 0).all()):
            raise ValueError("the moves' tables disagree")

    @classmethod
    def of(cls, database: MotionDatabase, names: list[str], starts: Ints, kinds: Ints, periods: Ints) -> "Repertoire":
        """Moves of one name become one, and so do their bouts where those meet."""
        takes = database.take_indices[starts]
        return cls._merged(names, np.ones(len(names)), starts, kinds, periods, takes, len(database))

    @classmethod
    def _merged(
        cls, names: list[str], weights: Floats, starts: Ints, kinds: Ints, periods: Ints, takes: Ints, frames: int
    ) -> "Repertoire":
        firsts: dict[str, int] = {}
        same = np.array([firsts.setdefault(folded(names[kind]), kind) for kind in kinds.tolist()])
        kept = list(firsts.values())
        kinds = np.array([kept.index(kind) for kind in same.tolist()])
        begins = (np.diff(kinds, prepend=-1) != 0) | (np.diff(takes, prepend=-1) != 0)
        bouts = starts[begins], kinds[begins], periods[begins], takes[begins]
        return cls(tuple(names[kind] for kind in kept), weights[kept], *bouts, frames)

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.starts, append=self.frames)

    @cached_property
    def by_frame(self) -> Ints:
        """(frames,) the move that each frame of the takes is in."""
        return np.repeat(self.kinds, self.lengths)

    @cached_property
    def vlmm(self) -> Vlmm:
        return learn_vlmm(self._sequences)

    @property
    def _sequences(self) -> list[list[int]]:
        return [part.tolist() for part in np.split(self.kinds, np.flatnonzero(np.diff(self.takes)) + 1)]

    def index(self, name: str) -> int:
        known = [folded(each) for each in self.names]
        if folded(name) not in known:
            raise LoomError(f"the model has no move {name!r}. Choose from: {', '.join(self.names)}.")
        return known.index(folded(name))

    def edited(self, names: Mapping[str, str], weights: Mapping[str, float]) -> "Repertoire":
        """Weights go by the new names. Two moves that are given one name are merged."""
        new = list(self.names)
        for old, name in names.items():
            if not name.strip() or set(name) & set(",;\n"):
                raise LoomError(f"a move cannot be called {name!r}. Give a name with no comma or semicolon.")
            new[self.index(old)] = name.strip()
        renamed = self._merged(new, self.weights, self.starts, self.kinds, self.periods, self.takes, self.frames)
        chosen = renamed.weights.copy()
        for name, weight in weights.items():
            if not (isfinite(weight) and weight >= 0):
                raise LoomError(f"the weight of {name} cannot be {weight}. Give 0 to ban it, or more: 1 is as usual.")
            chosen[renamed.index(name)] = weight
        if not chosen.any():
            raise LoomError("every move is banned, which leaves nothing to perform. Allow one.")
        return replace(renamed, weights=chosen)

    def order(
        self,
        database: MotionDatabase,
        rng: np.random.Generator,
        likely: bool,
        explore: bool,
        from_take_start: bool,
        state: int | None = None,
    ) -> Iterator[int]:
        """Moves without end, by the grammar. A weight under the greatest leaves out that share of a move's turns.

        Weighing the choices instead would change nothing in a routine, where there is no choice. The first move is
        the last of `state`, if that is given.
        """
        pairs, counts = count_transitions(self._sequences)
        ends = (group_means(database.features[at], self.kinds) for at in (self.starts + self.lengths - 1, self.starts))
        pairs, counts = connected(pairs, counts, *ends)
        seconds = np.bincount(self.kinds, self.lengths) / np.bincount(self.kinds) / database.fps
        routes = plan_routes(self.vlmm, Transitions(pairs, counts, seconds[pairs[:, 1]]))
        walk = Walk(routes, rng, likely=likely, explore=explore, from_take_start=from_take_start, state=state)
        shares, skipped = self.weights / self.weights.max(), 0
        credit = np.full(len(shares), 0.5) if likely else rng.random(len(shares))
        while True:
            # The likeliest steps may circle among banned moves for ever.
            move = walk.token if skipped < 4 * len(self.kinds) else int(shares.argmax())
            credit[move], skipped = credit[move] + shares[move], skipped + 1
            if credit[move] >= 1:
                credit[move], skipped = credit[move] - 1, 0
                yield move
            walk.step()
