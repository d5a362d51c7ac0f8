"""Where a performance can go from each frame of the takes: on, or over to a like moment."""

from functools import cached_property

import numpy as np

from ...arrays import Complexes, Flags, Floats, Ints
from ...maths import curves
from ...maths.neighbours import best_matches, squared_distances
from ..behaviour import BehaviourModel, GrammarModel

HOP_SECONDS = 1 / 6
_CHOICES = 20
_MOST_TARGETS = 12_000
_NEAR_SECONDS = 0.4  # a jump within this would only stall or hurry the take
# The unit of cost is a join of the usual width.
_JUMP, _UNGRAMMATICAL, _GLITCH = 0.5, 0.3, 3.0


class MotionGraph:
    """Jumps are found when first asked for, so the work follows the search and not the size of the takes."""

    def __init__(self, model: BehaviourModel, features: Floats | None = None) -> None:
        """Moments are compared on `features`, or else as the model compares them."""
        database = self.database = model.database
        self._model, self._features = model, database.features if features is None else features
        self.hop = database.frames_in(HOP_SECONDS)
        self.lasts = np.array([take.stop - 1 for take in database.takes])[database.take_indices]
        self.open = np.arange(len(database)) + self.hop <= self.lasts
        self._jumps: dict[bytes, tuple[Ints, Floats]] = {}
        self.glitches = _GLITCH * curves.dilate(database.glitches, self.hop)

    @cached_property
    def track(self) -> tuple[Complexes, Floats]:
        """Each frame's place and heading. Only differences within a take mean anything."""
        if self.database.layout.body is None:
            return np.zeros(len(self.database), complex), np.zeros(len(self.database))
        return self.database.layout.root_motion(self.database.poses[:, :3].astype(float)).track()

    def moves(self, frames: Ints, count: int) -> tuple[Complexes, Floats]:
        """How far each frame's take goes and turns in the next `count`, seen from that frame."""
        (places, headings), ends = self.track, np.minimum(frames + count, self.lasts[frames])
        return (places[ends] - places[frames]) * np.exp(-1j * headings[frames]), headings[ends] - headings[frames]

    @cached_property
    def width(self) -> float:
        """That of the usual join."""
        frames = np.flatnonzero(self.open)
        gaps = self._nearest(frames[:: max(1, len(frames) // 200)], self.open)[1][:, 2]
        spread = float(np.sqrt(self._features.var(0).sum()))
        return float(np.clip(1.5 * np.median(np.minimum(gaps, spread)), 0.15 * spread, 0.5 * spread)) + 1e-9

    def join_costs(self, frames: Ints, entries: Ints) -> Floats:
        gaps = np.linalg.norm(self._features[entries] - self._features[frames], axis=-1)
        return np.where(entries == frames, 0, _JUMP + (gaps / self.width) ** 2)

    def options(self, frames: Ints, allowed: Flags) -> tuple[Ints, Floats]:
        """(frames, choices) `allowed` frames to play from, and what each costs. The first is to play on."""
        key, usable = allowed.tobytes(), allowed & self.open
        if key not in self._jumps:
            self._jumps[key] = (
                np.full((len(allowed), _CHOICES + 1), -1, np.int32),
                np.zeros((len(allowed), _CHOICES + 1), np.float32),
            )
        entries, costs = self._jumps[key]
        if len(new := np.unique(frames[entries[frames, 0] < 0])):
            found, gaps = self._nearest(new, usable)
            entries[new] = np.column_stack([new, found])
            costs[new, 0] = np.where(usable[new], 0, np.inf)
            costs[new, 1:] = (
                _JUMP + (gaps / self.width) ** 2 + _UNGRAMMATICAL * self._breaks_grammar(new[:, None], found)
            )
        return entries[frames], costs[frames]

    def _nearest(self, frames: Ints, usable: Flags) -> tuple[Ints, Floats]:
        """The nearest moment of each of the passes that come closest."""
        targets = np.flatnonzero(usable)
        targets = targets[:: -(-len(targets) // _MOST_TARGETS)]
        found, gaps = np.full((len(frames), _CHOICES), targets[0]), np.full((len(frames), _CHOICES), np.inf)
        count, near = min(_CHOICES, len(targets)), self.database.frames_in(_NEAR_SECONDS)
        for rows, squares in squared_distances(self._features[frames], self._features[targets]):
            best, true = best_matches(squares, count, shunned=np.abs(targets - frames[rows, None]) < near)
            found[rows, :count] = targets[best]
            gaps[rows, :count] = np.sqrt(np.take_along_axis(squares, best, 1)) + ~true * self.database.space.spread
        return found, gaps

    @cached_property
    def _grammar(self) -> tuple[Ints, Ints, Ints] | None:
        """Each frame's state and the token that it is on its way to, whose sums are codes, and the learned codes."""
        if not isinstance(model := self._model, GrammarModel):
            return None
        vlmm = model.vlmm
        stretches = np.minimum(
            np.searchsorted(model.stretches.stops, np.arange(len(self.database)), "right"), len(model.stretches) - 1
        )
        count = len(vlmm.contexts)
        return model.states[0][stretches] * count, model.end_tokens[stretches], vlmm.sources * count + vlmm.tokens

    def _breaks_grammar(self, frames: Ints, entries: Ints) -> Flags:
        if self._grammar is None:
            return np.zeros(entries.shape, bool)
        states, tokens, learned = self._grammar
        return ~np.isin(states[frames] + tokens[entries], learned)
