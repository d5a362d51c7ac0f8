"""A VLMM over prototypes, rendered as in the paper (Galata et al. 2001, sections 3.2 and 3.2.1)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..maths import curves
from ..maths.neighbours import nearest
from ..maths.quantise import group_means, quantise
from ..maths.vlmm import learn_vlmm
from ..maths.walk import Transitions, Walk, connected, count_transitions
from ..postprocess.inertialization import Piece
from ..reporting import Progress
from .behaviour import Stretches, WalkedModel
from .database import MotionDatabase
from .settings import GenerateSettings, LearnSettings

_PIECE_SECONDS = 0.5  # long enough that rounding a piece to whole frames does not show
_LONGEST_INTERVAL_SECONDS = 1.0  # equation 8 has no bound between two prototypes at rest


@dataclass(frozen=True, eq=False)
class PrototypeModel(WalkedModel):
    """Its stretches are the stays at each prototype."""

    prototypes: Floats  # (prototypes, dimensions), as features
    poses: Floats  # (prototypes, width): the mean pose of the frames nearest to each
    pose_changes: Floats  # and its mean change a frame

    def findings(self) -> dict[str, int | float]:
        return {"prototypes": len(self.prototypes)}

    def follow(
        self, walk: Walk, rng: np.random.Generator, settings: GenerateSettings, after: int | None = None
    ) -> Iterator[Piece]:
        fps = self.database.fps
        while True:
            tokens, times = [walk.token], [0.0]
            while times[-1] < _PIECE_SECONDS * fps:
                times.append(times[-1] + self.transitions.seconds[walk.step()] * fps)
                tokens.append(walk.token)
            frames = np.linspace(0, times[-1], round(times[-1]) + 1)
            poses = curves.hermite(
                np.array([times]), self.poses[None, tokens], self.pose_changes[None, tokens], frames
            )[0]
            before = poses[1] - 2 * self.pose_changes[tokens[0]]
            beyond = poses[-2] + 2 * self.pose_changes[tokens[-1]]
            yield Piece(
                np.vstack([before, poses, beyond]), self.prototypes[tokens[0]], self.prototypes[tokens[-1]], walk.state
            )


def prototype_count(database: MotionDatabase) -> int:
    """Grows with the root of the data, so that each prototype is also seen more often. 122 s gives 151."""
    return int(np.clip(2.5 * np.sqrt(len(database)), 8, 600))


def intervals(configurations: Floats, derivatives: Floats, first: Ints, second: Ints) -> Floats:
    """Equation 8: the time between two prototypes, if the acceleration between them is constant."""
    speeds = np.linalg.norm(derivatives, axis=1)
    apart = np.linalg.norm(configurations[second] - configurations[first], axis=-1)
    return 2 * apart / np.maximum(speeds[first] + speeds[second], 1e-9)


class Timing:
    """Some prototypes' configurations and derivatives a second, and the time from one to another."""

    def __init__(self, database: MotionDatabase, prototypes: Floats) -> None:
        self._fps, self.configurations = database.fps, database.space.configuration(prototypes)
        # The features' own derivative includes travel, which would make a runner's intervals far too short.
        labels, changes = (
            nearest(database.features, prototypes)[0],
            _changes(database, database.space.configuration(database.features)),
        )
        self.derivatives = np.zeros(self.configurations.shape)
        self.derivatives[np.unique(labels)] = group_means(changes, labels) * database.fps

    def seconds(self, first: Ints, second: Ints) -> Floats:
        found = intervals(self.configurations, self.derivatives, first, second)
        return np.clip(found, 1 / self._fps, _LONGEST_INTERVAL_SECONDS)


def _changes(database: MotionDatabase, table: Floats) -> Floats:
    return np.concatenate([np.gradient(table[take.frames], axis=0) for take in database.takes])


def learn_prototypes(database: MotionDatabase, settings: LearnSettings, progress: Progress) -> PrototypeModel:
    progress(0.3, "Finding prototypes")
    count = settings.prototypes or prototype_count(database)
    prototypes = quantise(database.features, count, np.random.default_rng(settings.seed))
    used, labels = np.unique(nearest(database.features, prototypes)[0], return_inverse=True)
    prototypes = prototypes[used]

    progress(0.7, "Learning the grammar")
    changes = (np.diff(labels, prepend=-1) != 0) | (np.diff(database.take_indices, prepend=-1) != 0)
    starts = np.flatnonzero(changes)
    sequences = [labels[take.frames][changes[take.frames]].tolist() for take in database.takes]
    pairs, counts = count_transitions(sequences)
    pairs, counts = connected(pairs, counts, prototypes, prototypes)
    return PrototypeModel(
        database=database,
        prototypes=prototypes,
        poses=group_means(database.poses, labels),
        pose_changes=group_means(_changes(database, database.poses), labels),
        stretches=Stretches(starts, np.append(starts[1:], len(database)), labels[starts]),
        vlmm=learn_vlmm(sequences, settings.memory, settings.epsilon),
        transitions=Transitions(pairs, counts, Timing(database, prototypes).seconds(*pairs.T)),
    )
