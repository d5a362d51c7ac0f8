"""Text as editors and exporters really save it. Every text format is decoded here."""

import codecs
import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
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
_GAPS = frozenset(("", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-nan(ind)", "-1.#ind", "1.#qnan", "<na>"))
_UNITS = frozenset(("", "-", "%", "°", "s", "sec", "ms", "mm", "cm", "m", "px", "deg", "rad"))
_NUMERIC = re.compile(r"[-+]?[.,]?\d[-+\d.,:;eETZ ]*")
Row = tuple[int, list[str]]  # a line's number, and its cells


def read_lines(path: Path, most: int | None = None) -> tuple[list[str], bool]:
    """The lines of a file, or of its first `most` bytes, and whether its code page had to be guessed."""
    data = read_bytes(path, most)
    encoding = _wide_encoding(data)
    text, guessed = (data.decode(encoding, errors="replace"), False) if encoding else decode(data)
    text = text.replace("\ufeff", "").rstrip("\0\x1a \t\r\n")
    if "\0" in text:
        raise LoomError("this is binary data, not text. Check that it is the file you meant.")
    if not text.isascii():
        text = (unicodedata.normalize("NFC", text) if encoding else text).replace("\N{MINUS SIGN}", "-")
    if "\r" in text:  # the pattern is ten times slower than `replace`, and few files need it
        text = re.sub(r"\r+\n?", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n").replace("\r", "\n")
    return text.split("\n"), guessed


def decode(data: bytes) -> tuple[str, bool]:
    """As UTF-8 or, failing that and with True, as Windows-1252."""
    try:
        return unicodedata.normalize("NFC", data.decode("utf-8")), False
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


def split_cells(lines: list[str], header: int, start: int | None = None) -> list[Row]:
    """The rows that hold anything, from line `start` on, or else from `header`, which shows the separator."""
    separator, start = max("\t;,|", key=lines[header].count), header if start is None else start
    if separator not in lines[header]:
        return [(n, line.split()) for n, line in enumerate(lines[start:], start + 1) if line.strip()]
    reader = csv.reader((line + "\n" for line in lines[start:]), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(start + reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error:
        raise LoomError(f"line {start + reader.line_num} is in a quotation that never ends. Close it.") from None
    return [row for row in rows if any(row[1])]


def header_line(lines: list[str]) -> int | None:
    """The index of the line that starts the last row of words above a table's numbers, not counting one of units."""
    for index in range(1, min(len(lines), TITLE_LINES)):
        filled = [n for n in reversed(range(index)) if lines[n].strip(" \t,;|")]
        filled = filled[1:] if len(filled) > 1 and _are_units(re.split(r"[\t,;|]", lines[filled[0]])) else filled
        # A name in quotes may hold a line break.
        above = next((n for n in filled if "".join(lines[n:index]).count('"') % 2 == 0), filled[0] if filled else None)
        if above is None:
            continue
        header, rows = headed_rows(lines[: index + 1], above)
        numeric = [bool(_NUMERIC.fullmatch(word)) or is_gap(word) for _, cells in rows[-1:] for word in cells if word]
        mostly = 2 * sum(numeric) > len(numeric) == len(header) and all(header)  # one faulty cell makes no header
        if len(rows) == 1 and (numeric[0] or mostly):
            return None if re.fullmatch(r"[-+\d.,:;]*", "".join(header)) else above
    return None


def headed_rows(lines: list[str], header: int) -> tuple[list[str], list[Row]]:
    """The cells of the header that starts on this line, and the rows of values under it."""
    rows = split_cells(lines, header) or [(0, [])]
    cells = ["time" if cell == "t" and not n else cell for n, cell in enumerate(rows[0][1])]  # later, it is a viseme
    return cells, rows[2:] if len(rows) > 1 and _are_units(rows[1][1]) else rows[1:]


def _are_units(cells: list[str]) -> bool:
    return all(word.strip(' "()[]').lower() in _UNITS for word in cells)


def cell(cells: Sequence[str], column: int) -> str:
    """Some exporters leave off a row's last empty cells."""
    return cells[column] if column < len(cells) else ""


def plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def is_gap(word: str) -> bool:
    return word.lower() in _GAPS


def values(rows: Sequence[Row], columns: Sequence[int]) -> Floats:
    """The numbers in these columns, with NaN for each gap."""
    found = np.empty((len(rows), len(columns)))
    for index, (line, cells) in enumerate(rows):
        found[index] = [math.nan if is_gap(word := cell(cells, n)) else number(word, line) for n in columns]
    return found


def encode_csv(rows: Iterable[Iterable[object]]) -> bytes:
    """Excel takes a file with no byte order mark for the system's code page, so any but a plain one gets it."""
    csv.writer(table := io.StringIO(), lineterminator="\n").writerows(rows)
    words = table.getvalue()
    return words.encode("ascii" if words.isascii() else "utf-8-sig", "replace")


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


def number(word: str, line: int, largest: float = LARGEST_NUMBER) -> float:
    """One finite number, with a decimal point or a decimal comma."""
    try:
        value = float(word.replace(",", ".").replace("_", " "))
    except ValueError:
        value = math.nan
    if not abs(value) < largest:
        raise LoomError(f"line {line} has {word[:20]!r} where a number belongs. Mend it, or export again.")
    return value


def table(rows: Sequence[str], lines: Sequence[int], columns: int) -> Floats:
    """Rows of `columns` numbers each, with NaN for a gap. `lines` gives each row's line number, for messages."""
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
        values[index] = [math.nan if is_gap(word) else number(word, line) for word in words]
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
