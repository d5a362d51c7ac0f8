"""C3D marker files. Analog channels and computed outputs, such as angles, are stepped over and never looked at."""

import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .. import limits
from ..arrays import Floats
from ..capture.markers import marker_names
from ..errors import LoomError
from ..motion.clip import Clip
from ..motion.ground import AXES
from . import c3d_parameters, text
from .c3d_parameters import BLOCK, DEC, INTEL, MIPS, Parameters, floats, integers
from .clock import choose_rate
from .files import read_bytes
from .marker_takes import in_metric_unit, marker_take

_SIGNATURE = 0x50
_COMPUTED = ("ANGLES", "FORCES", "MOMENTS", "POWERS", "SCALARS", "REACTIONS")
_MOST_WRITTEN = 255  # what one list of labels can hold
_MOST_COUNTED = 0xFFFF  # frames that the header can count
_HEAD_BYTES = 4 << 20


@dataclass(frozen=True)
class _Layout:
    markers: int
    frames: int
    start: int  # the first frame's byte
    stride: int  # numbers in a frame, analog ones included
    scale: float  # of whole numbers, and negative where they are floats
    rates: tuple[float, float]  # by the parameters, and by the header

    @property
    def frame_bytes(self) -> int:
        return self.stride * (4 if self.scale < 0 else 2)


def read(path: Path, fps: float | None = None) -> Clip:
    padded = read_bytes(path, _HEAD_BYTES)
    head = padded.lstrip(b"\0")  # some systems put empty blocks in front
    if len(head) < 2 * BLOCK or head[1] != _SIGNATURE:
        raise LoomError("this is not a C3D file, or only the start of one. Export it as C3D.")
    section, skipped = head[BLOCK * (head[0] - 1) :], len(padded) - len(head)
    if len(section) < 4 or section[3] not in (INTEL, DEC, MIPS):
        raise LoomError("its header or parameters are damaged. Export or copy it again.")
    with np.errstate(all="ignore"):
        parameters = c3d_parameters.parse(section)
        layout = _layout(head, parameters, path.stat().st_size - skipped)
        end = (start := skipped + layout.start) + layout.frames * layout.frame_bytes
        points = _points(read_bytes(path, end)[start:], layout, parameters.processor)
    labels = [*parameters.strings("POINT:LABELS"), *[""] * layout.markers][: layout.markers]
    computed = {label for kind in _COMPUTED for label in parameters.strings(f"POINT:{kind}")} - {""}
    if not (kept := [marker for marker, label in enumerate(labels) if label not in computed]):
        raise LoomError("it holds only computed values, such as angles. Export it again with its markers.")
    rate = choose_rate(path.name, fps, *zip(("its parameters", "its header"), layout.rates, strict=True))
    up_axis = "".join(parameters.strings("POINT:Y_SCREEN")).upper().lstrip("+")
    unit = next(iter(parameters.strings("POINT:UNITS")), "")
    return marker_take(path, [labels[n] for n in kept], points[:, kept], rate, unit, up_axis if up_axis in AXES else "")


def _layout(head: bytes, parameters: Parameters, size: int) -> _Layout:
    """The header and the parameters say most things twice. Where they differ, the file's size decides."""
    _, markers, analog, first, last, _, _, _, block = integers(head[:18], parameters.processor).tolist()
    scale, rate = np.nan_to_num(floats(head[12:16] + head[20:24], parameters.processor), posinf=0, neginf=0).tolist()
    markers = int(parameters.number("POINT:USED")) or markers
    scale, own_rate = parameters.number("POINT:SCALE") or scale or 1, parameters.number("POINT:RATE")
    start = BLOCK * (int(block or parameters.number("POINT:DATA_START")) - 1)
    counts = [count for count in (last - first + 1, int(parameters.number("POINT:FRAMES"))) if count > 0]
    if markers < 1 or start < BLOCK:
        raise LoomError("it holds no markers. Export it again with its motion.")
    limits.check_joints(markers)
    samples = round(min(parameters.number("ANALOG:RATE") / (own_rate or rate or 1), 1e6))
    room, width = size - start, 4 if scale < 0 else 2
    analogs = analog, max(int(parameters.number("ANALOG:USED")) * samples, 0)
    options = [(4 * markers + each, count) for each in analogs for count in counts or [_MOST_COUNTED]]
    fitting = (each for each in options if 0 <= room - each[0] * width * each[1] <= BLOCK)
    stride, declared = next(fitting, options[0])
    held = max(room // (stride * width), 0)
    if first + held > _MOST_COUNTED:
        declared = _long_count(parameters, declared, held, last == _MOST_COUNTED, BLOCK // (stride * width))
    limits.check_frames(declared, markers)
    if held < max(declared - 2, 1):
        raise LoomError(f"it declares {declared} frames but holds {held}. It is cut short: copy it again.")
    return _Layout(markers, min(declared, held), start, stride, scale, (round(own_rate, 4), round(rate, 4)))


def _long_count(parameters: Parameters, declared: int, held: int, full: bool, padding: int) -> int:
    """Past 65535 frames, makers put the count in one of three other places, or let it stop or wrap round."""
    ends = [parameters.numbers(f"TRIAL:ACTUAL_{end}_FIELD") for end in ("START", "END")]
    first, last = (int(sum(word * 65536**place for place, word in enumerate(words[:2]))) for words in ends)
    stated = last - first + 1, int(parameters.number("POINT:LONG_FRAMES")), int(parameters.number("POINT:FRAMES"))
    if longer := [count for count in stated if declared < count <= held and count != _MOST_COUNTED]:
        return longer[0]
    if (left := (held - declared) % 65536) <= padding:
        return held - left
    return held if full else declared


def _points(data: bytes, layout: _Layout, processor: int) -> Floats:
    numbers = floats(data, processor) if layout.scale < 0 else integers(data, processor, signed=True)
    table = numbers.reshape(layout.frames, layout.stride)[:, : 4 * layout.markers].reshape(layout.frames, -1, 4)
    if layout.frames > _MOST_COUNTED:  # the last block's padding is no part of the take
        table = table[: len(table) - min(int(np.flip(table.any((1, 2))).argmax()), BLOCK // layout.frame_bytes)]
    points = table[..., :3].astype(float) * (1 if layout.scale < 0 else layout.scale)
    return np.where((table[..., 3:] < 0) | (np.abs(points) > text.LARGEST_NUMBER), np.nan, points)


def encode(clip: Clip) -> bytes:
    labels = [name.encode()[:120].decode(errors="ignore") for name in marker_names(clip)]
    if len(labels) > _MOST_WRITTEN:
        raise LoomError(f"C3D is written with up to {_MOST_WRITTEN} markers. End the name in .trc.")
    (points, unit), counted, rate = in_metric_unit(clip), min(len(clip), _MOST_COUNTED), float(clip.fps)
    point = {"USED": len(labels), "FRAMES": counted, "LONG_FRAMES": float(len(clip)), "SCALE": -1.0, "RATE": rate}
    point |= {"UNITS": unit, "LABELS": labels}
    if clip.up_axis:
        point |= {"X_SCREEN": "+Y" if "X" in clip.up_axis else "+X", "Y_SCREEN": clip.up_axis.rjust(2, "+")}
    others = {
        "ANALOG": {"USED": 0, "RATE": rate, "GEN_SCALE": 1.0},
        "FORCE_PLATFORM": {"USED": 0},
        "TRIAL": {"ACTUAL_START_FIELD": [1, 0], "ACTUAL_END_FIELD": [len(clip) % 65536, len(clip) // 65536]},
    }
    block = len(c3d_parameters.encode({"POINT": point | {"DATA_START": 0}, **others})) // BLOCK + 2
    section = c3d_parameters.encode({"POINT": point | {"DATA_START": block}, **others})
    header = struct.pack("<BB5HfHHf", 2, _SIGNATURE, len(labels), 0, 1, counted, 0, -1.0, block, 0, rate)
    data = np.pad(points, ((0, 0), (0, 0), (0, 1))).astype("<f4").tobytes()
    return header.ljust(BLOCK, b"\0") + section + data + bytes(-len(data) % BLOCK)
