"""Text as editors and exporters really save it. Every text format is decoded here."""

import codecs
import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from itertools import count
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import LoomError
from ..reporting import notice
from .files import read_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LARGEST_NUMBER = 1e12  # beyond any length or angle, and small enough to square safely
TITLE_LINES = 20
_DECIMALS, _CELLS_AT_ONCE = 5, 50_000
_FORMULA = re.compile(r"'*[=+\-@\t\r]")  # a spreadsheet would run this, unless an apostrophe leads it
Row = tuple[int, list[str]]  # a line's number, and its cells


def read_lines(path: Path) -> tuple[list[str], bool]:
    """The file's lines, and whether its code page had to be guessed."""
    data = read_bytes(path)
    encoding = _wide_encoding(data)
    text, guessed = (data.decode(encoding, errors="replace"), False) if encoding else decode(data)
    text = text.replace("\ufeff", "").rstrip("\0\x1a \t\r\n")
    if "\0" in text:
        raise LoomError("this is binary data, not text. Check that it is the file you meant.")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\N{MINUS SIGN}", "-")
    if "\r" in text:  # the pattern is ten times slower than `replace`, and few files need it
        text = re.sub(r"\r+\n?", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n").replace("\r", "\n")
    return text.split("\n"), guessed


def decode(data: bytes) -> tuple[str, bool]:
    """As UTF-8 or, failing that and with True, as Windows-1252."""
    try:
        return data.decode("utf-8"), False
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace"), True


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the zero that follows or leads each Latin letter.
    even, odd = data[0:16:2], data[1:16:2]
    if all(even) and odd and not any(odd):
        return "utf-16-le"
    return "utf-16-be" if all(odd) and not any(even) else None


def split_cells(lines: list[str], header: int) -> list[Row]:
    """The rows that hold anything, from the line with the index `header`, which shows the separator."""
    separator = max("\t;,|", key=lines[header].count)
    if separator not in lines[header]:
        return [(n, line.split()) for n, line in enumerate(lines[header:], header + 1) if line.strip()]
    reader = csv.reader((line + "\n" for line in lines[header:]), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(header + reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error:
        raise LoomError(f"line {header + reader.line_num} is in a quotation that never ends. Close it.") from None
    return [row for row in rows if any(row[1])]


def named_columns(lines: list[str], names: Sequence[str]) -> tuple[list[int], list[Row]]:
    """Where these columns are, and the rows under their header. A title may stand above it."""
    for index in range(min(len(lines), TITLE_LINES)):
        header = split_cells(lines[: index + 1], index)
        cells = [cell.lower() for cell in header[0][1]] if header else []
        if all(name in cells for name in names):
            rows = split_cells(lines, index)[1:]
            # With commas between the cells, a decimal comma that is not quoted shifts all that follows it.
            if wide := [line for line, row in rows if any(row[len(cells) :])]:
                raise LoomError(f"row {wide[0]} has more cells than the header. Quote any cell that holds a separator.")
            return [cells.index(name) for name in names], rows
    raise LoomError(f"it has no header row with the columns {', '.join(names)}. Add one.")


def as_text(words: str) -> str:
    return "'" + words if _FORMULA.match(words) else words


def as_typed(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def unique_names(given: list[str], file_name: str, reserved: tuple[str, ...] = ()) -> tuple[str, ...]:
    """A name that comes again gets a number, as in Blender."""
    names, taken, numbers = dict.fromkeys(reserved), set(given), {name: count(1) for name in given}
    for name in given:
        if name in names:
            renamed = next(each for n in numbers[name] if (each := f"{name}.{n:03}") not in taken)
            notice(f"{file_name}: the name {name!r} is used more than once. Later ones were given a number.")
            name = renamed
        names[name] = None
    return tuple(names)[len(reserved) :]


def check_stated_rate(fps: float) -> None:
    if not 1 <= fps <= 10_000:
        raise LoomError(f"it gives {fps:g} frames a second. State the take's true frame rate.")


def number(word: str, line: int) -> float:
    """One finite number, with a decimal point or a decimal comma."""
    try:
        value = float(word.replace(",", ".").replace("_", " "))
    except ValueError:
        value = math.nan
    if not abs(value) < LARGEST_NUMBER:
        raise LoomError(f"line {line} has {word[:20]!r} where a number belongs. Mend it, or export again.")
    return value


def table(rows: Sequence[str], lines: Sequence[int], columns: int) -> Floats:
    """Rows of `columns` numbers each. `lines` gives each row's line number, for messages."""
    try:
        values = np.loadtxt(rows, ndmin=2, comments=None) if rows and rows[0].strip() else np.zeros((0, 0))
        if values.shape == (len(rows), columns) and (np.abs(values) < LARGEST_NUMBER).all():
            return values
    except ValueError:
        pass  # the slow way below reads decimal commas, and finds the line at fault
    values = np.empty((len(rows), columns))
    for index, (row, line) in enumerate(zip(rows, lines, strict=True)):
        words = row.split()
        if len(words) != columns:
            raise LoomError(
                f"line {line} has {len(words)} values where {columns} belong. "
                "The file is cut short or damaged: export or copy it again."
            )
        values[index] = [number(word, line) for word in words]
    return values


def encode_table(values: Floats) -> bytes:
    """A line for each row, with spaces between the numbers, and no needless zeros.

    It works on one digit of all the numbers at a time, which is several times as fast as formatting each.
    """
    if not (np.abs(values) < LARGEST_NUMBER).all():
        raise LoomError("it holds numbers that are not finite, or too large to read again. Mend or scale it.")
    return b"".join(map(_encode_rows, np.array_split(values, 1 + values.size // _CELLS_AT_ONCE)))


def _encode_rows(values: Floats) -> bytes:
    rest = np.rint(np.abs(values) * 10**_DECIMALS).astype(np.int64)
    # Characters from the last to the first. Zero stands for none.
    ends, needed = np.full(values.shape, ord(" "), np.uint8), np.zeros(values.shape, bool)
    ends[:, -1] = ord("\n")
    sign, characters = ((values < 0) & (rest > 0)) * np.uint8(ord("-")), [ends]
    for place in range(max(len(str(rest.max(initial=0))), _DECIMALS + 1)):
        if place == _DECIMALS:
            characters.append(needed * np.uint8(ord(".")))
        digits = (rest - 10 * (higher := rest // 10)).astype(np.uint8)
        needed = needed | (digits > 0) if place < _DECIMALS else (rest > 0) | (place == _DECIMALS)
        characters.append(needed * (digits + np.uint8(ord("0"))))
        rest = higher
    return np.stack([sign, *characters[::-1]], -1).tobytes().translate(None, b"\0")
