"""Putting takes on rigs."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ..api import Duet, Stored
from ..body.body import study_body
from ..errors import LoomError, blaming
from ..formats.takes import read
from ..motion.clip import Clip
from ..motion.markers import METRES, as_body
from ..motion.passengers import without_channels
from ..motion.spaces import axes_to_z_up, on_own_feet, reorient
from ..reporting import Progress
from ..retarget.target import Target
from .results import Keyable

_PERSON_SIZE = 1.3  # metres


def read_takes(paths: tuple[str, ...], fps: float | None, progress: Progress) -> tuple[Clip, ...]:
    return tuple(read(path, fps) for path in paths)


def import_takes(
    paths: tuple[str, ...], fps: float | None, scale: float | None, onto: Target | None, progress: Progress
) -> tuple[Keyable, ...]:
    """Read takes onto a rig, or else onto the first one's skeleton with Z up. No `scale` gives a person's size."""
    takes = []
    for index, path in enumerate(paths):
        progress(index / len(paths), f"Reading {Path(path).name}")
        clip = as_body(read(path, fps))
        if onto is None:
            body = study_body([clip])
            sized = (
                _PERSON_SIZE / body.size if scale is None and not clip.unit else (scale or 1) * METRES.get(clip.unit, 1)
            )
            clip = reorient(clip, axes_to_z_up(body.ground.up_axis), sized)
            onto = Target(clip[:1], clip, "Z")
        with blaming(path):
            takes.append(fit_take(clip, onto))
    return tuple(takes)


def fit_take(clip: Clip, onto: Target, up_axis: str | None = None) -> Keyable:
    clip = without_channels(on_own_feet(clip))
    fit = onto.plan(clip, up_axis)
    return Keyable(fit.apply(clip), fit.keyed)


@dataclass(frozen=True, eq=False)
class Matches:
    joints: tuple[str, ...]  # the model's
    sources: tuple[str, ...]  # for each of the rig's bones, its joint or ""


def match_bones(model: bytes, onto: Target, progress: Progress) -> Matches:
    """What is matched automatically, which may be nothing."""
    loaded = Stored.from_bytes(model)
    library = loaded.learned.partner.library if isinstance(loaded, Duet) else loaded.learned.library
    if library.layout.body is None or onto.sample.skeleton is None:
        raise LoomError("this model animates channels, not bones. Choose one learned from a body.")
    source, matched = library.layout.body.skeleton, {}
    with suppress(LoomError):
        matched = replace(onto, bone_map=()).plan(library.sample, library.layout.body.ground.up_axis).matched
    bones = range(len(onto.sample.skeleton))
    return Matches(source.names, tuple(source.names[matched[bone]] if bone in matched else "" for bone in bones))
