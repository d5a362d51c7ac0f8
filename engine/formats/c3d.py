"""C3D marker files, through the c3d library. Analog channels and computed outputs, such as angles, are left out."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..arrays import Floats
from ..capture.gaps import whole_markers
from ..capture.markers import METRES, marker_names, marker_points
from ..errors import LoomError
from ..motion.clip import Clip
from ..motion.skeleton import MARKER_ROOT
from . import text
from .files import read_bytes

_SIGNATURE = 0x50
_COMPUTED = ("ANGLES", "FORCES", "MOMENTS", "POWERS", "SCALARS", "REACTIONS")
_MOST_WRITTEN = 255  # what one list of labels can hold


def read(path: Path, fps: float | None = None) -> Clip:
    data = read_bytes(path)
    if len(data) < 1024 or data[1] != _SIGNATURE:
        raise LoomError("this is not a C3D file, or only the start of one. Export it as C3D.")
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # about optional parameters; a cut file is found by counting
            labels, points, rate, unit = _parse(data)
    except LoomError:
        raise
    except Exception as error:  # the library checks nothing, so damage comes out as any kind of error
        raise LoomError("its header or parameters are damaged. Export or copy it again.") from error
    text.check_stated_rate(fps or rate)
    names = text.unique_names(labels, path.name, reserved=(MARKER_ROOT,))
    return whole_markers(names, points, fps or rate, path.stem, unit if unit in METRES else "")


class _Forwards(io.BytesIO):
    """A damaged parameter can give a length below zero, which would read the whole file, over and over."""

    def read(self, size: int | None = -1) -> bytes:
        if size is None or size < 0:
            raise ValueError("a length below zero")
        return super().read(size)


def _parse(data: bytes) -> tuple[list[str], Floats, float, str]:
    import c3d

    reader: Any = c3d.Reader(_Forwards(data))
    markers, declared = int(reader.point_used), int(reader.last_frame) - int(reader.first_frame) + 1
    if markers < 1 or declared < 1:
        raise LoomError("it holds no markers, or no frames. Export it again with its motion.")
    limits.check_joints(markers)
    limits.check_frames(declared, markers)
    frames = [frame[1][:, :4] for frame in reader.read_frames()]
    if len(frames) < declared - 2:
        raise LoomError(f"it declares {declared} frames but holds {len(frames)}. It is cut short: copy it again.")
    table = np.array(frames, float)
    points = np.where((table[..., 3:] < 0) | (np.abs(table[..., :3]) > text.LARGEST_NUMBER), np.nan, table[..., :3])
    labels = [label for more in ("", *range(2, 18)) for label in _strings(reader, f"LABELS{more}")][:markers]
    labels = [label or f"marker {n}" for n, label in enumerate(labels + [""] * (markers - len(labels)), 1)]
    computed = {label for kind in _COMPUTED for label in _strings(reader, kind)}
    kept = [marker for marker, label in enumerate(labels) if label not in computed]
    unit = "".join(_strings(reader, "UNITS")).lower()
    return [labels[marker] for marker in kept], points[:, kept], round(float(reader.point_rate), 4), unit


def _strings(reader: Any, name: str) -> list[str]:
    parameter = reader.get(f"POINT:{name}")
    if parameter is None or not parameter.bytes:
        return []
    width, data = int(parameter.dimensions[0]) if len(parameter.dimensions) else 1, bytes(parameter.bytes)
    return [text.decode(data[at : at + width])[0].strip("\0 ") for at in range(0, len(data), max(width, 1))]


def encode(clip: Clip) -> bytes:
    import c3d

    labels = [name.encode()[:120].decode(errors="ignore").encode() for name in marker_names(clip)]
    if len(labels) > _MOST_WRITTEN:
        raise LoomError(f"C3D is written with up to {_MOST_WRITTEN} markers. End the name in .trc.")
    writer: Any = c3d.Writer(point_rate=float(np.float32(clip.fps)), point_units=clip.unit.ljust(2))
    width = max(map(len, labels))  # in bytes, which the library's own padding does not count
    writer.point_group.add_str(
        "LABELS", "", b"".join(each.ljust(width) for each in labels).decode(), width, len(labels)
    )
    frames = np.empty((len(clip), 2), object)
    for frame, points in zip(frames, marker_points(clip), strict=True):
        frame[0], frame[1] = np.pad(points, ((0, 0), (0, 2))), np.zeros((0, 0))
    writer.add_frames(frames)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "No analog data")
        writer.write(file := io.BytesIO())
    return file.getvalue()
