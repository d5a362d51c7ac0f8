"""Acclaim motion files."""

from pathlib import Path

import numpy as np

from .. import limits
from ..errors import LoomError, blaming
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.names import folded
from ..reporting import Routine, notice
from . import asf, sizes, text
from .clock import choose_rate
from .files import is_hidden_twin, read_bytes
from .gaps import bridge_joints

_USUAL_FPS = 120.0  # nearly all of CMU's and HDM05's takes


def read(path: Path, fps: float | None = None, skeleton_path: Path | None = None) -> Clip:
    read_bytes(path, 1)  # so that a missing take is named before a missing skeleton
    skeleton_path = skeleton_path or find_skeleton(path)
    with blaming(skeleton_path.name):
        acclaim = asf.read(skeleton_path)
    skeleton = acclaim.skeleton
    sizes.check_rows(path, lambda head: len(skeleton), 1 + sum(map(bool, acclaim.freedoms)))
    lines = text.read_lines(path)[0]
    frames, rows, keywords = _split(lines, {name.lower() for name in skeleton.names}, skeleton_path.name)
    limits.check_frames(len(frames), len(skeleton))
    unit = 1.0 if ":radians" in keywords else np.pi / 180 if ":degrees" in keywords else acclaim.radians_per_unit

    turns = np.tile(rotations.IDENTITY, (len(frames), len(skeleton), 1))
    translations = np.tile(skeleton.offsets, (len(frames), 1, 1))
    for joint, (name, freedoms) in enumerate(zip(skeleton.names, acclaim.freedoms, strict=True)):
        line_numbers, texts = rows[name.lower()]
        if not freedoms and texts and texts[0].strip():
            raise LoomError(
                f"line {line_numbers[0]} moves {name!r}, to which {skeleton_path.name} gives no channels. "
                "Check that the two files belong together."
            )
        if not freedoms or (joint and not texts):  # a bone that the take never mentions stays at rest
            continue
        _check_every_frame(name, line_numbers, frames)
        values = text.table(texts, line_numbers, len(freedoms))
        # The first channel listed turns first, which makes it the last factor.
        turning = [column for column, freedom in enumerate(freedoms) if freedom[0] == "r"][::-1]
        order = "".join(freedoms[column][1].upper() for column in turning)
        axis = acclaim.axes[joint]
        motion = rotations.from_euler(values[:, turning] * unit, order)
        turns[:, joint] = rotations.multiply(rotations.multiply(axis, motion), rotations.inverse(axis))
        for column, freedom in enumerate(freedoms):
            if freedom[0] == "t" and joint == 0:
                translations[:, 0, "xyz".index(freedom[1])] = values[:, column]
            elif freedom[0] == "t":
                direction = rotations.to_matrix(axis)[:, "xyz".index(freedom[1])]
                translations[:, joint] += values[:, [column]] * direction
    line, stated = keywords.get(":samples-per-second", (0, ""))
    if not (fps or stated):  # every take of a set is alike in this, so one notice serves them all
        notice(
            Routine(
                f"An AMC file gives no frame rate, so {_USUAL_FPS:g} was assumed. Give its true rate if it has another."
            )
        )
    rate = choose_rate(path.name, fps, ("", text.number(stated, line) if stated else _USUAL_FPS))
    return bridge_joints(Clip(rate, skeleton, turns, translations, name=path.stem))


def find_skeleton(path: Path) -> Path:
    """The ASF file beside a take: the one whose name starts the take's, or else the only one."""
    beside = sorted(
        file for file in path.parent.iterdir() if file.suffix.lower() == ".asf" and not is_hidden_twin(file)
    )
    stem = folded(path.stem)
    named = [
        file for file in beside if stem.startswith(own := folded(file.stem)) and not stem[len(own) :][:1].isalnum()
    ]
    if named:
        return max(named, key=lambda file: len(file.stem))
    if len(beside) == 1:
        notice(Routine(f"{path.name}: read with {beside[0].name}, the only skeleton in its folder."))
        return beside[0]
    cause = f"{len(beside)} ASF skeletons lie beside it" if beside else "no ASF skeleton lies beside it"
    raise LoomError(f"{cause}. Put its own in the same folder, named {path.stem.split('_')[0]}.asf.")


def _split(
    lines: list[str], bones: set[str], skeleton_name: str
) -> tuple[list[int], dict[str, tuple[list[int], list[str]]], dict[str, tuple[int, str]]]:
    """The line on which each frame starts; each bone's line numbers and values; the header's keywords."""
    frames: list[int] = []
    rows: dict[str, tuple[list[int], list[str]]] = {bone: ([], []) for bone in bones}
    keywords = {}
    last_frame = 0
    for number, line in enumerate(lines, 1):
        words = line.partition("#")[0].split(None, 1)
        if not words:
            continue
        first = words[0].lower()
        if frames and first in rows:
            rows[first][0].append(number)
            rows[first][1].append(words[1] if len(words) > 1 else "")
        elif len(words) == 1 and first.isdecimal() and len(first) < 12:
            if frames and int(first) != last_frame + 1:
                raise LoomError(f"line {number} jumps from frame {last_frame} to {first}. Export every frame.")
            frames.append(number)
            last_frame = int(first)
        elif first.startswith(":"):
            keywords[first] = number, "".join(words[1:]).strip()
        else:
            raise LoomError(
                f"line {number} starts with {words[0][:20]!r}, which is no frame number and no bone of "
                f"{skeleton_name}. Check that the two files belong together."
            )
    if not frames:
        raise LoomError("it holds no frames. Export it again with its animation.")
    return frames, rows, keywords


def _check_every_frame(bone: str, line_numbers: list[int], frames: list[int]) -> None:
    mentions = np.bincount(np.searchsorted(frames, line_numbers) - 1, minlength=len(frames))
    if (mentions != 1).any():
        raise LoomError(
            f"the frame on line {frames[int((mentions != 1).argmax())]} does not give {bone!r} once. "
            "The file is cut short or damaged: export or copy it again."
        )
