"""A file's clock: its rate, and the frame that each of its rows belongs to. Every reader finds them here."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..errors import LoomError
from ..reporting import notice
from . import text

Cells = Sequence[tuple[int, str]]  # each with its line's number
_WHOLE = (10, 12, 15, 20, 24, 25, 30, 48, 50, 60, 72, 75, 90, 100, 120, 150, 180, 200, 240, 250, 300, 360, 500, 1000)
_NTSC = tuple(1000 * rate / 1001 for rate in (24, 30, 60, 120))
_BASES = (60, 30, 24, 25, 48, 50, 100, 120)  # what a timecode usually counts to in a second
_TIMECODE = re.compile(r"(\d{1,2}):(\d\d):(\d\d)[:;](\d{1,3}(?:[.,]\d{1,9})?)")
_TIME_OF_DAY = re.compile(r"(?:\d{4}-\d\d-\d\d[T ])?(\d{1,2}):(\d\d):(\d\d(?:[.,]\d{1,9})?)(?:Z|[-+]\d\d:?\d\d)?")
_TIME = re.compile(
    r"(?:elapsed|unix|capture)?(?:time(?:stamp|code)?|elapsed)(?:in)?(.*)|t(s|ms|sec)|(.*seconds|secs?|ms)"
)
_FRAME = re.compile(r"frames?(?:id|idx|index|no|nr|num|number)?")
_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "μs", "usec", "micros", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanos", "nanoseconds"), 1e-9),
}
_USUAL_FPS = 30.0


@dataclass(frozen=True, eq=False)
class Clock:
    frames: Ints  # of each row, from 0. A number is skipped where a frame was dropped
    rate: float | None = None
    name: str = "its times"


def choose_rate(
    file_name: str, given: float | None, *clocks: tuple[str, float | None], usual: float = _USUAL_FPS
) -> float:
    """The user's rate, or else that of the first of the named clocks that has one."""
    found = [(name, rate) for name, rate in clocks if rate]
    rate = given or (found[0][1] if found else usual)
    if not 1 <= rate <= 10_000:
        raise LoomError(f"it gives {rate:g} frames a second. State the take's true frame rate.")
    if not (given or found):
        notice(f"{file_name}: it has no times and no frame rate, so {usual:g} was assumed. State it if it is another.")
    for name, other in [] if given else found[1:]:
        if not math.isclose(other, rate, rel_tol=0.005):
            notice(
                f"{file_name}: it has {rate:g} frames a second by {found[0][0]}, but {other:g} by {name}. "
                f"{rate:g} was used. State the rate if it is another."
            )
    return float(rate)


def rate_of_step(seconds: float) -> float:
    """Frame times are rounded or cut off: 0.0083 means 120 a second, not 120.48."""
    nearest = min((max(round(1 / seconds), 1), *_NTSC), key=lambda rate: abs(rate * seconds - 1))
    if abs(nearest * seconds - 1) < 4.5e-4:
        return float(nearest)
    grain = _grain(np.array([seconds]))
    for slack in (grain / 2, grain) if seconds > 10 * grain else ():  # one digit alone could stand for anything
        for rate in (*_WHOLE, *_NTSC):
            if -grain / 2 <= 1 / rate - seconds <= slack:
                return float(rate)
    return 1 / seconds


def is_clock(heading: str) -> bool:
    return bool(_FRAME.fullmatch(text.plain(heading))) or _unit_of(heading) is not None


def _unit_of(heading: str) -> float | None:
    """Seconds to a unit of a time column, 0 where its heading does not say, and None for any other column."""
    if (found := _TIME.fullmatch(text.plain(heading))) is None:
        return None
    unit = found[1] or found[2] or found[3]
    return _UNITS.get(unit) if unit else 0.0


def table_clocks(
    header: Sequence[str], rows: Sequence[text.Row], file_name: str, stated: float | None = None
) -> list[Clock]:
    """One for each column of times or of frame numbers, and last one that counts the rows. The best comes first."""
    clocks = []
    for column, heading in enumerate(header):
        cells = [(line, text.cell(row, column)) for line, row in rows] if is_clock(heading) else []
        if not all(text.is_gap(cell) for _, cell in cells):
            clocks.append(column_clock(heading, cells, file_name, stated))
    return sorted(
        [*(clock for clock in clocks if clock.frames[-1]), Clock(np.arange(len(rows)))], key=lambda c: not c.rate
    )


def column_clock(heading: str, cells: Cells, file_name: str, stated: float | None = None) -> Clock:
    """`stated` is a rate from the file's header, which is kept where rounded times allow it."""
    lines, unit = [line for line, _ in cells], _unit_of(heading)
    known = [index for index, (_, cell) in enumerate(cells) if not text.is_gap(cell)]
    filled = [cells[index] for index in known]
    if _TIMECODE.fullmatch(filled[0][1]):
        times, unit = _timecode_seconds(filled), 1.0
    elif _TIME_OF_DAY.fullmatch(filled[0][1]):
        times, unit = np.unwrap(_parts(_TIME_OF_DAY, filled) @ [3600, 60, 1], period=86400), 1.0
    else:
        times = np.array([text.number(cell, line, largest=1e20) for line, cell in filled])
    times = np.interp(np.arange(len(cells)), known, times - times[0])
    if len(known) > 1:  # rows before the first time and after the last go on at the usual pace
        beyond = np.arange(len(cells)) - np.arange(len(cells)).clip(known[0], known[-1])
        times += beyond * np.median(np.diff(times[known[0] : known[-1] + 1]))
    if ((steps := np.diff(times)) < 0).any():
        raise LoomError(f"line {lines[int(steps.argmin()) + 1]} goes back in time. Sort the rows, or split the file.")
    if not steps.any():
        return Clock(np.zeros(len(times), int))
    step = float(np.median(steps[steps > 0]))
    if not times[-1] < step * (10 * len(times) + 1e4):
        raise LoomError(f"line {lines[int(steps.argmax()) + 1]} skips most of the take's time. Split the file there.")
    if unit is None:
        return Clock(np.append(0, np.cumsum((steps / step).round())).astype(int))
    if not unit:
        name, unit = next(
            ((n, _UNITS[n]) for n in ("seconds", "milliseconds", "microseconds") if step * _UNITS[n] <= 1),
            ("nanoseconds", 1e-9),
        )
        if unit != 1:
            notice(f"{file_name}: its column {heading!r} was read as {name}. State the rate if that is wrong.")
    clock = from_times(times * unit, stated)
    return Clock(clock.frames, clock.rate, f"its column {heading!r}")


def from_times(times: Floats, stated: float | None = None) -> Clock:
    """From seconds that never fall, which may be rounded or uneven, and may skip frames."""
    times = times - times[0]
    steps, grain = np.diff(times), _grain(times)
    if not steps.any():
        return Clock(np.arange(len(times)))
    middle = float(np.median(steps[steps > 0]))
    near = np.abs(steps - middle) < 1.5 * grain
    if middle < 3.5 * grain and np.mean(np.abs(steps[near] - middle) > grain / 2) > 0.1:
        # Rounded so coarsely that one frame's step may be nothing, or as long as two.
        usual = steps[near].mean()
        counts = np.where(steps < usual + grain, 1, (steps / usual).round())
    else:
        alike = steps[(steps > 0.5 * middle) & (steps < 1.5 * middle)]
        counts = (steps / (usual := alike.mean() if len(alike) else middle)).round()
    frames = np.append(0, np.cumsum(counts))
    step = float(np.polyfit(frames, times, 1)[0]) if len(frames) > 2 else usual
    if np.ptp(times - step * frames) > step + grain:  # no even rate fits, so each row goes to its own time
        rate = float(min(_WHOLE, key=lambda rate: abs(rate * middle - 1)))
        rate = rate if abs(rate * middle - 1) < 0.05 else float(f"{1 / middle:.3g}")
        return Clock((times * rate).round().astype(int), rate)
    return Clock(frames.astype(int), _likeliest_rate(times, frames, step, grain, stated))


def _likeliest_rate(times: Floats, frames: Floats, step: float, grain: float, stated: float | None) -> float:
    scatter = float(np.ptp(times - step * frames))
    slack = max(grain, 1.5 * scatter) * 1.01
    usual = sorted(_WHOLE, key=lambda rate: abs(rate * step - 1))[:1] + [round(rate, 2) for rate in _NTSC]
    exact = [round(1 / step, 6)] if scatter < 1e-9 and round(1 / step, 6).is_integer() else []
    for rate in (*([stated] if stated and stated > 0 else []), *exact, *usual):
        drift = abs(rate * step - 1)
        if drift < 1e-5 or (drift < 0.05 and np.ptp(times - frames / rate) <= slack):
            return float(rate)
    whole = round(1 / step)
    return float(whole if abs(whole * step - 1) < 1.5e-3 else round(1 / step, 2))


def _grain(values: Floats) -> float:
    """What the values were rounded to."""
    grains = (10.0**-digits for digits in range(6))
    return next((each for each in grains if np.abs(values - each * (values / each).round()).max() < 4e-7), 1e-6)


def _parts(pattern: re.Pattern[str], cells: Cells) -> Floats:
    parts = []
    for line, cell in cells:
        if (found := pattern.fullmatch(cell)) is None:
            raise LoomError(f"line {line} has {cell[:20]!r} where a timecode belongs. Mend it, or export again.")
        parts.append([float(part.replace(",", ".")) for part in found.groups()])
    return np.array(parts)


def _timecode_seconds(cells: Cells) -> Floats:
    parts = _parts(_TIMECODE, cells)
    whole, frames = np.unwrap(parts[:, :3] @ [3600, 60, 1], period=86400), parts[:, 3]
    # The file does not say what it counts to. The right count makes the steps into each new second like the others.
    bases = [*(base for base in _BASES if base > frames.max()), int(frames.max()) + 1]
    steps = [np.diff(whole * base + frames) for base in bases]
    uneven = np.array([np.abs(each - np.median(each)).sum().round(1) if len(each) else 0 for each in steps])
    uneven[-1] += 0.5  # a usual count comes first
    return whole + frames / bases[int(uneven.argmin())]
