"""Named channels as CSV: Live Link Face's, and plain ones with a column for each channel."""

import csv
import io
import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from .. import limits
from ..arrays import Floats
from ..errors import LoomError
from ..motion.clip import Clip
from ..motion.faces import plain_name
from ..reporting import notice
from . import text

_TIMECODE = re.compile(r"(\d{1,2}):(\d\d):(\d\d)[:;](\d{1,3}(?:[.,]\d+)?)")
_NUMERIC = re.compile(r"[-+]?[.,]?\d[-+\d.,:;eE]*")
_BASES = (60, 30, 24, 25, 48, 50, 100, 120)  # what a timecode may count to in a second
_CLOCKS = {"timecode", "time", "seconds", "times", "frame", "frames"}
_COUNT = "blendshapecount"
_USUAL_FPS = 30.0
_LONGEST_BRIDGE_SECONDS = 0.5


def read(path: Path, fps: float | None = None) -> Clip:
    (_, header), rows = _find_table(text.read_lines(path)[0])
    plain = [re.sub(r"[\W_]", "", cell.lower()) for cell in header]
    columns = [column for column, cell in enumerate(header) if cell and plain[column] not in (*_CLOCKS, _COUNT)]
    if not columns:
        raise LoomError("its header names no channels. Give each column a name.")
    limits.check_joints(len(columns))
    columns = _with_numbers(columns, header, rows, path.name)
    limits.check_frames(len(rows), len(columns))
    values = _values(rows, columns, plain.index(_COUNT) if _COUNT in plain else None, len(header))
    clock = min(
        (column for column, name in enumerate(plain) if name in _CLOCKS),
        key=lambda c: "frame" in plain[c],
        default=None,
    )
    frames, own_rate = (np.arange(len(rows)), None) if clock is None else _frames(rows, clock, plain[clock])
    if not (fps or own_rate):
        notice(
            f"{path.name}: it has no times, so {_USUAL_FPS:g} frames a second was assumed. State it if it is another."
        )
    text.check_stated_rate(rate := fps or own_rate or _USUAL_FPS)
    seen = ~np.isnan(values).any(1) & np.append(True, np.diff(frames) > 0)
    if not seen.any():
        raise LoomError("the face is tracked in none of its rows. Record it again.")
    limits.check_frames(count := int(frames[-1]) + 1, len(columns))
    channels = np.column_stack([np.interp(np.arange(count), frames[seen], column) for column in values[seen].T])
    names = text.unique_names([text.as_typed(header[column]) for column in columns], path.name)
    lost = _lost(frames[seen], count, rate, path.name)
    return Clip(rate, channel_names=names, channels=channels, name=path.stem, lost=lost)


def _find_table(lines: list[str]) -> tuple[text.Row, list[text.Row]]:
    """The header is the last row of words above the numbers."""
    for index in range(1, min(len(lines), text.TITLE_LINES)):
        above = next((n for n in reversed(range(index)) if lines[n].strip(" \t,;|")), None)
        pair = [cells for _, cells in text.split_cells(lines[: index + 1], above)] if above is not None else []
        if above is not None and len(pair) == 2 and _NUMERIC.fullmatch(next(filter(None, pair[1]))):
            if re.fullmatch(r"[-+\d.,:;]*", "".join(pair[0])):
                break
            rows = text.split_cells(lines, above)
            return rows[0], rows[1:]
    raise LoomError(
        "it is no table of channels. Give it a header that names them, and a row of numbers for each frame."
    )


def _with_numbers(columns: list[int], header: list[str], rows: list[text.Row], name: str) -> list[int]:
    """A column that holds no digit in any row is someone's notes. One with some is a channel, faulty or not."""
    kept = [
        column for column in columns if any(re.search(r"\d", cells[column]) for _, cells in rows if column < len(cells))
    ]
    if kept and (notes := [header[column] for column in sorted(set(columns) - set(kept))]):
        notice(f"{name}: columns that hold no numbers were left out: {', '.join(notes[:5])}.")
    return kept or columns


def _values(rows: list[text.Row], columns: list[int], count: int | None, width: int) -> Floats:
    """NaN in the rows where tracking was lost."""
    values = np.full((len(rows), len(columns)), np.nan)
    for index, (line, cells) in enumerate(rows):
        own = [cells[column] for column in columns if column < len(cells)]
        if any(cells[width:]):
            raise LoomError(
                f"line {line} has more cells than the header. Separate them with semicolons, or export again."
            )
        if not any(own) or (count is not None and count < len(cells) and cells[count] in ("0", "0.0", "0,0")):
            continue
        if len(own) < len(columns):
            raise LoomError(f"line {line} breaks off. The file is cut short or damaged: export or copy it again.")
        values[index] = [text.number(cell, line) for cell in own]
    return values


def _frames(rows: list[text.Row], column: int, kind: str) -> tuple[np.ndarray, float | None]:
    """Each row's frame, counted from 0, and the rate where the clock gives it."""
    cells = [(line, row[column] if column < len(row) else "") for line, row in rows]
    if kind == "timecode" and _TIMECODE.fullmatch(cells[0][1]):
        times = _timecode_seconds(cells)
    else:
        times = np.array([text.number(cell, line) for line, cell in cells])
    steps = np.diff(times)
    if (steps < 0).any():
        raise LoomError(
            f"line {cells[int(steps.argmin()) + 1][0]} goes back in time. Sort the rows, or split the file."
        )
    if not steps.any():
        return np.arange(len(times)), None
    usual = np.median(steps[steps > 0])
    usual = steps[(steps > 0.5 * usual) & (steps < 1.5 * usual)].mean() if len(steps) > 2 else usual
    if not (times[-1] - times[0]) < usual * (10 * len(times) + 1e4):
        raise LoomError(
            f"line {cells[int(steps.argmax()) + 1][0]} skips most of the take's time. Split the file there."
        )
    rate = round(1 / usual) if abs(round(1 / usual) * usual - 1) < 5e-4 + 0.02 / len(times) else round(1 / usual, 2)
    return np.append(0, np.cumsum((steps / usual).round())).astype(int), None if "frame" in kind else float(rate)


def _timecode_seconds(cells: list[tuple[int, str]]) -> Floats:
    parts = []
    for line, cell in cells:
        if (found := _TIMECODE.fullmatch(cell)) is None:
            raise LoomError(f"line {line} has {cell[:20]!r} where a timecode belongs. Mend it, or export again.")
        parts.append([float(part.replace(",", ".")) for part in found.groups()])
    whole, frames = np.unwrap(np.array(parts)[:, :3] @ [3600, 60, 1], period=86400), np.array(parts)[:, 3]
    # The file does not say what it counts to. The right count makes the steps into each new second like the others.
    bases = [base for base in _BASES if base > frames.max()] or [int(frames.max()) + 1]
    steps = [np.diff(whole * base + frames) for base in bases]
    base = bases[int(np.argmin([np.abs(each - np.median(each)).sum().round(1) if len(each) else 0 for each in steps]))]
    return whole + frames / base


def tracked_clip(rows: list[Floats | None], names: tuple[str, ...], fps: float, name: str) -> Clip:
    """A take of a tracker's rows, which are None where it failed. Those are bridged, and long runs marked as lost."""
    seen, values = np.flatnonzero([row is not None for row in rows]), np.array([row for row in rows if row is not None])
    channels = np.column_stack([np.interp(np.arange(len(rows)), seen, column) for column in values.T])
    return Clip(fps, channel_names=names, channels=channels, name=name, lost=_lost(seen, len(rows), fps, name))


def _lost(seen: np.ndarray, count: int, fps: float, file_name: str) -> tuple[tuple[int, ...], ...]:
    ends = np.concatenate([[-1], seen, [count]])
    gaps = [(int(a) + 1, int(b)) for a, b in pairwise(ends) if b - a > 1]
    lost = tuple(gap for gap in gaps if gap[1] - gap[0] > _LONGEST_BRIDGE_SECONDS * fps)
    if lost:
        seconds = sum(stop - start for start, stop in lost) / fps
        notice(f"{file_name}: tracking was lost for {seconds:.1f} s in all. Nothing is learned from those stretches.")
    return lost


def encode(clip: Clip) -> bytes:
    """As Live Link Face does, where the channels are its own and the rate fits its timecode."""
    plain, step = set(map(plain_name, clip.channel_names)), 60 / clip.fps
    live_link = len(plain) >= 52 and {"eyeblinkleft", "jawopen"} <= plain and step >= 1
    writer = csv.writer(table := io.StringIO(), lineterminator="\n")
    writer.writerow(
        [*(["Timecode", "BlendShapeCount"] if live_link else ["time"]), *map(text.as_text, clip.channel_names)]
    )
    for frame, values in enumerate(clip.channels.round(6) + 0.0):
        seconds, rest = divmod(round(frame * step, 3), 60)
        timecode = f"{seconds // 3600:02.0f}:{seconds // 60 % 60:02.0f}:{seconds % 60:02.0f}:{rest:06.3f}"
        tracked = not any(start <= frame < stop for start, stop in clip.lost)
        lead = [timecode, len(values) * tracked] if live_link else [f"{frame / clip.fps:.6f}"]
        writer.writerow([*lead, *(f"{value:.6f}" for value in values.tolist() if tracked)])
    return table.getvalue().encode()
