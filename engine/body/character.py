"""A body as it will be seen, studied once for the steps that fit its motion into a shot."""

from dataclasses import dataclass, replace
from functools import cached_property

from ..errors import LoomError
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.ground import Ground, nearest_axis
from ..motion.hierarchy import reparent
from ..motion.skeleton import is_marker_body
from .attachments import attach_loose_bones
from .body import stature_of
from .figure import Figure, Stand, study_figure
from .poses import Posture
from .soles import find_soles
from .stance import Side, knee_hinges, side_of
from .survey import spread_over

_POSES = 100


@dataclass(frozen=True, eq=False)
class Character:
    figure: Figure  # with any loose bones attached

    @classmethod
    def of(cls, sample: Clip, up_axis: str | None = None, stand: Stand | None = None) -> "Character":
        if sample.skeleton is None or is_marker_body(sample.skeleton):
            raise LoomError("only a skeleton has joints to bend. Give a take of one, or a rig.")
        sample = sample[spread_over(len(sample), _POSES)]
        skeleton = attach_loose_bones(sample)
        return cls(study_figure(reparent(sample, skeleton), up_axis, stand and stand.on(skeleton)))

    @cached_property
    def ground(self) -> Ground:
        return Ground(nearest_axis(self.figure.up))

    @cached_property
    def stature(self) -> float:
        return stature_of(self.figure.size, [self.figure.limb_length(leg) for leg in self.figure.legs])

    @cached_property
    def side(self) -> Side:
        figure, legs = self.figure, self.figure.legs
        if not legs:
            raise LoomError("no legs were found on this body. Mark its feet, and try again.")
        soles = find_soles(figure, legs)
        return side_of(figure, legs, knee_hinges(figure, legs), soles, 0 * soles.depths, figure.upright)

    def posture(self, clip: Clip) -> Posture:
        """A copy, which may be changed in place."""
        attached = reparent(clip, self.figure.skeleton)
        return Posture(rotations.to_matrix(attached.rotations), attached.translations.copy())

    def posed(self, clip: Clip, posture: Posture, joints: list[int]) -> Clip:
        """The clip with the posture's translations, and its rotations of some joints."""
        assert clip.skeleton is not None
        attached = reparent(clip, self.figure.skeleton)
        turns = attached.rotations.copy()
        turns[:, joints] = rotations.like(rotations.from_matrix(posture.turns[:, joints]), turns[:, joints])
        return reparent(replace(attached, rotations=turns, translations=posture.translations), clip.skeleton)
