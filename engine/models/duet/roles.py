"""One of a duet's two performers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Complexes, Floats
from ...body.arms import Arms, find_arms
from ...body.body import Body
from ...maths.hmm import Gaussians, fit_gaussians
from ...maths.pca import Pca, fit_pca
from ...motion.clip import Clip, concatenate
from ...motion.kinematics import joint_transforms, world_transforms
from ..database import MotionDatabase, adapt_takes, study_takes
from ..settings import DuetSettings, LearnSettings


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

    @property
    def observations(self) -> Floats:
        """The frames, as the states describe them."""
        return self.axes.project(self.database.features)


def study_role(clips: list[Clip], settings: DuetSettings, up_axis: str | None) -> Role:
    """With a single state."""
    chosen = LearnSettings(up_axis=up_axis, fps=clips[0].fps)
    takes, clips = adapt_takes(clips, chosen, [0] * len(clips))
    database = study_takes(takes, clips, chosen)
    assert database.layout.body is not None
    body, axes = database.layout.body, fit_pca(database.features, settings.energy)
    tracks = [body.track(*joint_transforms(clip, body.pelvis)) for clip in clips]
    places, headings = (np.concatenate(part) for part in zip(*tracks, strict=True))
    arms = find_arms(body, concatenate([clip[:: 1 + len(database) // 1000] for clip in clips]))
    palms = [arms.place_palms(*world_transforms(clip, arms.points | {body.pelvis})) for clip in clips]
    return Role(
        database=database,
        tracks=np.column_stack([np.real(places), np.imag(places), headings]),
        arms=arms,
        palms=np.concatenate(palms, dtype=np.float32),
        axes=axes,
        states=fit_gaussians(axes.project(database.features), np.ones((len(database), 1))),
    )
