"""How the takes travel: which of them stand, walk or run, and how fast. Paces are in statures a second."""

from functools import cached_property

import numpy as np

from ...arrays import Flags, Floats
from ...errors import LoomError
from ..cycles import LONGEST_CLIP_SECONDS
from ..database import Take
from .graph import MotionGraph
from .script import matching

TRAVELLING = 0.2
LONGEST_STRIDE, CADENCES = 1.2, (0.8, 1.3)  # as shares of the takes' own
_RESTING = 0.08
_FORWARDS = np.radians(35)


class Gaits:
    def __init__(self, graph: MotionGraph) -> None:
        self.graph, self._database = graph, graph.database

    def paces(self, among: Flags | None = None) -> Floats:
        """Over the ground, across each second of the takes."""
        graph, fps = self.graph, self._database.fps
        frames, second = np.flatnonzero(graph.open if among is None else among), self._database.frames_in(1.0)
        counts = np.minimum(second, graph.lasts[frames] - frames)
        found = np.abs(graph.moves(frames, second)[0]) * fps / counts / graph.stature
        found = np.where(graph.steady[frames], graph.paces[frames], found)
        return found[counts >= min(counts.max(), 0.7 * second)]

    def own_pace(self, among: Flags, least_share: float = 0.5) -> float:
        """The performer's when going somewhere, or 0 for one who hardly does."""
        if self.graph.steady[among].all():
            return float(np.median(self.graph.paces[among]))
        found = self.paces(among)
        going = found[found > max(TRAVELLING, 0.4 * np.quantile(found, 0.9))]
        return float(np.median(going)) if len(going) > least_share * len(found) else 0.0

    @cached_property
    def resting(self) -> Flags:
        """Where a body can start from and come to: the idle among game clips, or else wherever it stands."""
        graph, takes = self.graph, self._database.takes
        if not (self._database.is_clips and self._forward):
            return graph.open & (graph.paces < _RESTING) & ~graph.steady
        still = [take for take in takes if not take.speed and not take.mirrored]
        named = matching("idle", [take.name for take in still])
        idles = [take for take in still if take.name in named[:1]] or sorted(
            filter(self._database.is_calm, still), key=self._database.liveliness
        )
        return self._frames_of(idles[:1])

    def for_a_path(self, pace: float | None) -> tuple[Flags, float]:
        """The frames to follow a path with, at a pace or else at the performer's own, and that pace."""
        allowed = self.graph.open & (self.graph.weights > 0)
        if not (forward := [take for take in self._forward if allowed[take.start]]):
            if not (own := self.own_pace(allowed, least_share=0.1)):
                raise LoomError(
                    "the performer never travels in these takes, so cannot follow a path. "
                    "Add a walk or a run, which may be a cycle on the spot, and learn again."
                )
            return allowed, pace or own
        if pace is None:
            walks = matching("walk", [take.name for take in forward])
            chosen = next(take for take in forward if take.name in walks[:1] or not walks)
        else:
            chosen = min(forward, key=lambda take: float(stride_cost(np.sqrt(pace * self.graph.stature / take.speed))))
        # A slower gait serves for tight curves. So does any capture, with its own turns, starts and stops.
        others = [
            take
            for take in self._database.takes
            if take.length > LONGEST_CLIP_SECONDS * self._database.fps
            or (not take.period and self.graph.paces[take.frames].max() > TRAVELLING)
        ]
        slower = [take for take in forward if pace and take.speed < chosen.speed]
        return self._frames_of([chosen, *slower, *others]) & allowed, pace or chosen.speed / self.graph.stature

    def span(self, among: Flags) -> tuple[float, float]:
        """The slowest and the fastest that these frames usually travel."""
        found = self.paces(among)
        going = found[
            (found > TRAVELLING)
            | (found >= min(found.max(), self.graph.paces[among & self.graph.steady].min(initial=np.inf)))
        ]
        return float(np.quantile(going, 0.1)), float(np.quantile(going, 0.95))

    def cadence(self, among: Flags, pace: float) -> float:
        """A change of pace is shared between stride and cadence, as it is in life."""
        slowest, fastest = self.span(among)
        own = fastest if self.graph.steady[among].any() else np.clip(pace, slowest, fastest)
        return float(np.clip(max(np.sqrt(pace / own), pace / own / LONGEST_STRIDE), *CADENCES))

    @cached_property
    def _forward(self) -> list[Take]:
        """The steady gaits that go the way the body faces, slowest first."""
        graph, body = self.graph, self._database.layout.body
        gaits = sorted((take for take in self._database.takes if graph.steady[take.start]), key=lambda take: take.speed)
        bearings = np.array([graph.bearings[take.start] for take in gaits])
        if body is None or not gaits or (np.abs(np.angle(bearings / bearings[0])) < _FORWARDS).all():
            return gaits
        facing = body.facing(self._database.sample) or bearings[0]
        misses = np.abs(np.angle(bearings / facing))
        return [take for take, miss in zip(gaits, misses, strict=True) if miss < max(_FORWARDS, misses.min() + 0.1)]

    def _frames_of(self, takes: list[Take]) -> Flags:
        return self.graph.open & np.array([take in takes for take in self._database.takes])[self._database.take_indices]


def stride_cost(strides: Floats) -> Floats:
    """Of a second of steps that are so many times their own length. Too long is far worse than too short."""
    return 6 * np.minimum(strides - 1, 0) ** 2 + 20 * np.clip(strides - 1, 0, 2) ** 2
