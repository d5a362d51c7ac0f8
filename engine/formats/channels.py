"""Named channels as CSV: Live Link Face's, OpenFace's, DeepLabCut's, and plain ones with a column for each."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from .. import limits
from ..arrays import Flags, Floats, Ints
from ..capture.gaps import LEAST_SHARE_SEEN
from ..errors import LoomError
from ..maths.curves import runs
from ..motion.clip import Clip
from ..motion.faces import plain_name
from ..reporting import Routine, notice
from . import marker_tables, sizes, text
from .clock import choose_rate, is_clock, table_clocks
from .gaps import LONGEST_BRIDGE_SECONDS

_COUNT = "blendshapecount"
_OPENFACE = ("confidence", "success", "faceid")
_LEAST_CONFIDENCE = 0.6  # DeepLabCut's own default


def read(path: Path, fps: float | None = None) -> Clip:
    """Any CSV take, which may turn out to hold markers."""
    lines = _lines(path)
    if reader := marker_tables.reader_for(lines):
        return reader(path, lines, fps)
    header, rows, judges = _find_table(lines)
    plain = [text.plain(cell) for cell in header]
    openface = set(_OPENFACE[:2]) <= set(plain)
    if openface and "faceid" in plain:
        rows = _one_face(rows, plain.index("faceid"), path.name)
    others = {_COUNT, *(_OPENFACE if openface else ())}
    columns = [n for n, cell in enumerate(header) if cell and not is_clock(cell) and plain[n] not in others]
    if not (columns := [column for column in columns if column not in judges.values()]):
        raise LoomError("its header names no channels. Give each column a name.")
    limits.check_joints(len(columns))
    columns = _with_numbers(columns, header, rows, path.name)
    limits.check_frames(len(rows), len(columns))
    tracked = np.ones(len(rows), bool)
    for name, least in ({"confidence": _LEAST_CONFIDENCE, "success": 1} if openface else {_COUNT: 1}).items():
        if name in plain:
            tracked &= ~(text.values(rows, [plain.index(name)])[:, 0] < least)
    values = _values(rows, columns, tracked, len(header))
    if judged := [n for n, column in enumerate(columns) if column in judges]:
        sure = text.values(rows, [judges[columns[n]] for n in judged]) >= _LEAST_CONFIDENCE
        values[:, judged] = np.where(sure, values[:, judged], np.nan)
    clocks = table_clocks(header, rows, path.name)
    rate = choose_rate(path.name, fps, *((clock.name, clock.rate) for clock in clocks))
    names = text.unique_names([text.as_typed(header[column]) for column in columns], path.name)
    return _bridged(values, clocks[0].frames, names, rate, path.stem)


def holds_markers(path: Path) -> bool:
    return marker_tables.reader_for(_lines(path)) is not None


def _lines(path: Path) -> list[str]:
    sizes.check_rows(path, _width)
    return text.read_lines(path)[0]


def _width(head: list[str]) -> int:
    """No more than the channels or the markers of a table that starts so."""
    widest = max(line.count(separator) for line in head[: text.TITLE_LINES] for separator in ",;\t")
    if (index := text.header_line(head)) is None or marker_tables.reader_for(head) or "likelihood" in head[index]:
        return widest // 9  # a marker may have columns for its speed and its acceleration too
    header = text.split_cells(head[: text.TITLE_LINES], index)[0][1]
    return sum(bool(cell) and not is_clock(cell) and text.plain(cell) not in (_COUNT, *_OPENFACE) for cell in header)


def _find_table(lines: list[str]) -> tuple[list[str], list[text.Row], dict[int, int]]:
    """The header, the rows, and for each channel that has one the column that says how sure its values are."""
    if (index := text.header_line(lines)) is None:
        raise LoomError(
            "it is no table of channels. Give it a header that names them, and a row of numbers for each frame."
        )
    header, rows = text.headed_rows(lines, index)
    above = [cells for _, cells in text.split_cells(lines[: index + 1], index, 0)[:-1]]
    if not above or not {"x", "y"} <= (kinds := set(map(str.lower, header))) or not kinds & {"coords", "likelihood"}:
        return header, rows, {}
    # DeepLabCut names a column in three rows, or in four where there are several animals.
    naming = [*(row for row in above[-2:-1] if "individuals" in row), above[-1]]
    parts = [" ".join(text.cell(row, column) for row in naming) for column in range(len(header))]
    sure = {parts[column]: column for column, cell in enumerate(header) if cell.lower() == "likelihood"}
    names = [
        "frame" if cell.lower() == "coords" else cell and f"{part}.{cell.lower()}"
        for part, cell in zip(parts, header, strict=True)
    ]
    return names, rows, {column: sure[part] for column, part in enumerate(parts) if part in sure}


def _one_face(rows: list[text.Row], column: int, file_name: str) -> list[text.Row]:
    faces = Counter(text.cell(cells, column) for _, cells in rows)
    chosen = faces.most_common(1)[0][0]
    if len(faces) > 1:
        notice(f"{file_name}: it tracks {len(faces)} faces. Face {chosen}, which is seen most, was read.")
    return [row for row in rows if text.cell(row[1], column) == chosen]


def _with_numbers(columns: list[int], header: list[str], rows: list[text.Row], name: str) -> list[int]:
    """A column that holds no digit in any row is someone's notes. One with some is a channel, faulty or not."""
    kept = [column for column in columns if any(re.search(r"\d", text.cell(cells, column)) for _, cells in rows)]
    if kept and (notes := [header[column] for column in sorted(set(columns) - set(kept))]):
        notice(Routine(f"{name}: columns that hold no numbers were left out: {', '.join(notes[:5])}."))
    return kept or columns


def _values(rows: list[text.Row], columns: list[int], tracked: Flags, width: int) -> Floats:
    """NaN where tracking was lost."""
    for (line, cells), seen in zip(rows, tracked, strict=True):
        if any(cells[width:]):
            raise LoomError(
                f"line {line} has more cells than the header. Separate them with semicolons, or export again."
            )
        if seen and len(cells) <= columns[-1] and any(text.cell(cells, column) for column in columns):
            raise LoomError(f"line {line} breaks off. The file is cut short or damaged: export or copy it again.")
    values = np.full((len(rows), len(columns)), np.nan)
    values[tracked] = text.values([row for row, seen in zip(rows, tracked, strict=True) if seen], columns)
    return values


def tracked_clip(rows: list[Floats | None], names: tuple[str, ...], fps: float, name: str) -> Clip:
    """A take of a tracker's rows, which are None where it failed."""
    values = np.array([np.full(len(names), np.nan) if row is None else row for row in rows])
    return _bridged(values, np.arange(len(rows)), names, fps, name)


def _bridged(values: Floats, frames: Ints, names: tuple[str, ...], fps: float, name: str) -> Clip:
    """Gaps, which are NaN or frames with no row, are bridged. Long ones are marked as lost."""
    limits.check_frames(count := int(frames[-1]) + 1, len(names))
    seen = ~np.isnan(values) & np.append(True, np.diff(frames) > 0)[:, None]
    if not seen.any():
        raise LoomError("nothing is tracked in any of its rows. Record it again.")
    kept = np.flatnonzero(seen.sum(0) >= LEAST_SHARE_SEEN * seen.sum(0).max()).tolist()
    if rare := [names[column] for column in sorted(set(range(len(names))) - set(kept))]:
        notice(f"{name}: {len(rare)} channels are hardly ever seen, and were left out: {', '.join(rare[:5])}.")
    channels, lost = np.empty((count, len(kept))), np.zeros(count, bool)
    for index, column in enumerate(kept):
        known = frames[seen[:, column]]
        channels[:, index] = np.interp(np.arange(count), known, values[seen[:, column], column])
        ends = np.concatenate([[-1], known, [count]])
        for gap in np.flatnonzero(np.diff(ends) - 1 > LONGEST_BRIDGE_SECONDS * fps):
            lost[ends[gap] + 1 : ends[gap + 1]] = True
    if lost.any():
        notice(
            f"{name}: tracking was lost for {lost.sum() / fps:.1f} s in all. Nothing is learned from those stretches."
        )
    elif gaps := int((~seen[:, kept] & seen.any(1, keepdims=True)).sum()):
        notice(Routine(f"{name}: {gaps} missing values were bridged."))
    own = tuple(names[column] for column in kept)
    return Clip(fps, channel_names=own, channels=channels, name=name, lost=tuple(map(tuple, runs(lost))))


def encode(clip: Clip) -> bytes:
    """As Live Link Face does, where the channels are its own and the rate fits its timecode."""
    plain, step = set(map(plain_name, clip.channel_names)), 60 / clip.fps
    live_link = len(plain) >= 52 and {"eyeblinkleft", "jawopen"} <= plain and step >= 1
    rows = [[*(["Timecode", "BlendShapeCount"] if live_link else ["time"]), *map(text.as_text, clip.channel_names)]]
    for frame, values in enumerate(clip.channels.round(6) + 0.0):
        seconds, rest = divmod(round(frame * step, 3), 60)
        timecode = f"{seconds // 3600:02.0f}:{seconds // 60 % 60:02.0f}:{seconds % 60:02.0f}:{rest:06.3f}"
        tracked = not any(start <= frame < stop for start, stop in clip.lost)
        lead = [timecode, str(len(values) * tracked)] if live_link else [f"{frame / clip.fps:.6f}"]
        rows.append([*lead, *(f"{value:.6f}" for value in values.tolist() if tracked)])
    return text.encode_csv(rows)
