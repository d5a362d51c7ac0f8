"""A fit between skeletons whose loose bones were attached, as seen from the hierarchies that they were given in."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..motion.clip import Clip
from ..motion.hierarchy import places_in, reparent
from ..motion.skeleton import Skeleton
from .fitting import Fit


@dataclass(frozen=True, eq=False)
class Reattached(Fit):
    inner: Fit

    @classmethod
    def around(cls, inner: Fit, source: Skeleton, target: Skeleton) -> Fit:
        if inner.source is source and inner.target is target and not source.given:
            return inner
        theirs, ours = places_in(source, inner.source), places_in(target, inner.target)
        matched = dict(sorted((ours[joint], theirs[other]) for joint, other in inner.matched.items()))
        parts = {part: theirs[joint] for part, joint in inner.parts.items()}
        return cls(source, target, matched, inner.axes, inner.scale, inner, doubts=inner.doubts, parts=parts)

    @cached_property
    def keyed(self) -> tuple[int, ...]:
        """Also each loose bone, which nothing else would take along."""
        attached, ours = self.inner.target, np.array([*places_in(self.target, self.inner.target), -1])
        loose = ours[list(attached.parents)] != np.array(self.target.parents)[ours[:-1]]
        return tuple(sorted({*ours[list(self.inner.keyed)].tolist(), *ours[:-1][loose].tolist()}))

    def apply(self, clip: Clip, base: Clip | None = None) -> Clip:
        return self._out(self.inner.apply(*self._in(clip, base)))

    def transfer(self, clip: Clip, base: Clip | None = None) -> Clip:
        return self._out(self.inner.transfer(*self._in(clip, base)))

    @cached_property
    def streaming(self) -> Fit:
        return replace(self, inner=self.inner.streaming)

    def transfer_back(self, clip: Clip) -> Clip:
        own = reparent(replace(clip, skeleton=self.target), self.inner.target)
        return reparent(self.inner.transfer_back(own), self.source)

    def local(self, joint: int, vector: Floats) -> Floats:
        return self.inner.local(self.inner.target.names.index(self.target.names[joint]), vector)

    def _in(self, clip: Clip, base: Clip | None) -> tuple[Clip, Clip | None]:
        return reparent(clip, self.inner.source), None if base is None else reparent(base[:1], self.inner.target)

    def _out(self, clip: Clip) -> Clip:
        return reparent(clip, self.target)
