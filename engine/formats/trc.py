"""TRC marker files, as Motion Analysis and OpenSim write them and as spreadsheets save them again."""

import re
from pathlib import Path

import numpy as np

from .. import limits
from ..arrays import Floats
from ..capture.gaps import whole_markers
from ..capture.markers import METRES, marker_names, marker_points
from ..errors import LoomError
from ..motion.clip import Clip
from ..motion.skeleton import MARKER_ROOT
from ..reporting import notice
from . import text

_HEADER_LINES = 20
_LOST = {"", "nan", "na", "n/a", "#n/a", "null", "none"}


def read(path: Path, fps: float | None = None) -> Clip:
    lines, guessed = text.read_lines(path)
    start = next((n for n, line in enumerate(lines[:_HEADER_LINES]) if re.search(r"data\s?rate", line, re.I)), None)
    if start is None:
        raise LoomError("this is not a TRC file: its header has no DataRate. Export it as TRC.")
    rows = text.split_cells(lines, start)
    if len(rows) < 3 or not rows[2][1][0].lower().startswith("frame"):
        raise LoomError("its header lacks the row that names the markers, which begins Frame#. Export it again.")
    header = dict(zip((cell.lower().replace(" ", "") for cell in rows[0][1]), rows[1][1], strict=False))
    names = text.unique_names([cell for cell in rows[2][1][2:] if cell], path.name, reserved=(MARKER_ROOT,))
    if guessed and not "".join(names).isascii():
        notice(f"{path.name}: marker names were read as Windows-1252. If they look wrong, save it as UTF-8.")
    data = rows[3:]
    if data and re.fullmatch("x ?1?", next(filter(None, data[0][1])), re.I):
        data = data[1:]
    if not names or not data:
        raise LoomError("it holds no markers, or no frames. Export it again with its motion.")
    limits.check_joints(len(names))
    limits.check_frames(len(data), len(names))
    values = _values(data, 2 + 3 * len(names))
    _check_count(header.get("numframes", ""), data, values, path.name)
    fps = fps or text.number(header.get("datarate", ""), rows[1][0])
    text.check_stated_rate(fps)
    unit = header.get("units", "").lower()
    points = _on_every_frame(values, [line for line, _ in data]).reshape(-1, len(names), 3)
    return whole_markers(names, points, fps, path.stem, unit if unit in METRES else "")


def _values(data: list[text.Row], columns: int) -> Floats:
    """NaN where a cell is empty. Some exporters leave off a row's last empty cells."""
    values = np.full((len(data), columns), np.nan)
    for index, (line, cells) in enumerate(data):
        if any(cells[columns:]):
            raise LoomError(f"line {line} has more than the {columns} values that its markers need. Export it again.")
        values[index, 0] = text.number(cells[0], line)
        for column, cell in enumerate(cells[2:columns], 2):
            if cell.lower() not in _LOST:
                values[index, column] = text.number(cell, line)
    halves = np.isnan(values[:, 2:]).reshape(len(data), -1, 3).sum(-1) % 3 > 0
    if halves.any():
        raise LoomError(
            f"line {data[int(halves.any(1).argmax())][0]} gives only part of a marker's position. "
            "The file is cut short or damaged: export or copy it again."
        )
    return values


def _check_count(declared: str, data: list[text.Row], values: Floats, file_name: str) -> None:
    """People trim a take in a spreadsheet and leave its header, so only a last row that breaks off shows a cut."""
    if not re.fullmatch("[0-9]{1,12}", declared) or int(declared) == len(data):
        return
    if int(declared) > len(data) > 1 and np.isnan(values[-1, -1]) and not np.isnan(values[-2, -1]):
        raise LoomError(f"it breaks off on line {data[-1][0]}. The file is cut short: export or copy it again.")
    notice(f"{file_name}: it declares {declared} frames but holds {len(data)}. All were read.")


def _on_every_frame(values: Floats, lines: list[int]) -> Floats:
    """A row for each frame number. One that the file skips is a gap in every marker."""
    steps = np.diff(values[:, 0])
    if (wrong := (steps < 1) | (steps != steps.round())).any():
        raise LoomError(
            f"line {lines[int(wrong.argmax()) + 1]} does not count on from the frame before. Sort the rows."
        )
    stride = steps[0] if len(steps) and np.ptp(steps) == 0 else 1  # a thinned take keeps its numbers
    frames = ((values[:, 0] - values[0, 0]) / stride).astype(int)
    if frames[-1] > 2 * len(values):
        raise LoomError(f"line {lines[int(steps.argmax()) + 1]} skips most of the frames. Export every frame.")
    points = np.full((frames[-1] + 1, values.shape[1] - 2), np.nan)
    points[frames] = values[:, 2:]
    return points


def encode(clip: Clip) -> bytes:
    names, points = [re.sub(r'[\t\r\n"]', " ", name) for name in marker_names(clip)], marker_points(clip)
    rate, count = f"{clip.fps:.10g}", len(clip)
    lines = [
        "PathFileType\t4\t(X/Y/Z)\ttake.trc",
        "DataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits\tOrigDataRate\tOrigDataStartFrame\tOrigNumFrames",
        f"{rate}\t{rate}\t{count}\t{len(names)}\t{clip.unit}\t{rate}\t1\t{count}",
        "Frame#\tTime\t" + "".join(f"{name}\t\t\t" for name in names),
        "\t\t" + "\t".join(f"{axis}{n}" for n in range(1, len(names) + 1) for axis in "XYZ"),
        "",
    ]
    row = "%d\t%.6f" + "\t%.9g" * (3 * len(names))
    lines += [row % (n + 1, n / clip.fps, *frame.ravel().tolist()) for n, frame in enumerate(points.round(6) + 0.0)]
    return ("\n".join(lines) + "\n").encode()
