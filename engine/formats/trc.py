"""TRC marker files, as Motion Analysis and OpenSim write them and as spreadsheets save them again."""

import re
from pathlib import Path

import numpy as np

from ..arrays import Ints
from ..capture.markers import marker_names
from ..errors import LoomError
from ..motion.clip import Clip
from ..reporting import Routine, notice
from . import sizes, text
from .clock import choose_rate, column_clock
from .marker_takes import in_metric_unit, marker_take, points_on_frames


def read(path: Path, fps: float | None = None) -> Clip:
    sizes.check_rows(path, lambda head: len(_labels(_rows(head[: text.TITLE_LINES + 3]))))
    lines, guessed = text.read_lines(path)
    rows = _rows(lines)
    header, labels, data = _header(rows[0][1], rows[1][1]), _labels(rows), rows[3:]
    if guessed and not "".join(labels).isascii():
        notice(f"{path.name}: marker names were read as Windows-1252. If they look wrong, save it as UTF-8.")
    if data and re.fullmatch("x ?1?", next(filter(None, data[0][1])), re.I):
        data = data[1:]
    if not labels or not data:
        raise LoomError("it holds no markers, or no frames. Export it again with its motion.")
    labels += [""] * _unnamed(data, 2 + 3 * len(labels))
    stated = None if fps else text.number(header.get("datarate", ""), rows[1][0])
    frames, timed = _frames(data), None
    times = [(line, cells[1]) for line, cells in data if len(cells) > 1 and not text.is_gap(cells[1])]
    if not fps and len(times) == len(data):
        timed = _rate_by_time(times, frames, stated, path.name)
    if not (fps or timed or stated):
        raise LoomError("it gives 0 frames a second. State the take's true frame rate.")
    rate = choose_rate(path.name, fps, ("its Time column", timed), ("its DataRate", stated))
    points = points_on_frames(data, range(2, 2 + 3 * len(labels)), frames)
    _check_count(
        header.get("numframes", ""), data, bool(np.isnan(points[-2:, -1, -1]).tolist() == [False, True]), path.name
    )
    return marker_take(path, labels, points, rate, header.get("units", ""))


def _rows(lines: list[str]) -> list[text.Row]:
    start = next((n for n, line in enumerate(lines[: text.TITLE_LINES]) if re.search(r"data\s?rate", line, re.I)), None)
    if start is None:
        raise LoomError("this is not a TRC file: its header has no DataRate. Export it as TRC.")
    # Some exporters line the header up with spaces, so the row of names shows the separator.
    names = next(
        (n for n, line in enumerate(lines[start : start + 9], start) if re.match(r"\W*frame", line, re.I)), start
    )
    rows = text.split_cells(lines, names, start)
    if len(rows) < 3 or not next(filter(None, rows[2][1])).lower().startswith("frame"):
        raise LoomError("its header lacks the row that names the markers, which begins Frame#. Export it again.")
    return rows


def _header(keys: list[str], values: list[str]) -> dict[str, str]:
    """Empty cells may be there only to line the values up, or may be values that were left out."""
    words = [[word for cell in row for word in cell.split()] for row in (keys, values)]
    keys, values = words if len(words[0]) == len(words[1]) or not values[0] else (keys, values)
    return dict(zip(map(text.plain, keys), values, strict=False))


def _labels(rows: list[text.Row]) -> list[str]:
    """Each stands over its marker's first column or over all three, or else they are simply listed."""
    cells = rows[2][1][2:]
    while cells and not cells[-1]:
        cells = cells[:-1] if any(cells) else []
    stems = [re.sub(r"[_.: ][xyz]$", "", cell, flags=re.IGNORECASE) for cell in cells]
    if all(stems) and stems[::3] == stems[1::3] == stems[2::3]:
        return [text.as_typed(stem) for stem in stems[::3]]
    aligned = not any(cells[1::3]) and not any(cells[2::3])
    return [text.as_typed(cell) for cell in (cells[::3] if aligned else filter(None, cells))]


def _unnamed(data: list[text.Row], columns: int) -> int:
    """How many markers the rows hold after the named ones."""
    most = 0
    for line, cells in data:
        if any(extra := cells[columns:]):
            if sum(map(bool, extra)) % 3:
                raise LoomError(
                    f"line {line} has more than the {columns} values that its markers need. Export it again."
                )
            most = max(most, max(n for n, cell in enumerate(extra) if cell) // 3 + 1)
    return most


def _frames(data: list[text.Row]) -> Ints:
    numbers = np.array([text.number(cells[0], line) for line, cells in data])
    steps = np.diff(numbers)
    if not steps.any():  # some scripts write the same number on every row
        return np.arange(len(data))
    if (wrong := (steps < 1) | (steps != steps.round())).any():
        raise LoomError(
            f"line {data[int(wrong.argmax()) + 1][0]} does not count on from the frame before. Sort the rows."
        )
    stride = np.gcd.reduce(steps.astype(int)) if len(steps) else 1  # a thinned take keeps its numbers
    frames = ((numbers - numbers[0]) / stride).round().astype(int)
    if frames[-1] > 2 * len(data):
        raise LoomError(f"line {data[int(steps.argmax()) + 1][0]} skips most of the frames. Export every frame.")
    return frames


def _rate_by_time(times: list[tuple[int, str]], frames: Ints, stated: float | None, file_name: str) -> float | None:
    """None where the column is no clock: some exporters fill it with zeros or with the frame numbers."""
    try:
        clock = column_clock("Time (s)", times, file_name, stated)
    except LoomError as error:
        notice(f"{file_name}: its Time column was not used, because {str(error).partition('. ')[0]}.")
        return None
    if not clock.rate or clock.rate <= 1:
        return None
    return clock.rate * frames[-1] / clock.frames[-1]


def _check_count(declared: str, data: list[text.Row], ends_short: bool, file_name: str) -> None:
    """People trim a take in a spreadsheet and leave its header, so only a last row that breaks off shows a cut."""
    if not re.fullmatch("[0-9]{1,12}", declared) or int(declared) == len(data):
        return
    if int(declared) > len(data) and ends_short:
        raise LoomError(f"it breaks off on line {data[-1][0]}. The file is cut short: export or copy it again.")
    notice(Routine(f"{file_name}: it declares {declared} frames but holds {len(data)}. All were read."))


def encode(clip: Clip) -> bytes:
    names = [text.as_text(re.sub(r'[\t\r\n"]', " ", name).strip()) for name in marker_names(clip)]
    (points, unit), rate, count = in_metric_unit(clip), f"{clip.fps:.10g}", len(clip)
    lines = [
        "PathFileType\t4\t(X/Y/Z)\ttake.trc",
        "DataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits\tOrigDataRate\tOrigDataStartFrame\tOrigNumFrames",
        f"{rate}\t{rate}\t{count}\t{len(names)}\t{unit}\t{rate}\t1\t{count}",
        "Frame#\tTime\t" + "".join(f"{name}\t\t\t" for name in names),
        "\t\t" + "\t".join(f"{axis}{n}" for n in range(1, len(names) + 1) for axis in "XYZ"),
        "",
    ]
    row = "%d\t%.6f" + "\t%.9g" * (3 * len(names))
    lines += [row % (n + 1, n / clip.fps, *frame.ravel().tolist()) for n, frame in enumerate(points.round(6) + 0.0)]
    return ("\n".join(lines) + "\n").encode()
