"""The dual HMM (section 2): two performers' Gaussians on one set of transitions, and the takes behind them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from ...errors import LoomError
from ...maths.hmm import Hmm, fit_gaussians, learn_hmm
from ...maths.viterbi import viterbi
from ...motion.clip import Clip
from ...reporting import Progress
from ..settings import DuetSettings
from .pairs import align_pairs
from .roles import Role, study_role

_COMPONENTS = 8  # of each body, in what the states are learned on
_REPEATS = 3  # of how the two stand, which would otherwise count for little beside their poses


@dataclass(frozen=True, eq=False)
class DualHmm:
    leader: Role
    partner: Role
    starts: Floats
    transitions: Floats
    labels: Ints | None = None  # each frame's state. Files before version 3 have none

    def __post_init__(self) -> None:
        if len(self.leader.database) != len(self.partner.database) or len(self.hmm) != len(self.partner.states.means):
            raise ValueError("the two roles disagree")
        if (labels := self.labels) is not None and not (
            labels.shape == (len(self.leader.database),) and np.isin(labels, np.arange(len(self.hmm))).all()
        ):
            raise ValueError("the frames' states disagree")

    @cached_property
    def hmm(self) -> Hmm:
        """Equation 1."""
        return Hmm(self.starts, self.transitions, self.leader.states)

    @cached_property
    def frame_states(self) -> Ints:
        if self.labels is not None:
            return self.labels.astype(np.intp)
        costs = np.add(*(role.states.costs(role.observations) for role in (self.leader, self.partner)))
        return np.concatenate(
            [viterbi(costs[take.frames], *self.hmm.step_costs) for take in self.leader.database.takes]
        )

    def swapped(self) -> "DualHmm":
        """Equation 2 decodes the partner as equation 1 does the leader, so either can lead."""
        return replace(self, leader=self.partner, partner=self.leader)


def learn_dual_hmm(leaders: list[Clip], partners: list[Clip], settings: DuetSettings, progress: Progress) -> DualHmm:
    leaders, partners = align_pairs(leaders, partners, settings.fps)
    progress(0.1, "Studying the leader")
    leader = study_role(leaders, settings, settings.up_axis)
    progress(0.25, "Studying the partner")
    partner = study_role(partners, settings, leader.body.ground.up_axis)
    if np.median(np.abs(partner.places - leader.places)) < 0.05 * leader.body.size:
        raise LoomError(
            f"{leaders[0].name} and {partners[0].name} stand on the same spot. "
            "Give takes of two performers that share one world, as they were recorded."
        )
    progress(0.4, "Finding the states")
    joint = _joint(leader, partner)
    sequences = [joint[take.frames] for take in leader.database.takes]
    hmm = learn_hmm(sequences, np.random.default_rng(settings.seed), settings.states)
    shares = hmm.posteriors(sequences)
    leader, partner = (replace(role, states=fit_gaussians(role.observations, shares)) for role in (leader, partner))
    return DualHmm(leader, partner, hmm.starts, hmm.transitions, shares.argmax(1).astype(np.int16))


def _joint(leader: Role, partner: Role) -> Floats:
    """Both bodies, and how each stands to the other."""
    parts = [role.observations[:, :_COMPONENTS] / (2 * role.database.space.spread + 1e-9) for role in (leader, partner)]
    for one, other in ((leader, partner), (partner, leader)):
        offsets = (other.places - one.places) * np.exp(-1j * one.headings) / one.body.size
        parts += [np.column_stack([offsets.real, offsets.imag]) / _REPEATS**0.5] * _REPEATS
    return np.hstack(parts)
