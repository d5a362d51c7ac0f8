"""Clean Up."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..body.figure import Stand
from ..errors import LoomError, blaming
from ..formats.files import PathLike
from ..models.cleaning import BROKEN, REMADE, Cleaner
from ..models.looping import make_loop
from ..models.settings import CleanSettings
from ..motion.clip import Clip
from ..postprocess.cleaning.breaks import bridge_breaks
from ..reporting import Progress, no_progress, notice
from .behaviour import Model
from .stored import as_clips

_MARGIN_SECONDS = 0.1  # tracking is poor just before it is lost


def clean(
    take: Clip | PathLike,
    model: Model | None = None,
    *,
    source_fps: float | None = None,
    bone_map: Mapping[str, str] | None = None,
    progress: Progress = no_progress,
    **settings: Any,
) -> Clip:
    """The take with its spikes, jitter and feet mended. Its `changes` say what was done, and when.

    With a `model`, stretches that are broken or missing are made anew. `settings` are CleanSettings' fields.
    """
    chosen, (clip,) = CleanSettings(**settings), as_clips(take, source_fps, keep_calibration=False)
    return clean_up(clip, chosen, model, None, bone_map, progress)[0]


def clean_up(
    clip: Clip,
    settings: CleanSettings,
    model: Model | None,
    stand: Stand | None,
    bone_map: Mapping[str, str] | None,
    progress: Progress,
) -> tuple[Clip, int]:
    """Also the frame of the take that the result begins with."""
    settings.notice_what_is_unused()
    with blaming(clip.name):
        if len(clip) < 3:
            raise LoomError("it has under three frames. Give a take with motion.")
        cleaner = Cleaner(clip := bridge_breaks(clip), settings, stand)
        progress(0.0, "Mending spikes and jitter")
        cleaner.mend_tracks()
        broken, lost = clip.lost, []
        for start, stop in broken:
            progress(0.4 + 0.3 * start / len(clip), "Remaking")
            remade = model is not None and _remake(cleaner, model, start, stop, bone_map)
            cleaner.note(REMADE if remade else BROKEN, np.isin(np.arange(len(clip)), range(start, stop)))
            lost += [] if remade else [(start, stop)]
        if lost and model is None:
            notice(f"{clip.name} is broken from {lost[0][0] / clip.fps:.2f} s. Give a model to remake such stretches.")
        progress(0.7, "Planting the feet")
        cleaner.clip = replace(cleaner.clip, lost=tuple(lost))
        cleaner.plant_feet()
        made, first = make_loop(cleaner.clip, settings.up_axis) if settings.loop else (cleaner.clip, 0)
    shift, changes = first / clip.fps, sorted(cleaner.changes, key=lambda change: change.start)
    changes = [
        replace(each, start=max(each.start - shift, 0), end=min(each.end - shift, made.seconds)) for each in changes
    ]
    kept = tuple(change for change in changes if change.end > change.start)
    return replace(made, changes=kept, lost=() if settings.loop else tuple(lost)), first


def _remake(cleaner: Cleaner, model: Model, start: int, stop: int, bone_map: Mapping[str, str] | None) -> bool:
    clip, margin = cleaner.clip, _MARGIN_SECONDS
    first, last = (start - 1) / clip.fps - margin, stop / clip.fps + margin
    try:
        if first < 0 or last * clip.fps > len(clip) - 1:
            raise LoomError("it has no sound frames on one side. Cut it off.")
        cleaner.clip = model.redo(replace(clip, lost=()), first, last, bone_map=bone_map)
    except LoomError as error:
        notice(f"{clip.name}: the stretch from {start / clip.fps:.2f} s was not remade: {error}")
        return False
    return True
