"""A duet's roles, as two characters play them. They may differ from the takes' performers in size and in build."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ...body.arms import Arms, find_arms
from ...body.body import study_body
from ...body.figure import study_figure
from ...body.physique import TRUNK, Physique, find_bulk
from ...body.shape import Shape, find_shape
from ...capture.markers import as_given
from ...errors import LoomError
from ...motion.clip import Clip
from ...motion.ground import nearest_axis
from ...motion.hierarchy import reparent
from ...motion.kinematics import world_points
from ...motion.rotations import length
from ...motion.skeleton import is_marker_body
from ...motion.spaces import move_roots, reorient
from ...reporting import notice
from ...retarget.fitting import Fit
from ...retarget.reattached import Reattached
from .roles import Role

_POSES = 48
_UNLIKE, _UNSUITED = 8.0, 1.6  # ratios of size: for no two characters, and for two who cannot keep in step


class Character:
    """One role, on the skeleton that `fit` leads to. Its arms are in the role's order."""

    def __init__(self, role: Role, fit: Fit | None) -> None:
        sample = role.database.sample
        sample, self.scale = sample[:: 1 + len(sample) // _POSES], fit.scale if fit else 1.0
        self.axes = fit.axes if fit else np.eye(3)
        fit = fit.inner if isinstance(fit, Reattached) else fit
        own = fit.streaming.transfer(reparent(sample, fit.source)) if fit else sample
        assert own.skeleton is not None
        up_axis, expected = nearest_axis(self.axes @ role.body.ground.up), world_points(sample) @ self.axes.T
        figure = None if is_marker_body(own.skeleton) else study_figure(own, up_axis)
        shape = find_shape(figure) if figure and figure.upright and len(role.arms) == 2 else None
        points, arms = world_points(own), role.arms

        def in_order(joints: Ints, theirs: Ints) -> Ints:
            """Which of the joints stands for each of the role's, by which side of the others it lies."""
            ours, wanted = (each - each.mean(1, keepdims=True) for each in (points[:, joints], expected[:, theirs]))
            return length(ours[:, None] - self.scale * wanted[:, :, None]).mean(0).argmin(1)

        if fit and len(arms):
            arms = _arms_of(shape) if shape else find_arms(study_body([own], up_axis), own)
            arms = arms[in_order(arms.elbows, role.arms.elbows)] if len(arms) >= len(role.arms) else arms[np.arange(0)]
            if len(arms) and not (shape and shape.skinned):
                each = zip(arms.hands.tolist(), arms.palms, role.arms.hands.tolist(), role.arms.palms, strict=True)
                palms = [
                    fit.local(hand, theirs) if fit.matched.get(hand) == j else palm for hand, palm, j, theirs in each
                ]
                arms = replace(arms, palms=np.array(palms))
        self.physique = Physique(own.skeleton, arms, find_bulk(figure, shape) if figure and shape else None)
        bulk, legs = self.physique.bulk, np.array([leg.knee for leg in role.body.legs], int)
        self.legs = (
            np.argsort(in_order(bulk.legs[1], legs)) if bulk and len(legs) == 2 else None
        )  # the role's, for each
        self.reach, self.girth = self.physique.reach(points[0]), float(bulk.radii[:TRUNK].max()) if bulk else 0.0


class Cast:
    """The two in the leader's world. The partner is made in a world of its own size, so that its steps suit it."""

    def __init__(
        self, roles: tuple[Role, Role], usual: tuple[Character, Character], fits: tuple[Fit | None, Fit | None]
    ) -> None:
        """With no fit of its own, the partner is to the leader as it was in the takes."""
        self._onto, self._leading = fits[1], fits[0]
        self.leader = Character(roles[0], fits[0]) if fits[0] else usual[0]
        axes, scale = self.leader.axes, self.leader.scale
        if self._onto is None and fits[0]:
            skeleton = roles[1].body.skeleton
            grown = reorient(roles[1].database.sample[:1], axes, scale).skeleton
            assert grown is not None
            fits = fits[0], Fit(skeleton, grown, {joint: joint for joint in range(len(skeleton))}, axes, scale)
        self.partner = Character(roles[1], fits[1]) if fits[1] else usual[1]
        self.ratio = self.partner.scale / scale
        self._check()
        self.up, own = axes @ roles[0].body.ground.up, self.partner.scale
        reaches = self.leader.reach + self.partner.reach, usual[0].reach + usual[1].reach
        armed = min(each.reach for each in (self.leader, self.partner, *usual)) > 0
        # Both are in the partner's world: how much farther apart they stand, and what their bulk adds to that.
        self.spacing = reaches[0] / reaches[1] / own if armed else (1 + 1 / self.ratio) / 2
        girths = (self.leader.girth + self.partner.girth) / own - self.spacing * (usual[0].girth + usual[1].girth)
        self.margin = max(girths, 0.0)
        # A fit turns the body to face as its skeleton does at rest, which is undone here.
        self._turn = self.partner.axes.T @ axes
        self._upright = bool(np.allclose(self.partner.axes @ roles[0].body.ground.up, self.up, atol=1e-3))

    def _check(self) -> None:
        if not 1 / _UNLIKE < self.ratio < _UNLIKE:
            raise LoomError(
                f"the partner is {self.ratio:.3g} times the size that suits this leader. Give both in the same unit."
            )
        if not 1 / _UNSUITED < self.ratio < _UNSUITED:
            notice(
                f"The partner's legs are {self.ratio:.2f} times as long as suits this leader, so it may not keep step."
            )

    def dress(self, partner: Clip) -> Clip:
        """From the partner's own world to its physique's skeleton, in the leader's."""
        if (fit := self._onto) is None:
            turned = reorient(partner, self.leader.axes, self.leader.scale) if self._leading else partner
            return replace(turned, skeleton=self.partner.physique.skeleton)
        still, axes = np.zeros(3), self.partner.axes
        if self._upright:
            made = fit.streaming.transfer(move_roots(partner, self._turn, still))
        else:
            made = move_roots(fit.streaming.transfer(partner), self.leader.axes @ axes.T, still)
        return reparent(made, self.partner.physique.skeleton)

    def as_asked(self, partner: Clip) -> Clip:
        """A dressed clip, in the hierarchy that the caller knows."""
        return reparent(partner, self._onto.target) if self._onto else as_given(partner)

    def gaps(self, gaps: Floats) -> Floats:
        """Vectors between hands, from the takes' world."""
        return gaps @ self.leader.axes.T * min(self.leader.scale, self.partner.scale)


def _arms_of(shape: Shape) -> Arms:
    shoulders, elbows, wrists = shape.arms
    return Arms(shoulders, elbows, wrists, shape.hands, shape.palms, shape.hinges)
