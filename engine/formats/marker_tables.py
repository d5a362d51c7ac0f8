"""Markers as CSV, from Vicon Nexus, OptiTrack Motive and FreeMoCap."""

import re
from collections.abc import Callable
from itertools import takewhile
from pathlib import Path

import numpy as np

from ..errors import LoomError
from ..motion.clip import Clip
from ..reporting import Routine, notice
from . import text
from .clock import choose_rate, is_clock, table_clocks
from .marker_takes import marker_take, points_on_frames

Reader = Callable[[Path, list[str], float | None], Clip]
_Columns = tuple[int, ...]  # of a marker's x, y and z
_VICON = re.compile(r'\W*trajectories[" ]*([,;\t].*)?', re.IGNORECASE)
_X = re.compile(r"(.+)_x", re.IGNORECASE)
_BODY_PART = re.compile("nose|head|shoulder|elbow|wrist|hand|hip|knee|ankle|heel|foot|toe", re.IGNORECASE)
_FEWEST_NAMELESS = 4  # three triples with no part of a body among them are more likely a motion sensor's
_TIDY = ("frame", "keypoint", "x", "y", "z")
_MOTIVE_TYPES = ("marker", "bone marker", "rigid body marker", "bone", "rigid body")  # the best first


def reader_for(lines: list[str]) -> Reader | None:
    """None for a table that holds no markers."""
    if any(re.match(r"\W*format version\W", line, re.IGNORECASE) for line in lines[: text.TITLE_LINES]):
        return _motive
    if _trajectories(lines) is not None:
        return _vicon
    if (index := text.header_line(lines)) is None:
        return None
    header = text.split_cells(lines[: text.TITLE_LINES], index)[0][1]
    return _tidy if set(_TIDY) <= set(map(text.plain, header)) else _wide if _triples(header)[0] else None


def _trajectories(lines: list[str]) -> int | None:
    titles = (index for index, line in enumerate(lines) if _VICON.fullmatch(line))
    return next((index for index in titles if "frame" in "".join(lines[index + 1 : index + 9]).lower()), None)


def _frame_row(lines: list[str], start: int) -> int:
    for index, line in enumerate(lines[start : start + 2 * text.TITLE_LINES], start):
        if re.match(r"\W*frame\W+(sub|time)", line, re.IGNORECASE):
            return index
    raise LoomError("its header lacks the row that begins with Frame. Export it again.")


def _xyz_columns(header: list[str]) -> list[_Columns]:
    axes = [cell.upper() for cell in header]
    return [(n, n + 1, n + 2) for n in range(len(axes)) if axes[n : n + 3] == ["X", "Y", "Z"]]


def _take(
    path: Path,
    header: list[str],
    rows: list[text.Row],
    markers: dict[_Columns, str],
    rates: tuple[float | None, float | None],
    unit: str,
) -> Clip:
    """`rates` are the user's and the header's."""
    if not markers or not rows:
        raise LoomError("it holds no markers, or no frames. Export it again with its markers' positions.")
    clocks = table_clocks(header, rows, path.name, rates[1])
    rate = choose_rate(path.name, rates[0], *((clock.name, clock.rate) for clock in clocks), ("its header", rates[1]))
    if len(rows) > 1 and len(rows[-1][1]) < min(len(rows[-2][1]), max(map(max, markers)) + 1) and rows[-1][1][-1]:
        raise LoomError(f"line {rows[-1][0]} breaks off. The file is cut short: export or copy it again.")
    points = points_on_frames(rows, [column for columns in markers for column in columns], clocks[0].frames)
    return marker_take(path, [text.as_typed(name) for name in markers.values()], points, rate, unit)


def _vicon(path: Path, lines: list[str], fps: float | None) -> Clip:
    """The section of trajectories may lie between others, such as force plates' and model outputs."""
    start = _trajectories(lines) or 0
    rows = text.split_cells(lines, _frame_row(lines, start), start)
    if len(rows) < 5 or text.plain(rows[3][1][0]) != "frame":
        raise LoomError("Trajectories is not followed by the rate, the names, Frame and the units. Export it again.")
    (line, rate), (_, names), (_, header), (_, units) = rows[1:5]
    data = list(takewhile(lambda row: not row[1][0][:1].isalpha(), rows[5:]))
    markers = {columns: text.cell(names, columns[0]) for columns in _xyz_columns(header)}
    stated = text.number(rate[0], line)
    if len(data) > 1:  # a thinned take keeps its numbers
        stated /= max(float(np.median(np.diff([text.number(cells[0], n) for n, cells in data]))), 1)
    return _take(path, header, data, markers, (fps, stated), text.cell(units, min(markers, default=(0,))[0]))


def _motive(path: Path, lines: list[str], fps: float | None) -> Clip:
    """Markers as the cameras saw them or, in a file with none, the positions that Motive solved."""
    index = _frame_row(lines, 0)
    rows = text.split_cells(lines, index, 0)
    above = [cells for line, cells in rows if line <= index]
    first = next((cells for cells in above if text.plain(cells[0]) == "formatversion"), [])
    about = dict(zip(map(text.plain, first[::2]), first[1::2], strict=False))
    typed = next((n for n, cells in enumerate(above[:-2]) if text.cell(cells, 2).lower() in _MOTIVE_TYPES), None)
    if typed is None:
        raise LoomError("its header does not say which columns are markers. Export it again with its header.")
    (_, header), *data = rows[len(above) :]
    found: dict[str, dict[_Columns, str]] = {kind: {} for kind in _MOTIVE_TYPES}
    for columns in _xyz_columns(header):
        kind, name, quantity = (text.cell(above[row], columns[0]) for row in (typed, typed + 1, -1))
        if quantity.lower() == "position":
            found.setdefault(kind.lower(), {})[columns] = name
    labelled = (kind for kind in _MOTIVE_TYPES if any("unlabel" not in name.lower() for name in found[kind].values()))
    kind = next(labelled, "marker")
    if kind == "bone" and about.get("coordinatespace", "").lower() == "local":
        raise LoomError("it holds only bones, each measured from its parent. Export markers, or export it as BVH.")
    stated = about.get("exportframerate") or about.get("captureframerate")
    rates = fps, text.number(stated, rows[0][0]) if stated else None
    return _take(path, header, data, found[kind], rates, about.get("lengthunits", ""))


def _triples(header: list[str]) -> tuple[dict[_Columns, str], list[str]]:
    """The markers, where most columns are NAME_x, NAME_y and NAME_z, and the headings that are left over."""
    own = {
        cell.lower(): n
        for n, cell in enumerate(header)
        if cell and not is_clock(cell) and "timestamp" not in cell.lower()
    }
    names = [found[1] for column in own.values() if (found := _X.fullmatch(header[column]))]
    markers = {tuple(own.get(f"{name.lower()}_{axis}", -1) for axis in "xyz"): name for name in names}
    markers = {columns: name for columns, name in markers.items() if -1 not in columns}
    others = [header[column] for column in sorted(set(own.values()).difference(*markers))]
    bodily = len(markers) >= _FEWEST_NAMELESS or any(map(_BODY_PART.search, markers.values()))
    return markers if bodily and len(others) <= len(markers) * (len(markers) > 1) else {}, others


def _wide(path: Path, lines: list[str], fps: float | None) -> Clip:
    header, rows = text.headed_rows(lines, text.header_line(lines) or 0)
    markers, others = _triples(header)
    if others:
        notice(
            Routine(
                f"{path.name}: {len(others)} columns are no marker's place, and were left out: {', '.join(others[:5])}."
            )
        )
    return _take(path, header, rows, markers, (fps, None), "")


def _tidy(path: Path, lines: list[str], fps: float | None) -> Clip:
    """FreeMoCap's table by frame has a row for each point of each frame."""
    header, rows = text.headed_rows(lines, text.header_line(lines) or 0)
    plain = [text.plain(cell) for cell in header]
    frame, point, *axes = map(plain.index, _TIDY)
    naming = [plain.index("model"), point] if "model" in plain else [point]
    clocks = [column for column, cell in enumerate(header) if is_clock(cell)]
    starts: dict[str, int] = {}
    frames: dict[str, text.Row] = {}
    for line, cells in rows:
        start = starts.setdefault("_".join(text.cell(cells, n) for n in naming), len(clocks) + 3 * len(starts))
        _, own = frames.setdefault(text.cell(cells, frame), (line, [text.cell(cells, n) for n in clocks]))
        own += [""] * (start + 3 - len(own))
        own[start : start + 3] = [text.cell(cells, n) for n in axes]
    named = {(start, start + 1, start + 2): name for name, start in starts.items()}
    return _take(path, [header[n] for n in clocks], list(frames.values()), named, (fps, None), "")
