"""Lifting 2D tracks with any kind of model."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from ..capture.tracks import Tracks
from ..models.database import MotionDatabase
from ..models.lifting import lifter
from ..models.lifting.lifter import Lifted
from ..models.lifting.medoids import Medoids
from ..models.settings import LiftSettings
from ..motion.labels import Label
from ..reporting import Progress, no_progress
from .duet import Duet
from .labeller import Labeller
from .stored import Stored


def lift(
    model: Stored, tracks: Tracks, person: int = 1, *, progress: Progress = no_progress, **settings: Any
) -> Lifted:
    """One person in 3D, on the model's skeleton: for a duet, its leader's. `settings` are LiftSettings' fields."""
    chosen = LiftSettings(person=person, **settings)
    database = model.learned.leader.database if isinstance(model, Duet) else model.learned.database
    return lifter.lift(_medoids(database), tracks, chosen, progress)


def annotate_tracks(
    labeller: Labeller, tracks: Tracks, person: int = 1, unfamiliar: str = "none", *, progress: Progress = no_progress
) -> list[Label]:
    """What one person does while in view, when that is, and which way they face. Times are the video's."""
    lifted = lift(labeller, tracks, person, progress=progress)
    found, delay = lifted.labels(tracks.name), lifted.first / tracks.fps
    doings = labeller.annotate(lifted.clip, unfamiliar)
    for view in [label for label in found if label.label == "in view"]:
        for label in doings:
            start, end = max(label.start + delay, view.start), min(label.end + delay, view.end)
            found += [replace(label, start=start, end=end)] if start < end else []
    return sorted(found, key=lambda label: label.start)


@lru_cache(maxsize=1)
def _medoids(database: MotionDatabase) -> Medoids:
    return Medoids(database)
