"""The dual HMM (section 2): two performers' Gaussians on one set of transitions, and the takes behind them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Complexes, Floats
from ...body.arms import Arms, find_arms
from ...body.body import Body
from ...errors import LoomError
from ...maths.hmm import Gaussians, Hmm, fit_gaussians, learn_hmm
from ...maths.pca import Pca, fit_pca
from ...motion.clip import Clip, concatenate
from ...motion.kinematics import joint_transforms, world_transforms
from ...reporting import Progress
from ..database import MotionDatabase, adapt_takes, study_takes
from ..settings import DuetSettings, LearnSettings
from .pairs import align_pairs


@dataclass(frozen=True, eq=False)
class Role:
    """One of the two performers. Tables have a row for each frame of the database, in the takes' world."""

    database: MotionDatabase
    tracks: Floats  # (frames, 3): the place on the ground, and the heading
    arms: Arms
    palms: Floats  # (frames, arms, 3)
    axes: Pca  # from the database's features to what the states describe
    states: Gaussians

    def __post_init__(self) -> None:
        frames, arms = len(self.database), len(self.arms)
        shapes = self.tracks.shape, self.palms.shape, self.axes.axes.shape
        dimensions = self.states.means.shape[1], self.database.features.shape[1]
        if shapes != ((frames, 3), (frames, arms, 3), dimensions) or not self.database.layout.body:
            raise ValueError("the role's tables disagree")

    @property
    def body(self) -> Body:
        assert self.database.layout.body is not None
        return self.database.layout.body

    @cached_property
    def places(self) -> Complexes:
        return self.tracks[:, 0] + 1j * self.tracks[:, 1].astype(float)

    @cached_property
    def headings(self) -> Floats:
        return self.tracks[:, 2].astype(float)


@dataclass(frozen=True, eq=False)
class DualHmm:
    leader: Role
    partner: Role
    starts: Floats
    transitions: Floats

    def __post_init__(self) -> None:
        if len(self.leader.database) != len(self.partner.database) or len(self.hmm) != len(self.partner.states.means):
            raise ValueError("the two roles disagree")

    @cached_property
    def hmm(self) -> Hmm:
        """Equation 1."""
        return Hmm(self.starts, self.transitions, self.leader.states)

    def swapped(self) -> "DualHmm":
        """Equation 2 decodes the partner as equation 1 does the leader, so either can lead."""
        return DualHmm(self.partner, self.leader, self.starts, self.transitions)


def learn_dual_hmm(leaders: list[Clip], partners: list[Clip], settings: DuetSettings, progress: Progress) -> DualHmm:
    leaders, partners = align_pairs(leaders, partners, settings.fps)
    progress(0.1, "Studying the leader")
    leading = _Studied(leaders, settings, settings.up_axis)
    progress(0.25, "Studying the partner")
    answering = _Studied(partners, settings, leading.body.ground.up_axis)
    progress(0.4, "Finding the states")
    sequences = [leading.observations[take.frames] for take in leading.database.takes]
    hmm = learn_hmm(sequences, np.random.default_rng(settings.seed), settings.states)
    answers = fit_gaussians(answering.observations, hmm.posteriors(sequences))
    model = DualHmm(leading.role(hmm.states), answering.role(answers), hmm.starts, hmm.transitions)
    if np.median(np.abs(model.partner.places - model.leader.places)) < 0.05 * leading.body.size:
        raise LoomError(
            f"{leaders[0].name} and {partners[0].name} stand on the same spot. "
            "Give takes of two performers that share one world, as they were recorded."
        )
    return model


class _Studied:
    """A role, but for its states."""

    def __init__(self, clips: list[Clip], settings: DuetSettings, up_axis: str | None) -> None:
        chosen = LearnSettings(up_axis=up_axis, fps=clips[0].fps)
        takes, self._clips = adapt_takes(clips, chosen, [0] * len(clips))
        self.database = study_takes(takes, self._clips, chosen)
        assert self.database.layout.body is not None
        self.body, self._axes = self.database.layout.body, fit_pca(self.database.features, settings.energy)
        self.observations = self._axes.project(self.database.features)

    def role(self, states: Gaussians) -> Role:
        tracks = [self.body.track(*joint_transforms(clip, self.body.pelvis)) for clip in self._clips]
        places, headings = (np.concatenate(part) for part in zip(*tracks, strict=True))
        arms = find_arms(self.body, concatenate([clip[:: 1 + len(self.database) // 1000] for clip in self._clips]))
        palms = [arms.place_palms(*world_transforms(clip, arms.points | {self.body.pelvis})) for clip in self._clips]
        return Role(
            database=self.database,
            tracks=np.column_stack([np.real(places), np.imag(places), headings]),
            arms=arms,
            palms=np.concatenate(palms, dtype=np.float32),
            axes=self._axes,
            states=states,
        )
