"""Labels as CSV, with the columns take, label, start and end."""

from collections.abc import Iterable
from pathlib import Path

from ..errors import LoomError, blaming
from ..motion.labels import Label
from ..reporting import notice
from . import text
from .files import PathLike, write_bytes

_COLUMNS = ("take", "label", "start", "end")


def read_labels(path: PathLike) -> list[Label]:
    """The labels of a CSV file that has the columns take, label, start and end."""
    with blaming(path):
        lines, guessed = text.read_lines(Path(path))
        columns, rows = text.named_columns(lines, _COLUMNS)
        labels = []
        for line, cells in rows:
            take, label, start, end = (text.cell(cells, column) for column in columns)
            if not (take and label and start and end):
                raise LoomError(f"row {line} lacks its take, label, start or end. Fill it in, or remove the row.")
            times = text.number(start, line), text.number(end, line)
            labels.append(Label(text.as_typed(take), text.as_typed(label), *times, origin=f"{path}: row {line}"))
    if guessed and not all((label.take + label.label).isascii() for label in labels):
        notice(f"{Path(path).name}: it was read as Windows-1252. If its labels look wrong, save it as UTF-8.")
    return labels


def check_labels_name(path: PathLike) -> None:
    if Path(path).suffix.lower() != ".csv":
        raise LoomError(f"{path}: labels are written as CSV. End the name in .csv.")


def write_labels(labels: Iterable[Label], path: PathLike) -> None:
    """Write labels as a CSV file. It is written whole or not at all."""
    check_labels_name(path)
    rows = [
        (text.as_text(each.take), text.as_text(each.label), round(each.start, 4), round(each.end, 4)) for each in labels
    ]
    with blaming(path):
        write_bytes(Path(path), text.encode_csv([_COLUMNS, *rows]))
