"""Bone maps as CSV, which any spreadsheet can edit. See docs/formats.md."""

from collections.abc import Mapping
from pathlib import Path

from ..errors import LoomError, blaming
from ..reporting import notice
from . import text
from .files import PathLike, write_bytes

_COLUMNS = ("bone", "source")


def read_bone_map(path: PathLike) -> dict[str, str]:
    """Each of a rig's bones with the source joint that drives it, or "" for none."""
    with blaming(path):
        lines, guessed = text.read_lines(Path(path))
        columns, rows = text.named_columns(lines, _COLUMNS)
        pairs: dict[str, str] = {}
        for line, cells in rows:
            bone, source = (text.as_typed(text.cell(cells, column)) for column in columns)
            if not bone:
                raise LoomError(f"line {line} names no bone. Give one, or delete the line.")
            if pairs.setdefault(bone, source) != source:
                raise LoomError(f"line {line} gives {bone!r} a second source. Keep one of them.")
        if not pairs:
            raise LoomError("it lists no bones. Save the map again.")
    if guessed and not all((bone + source).isascii() for bone, source in pairs.items()):
        notice(f"{path}: it is not UTF-8, and was read as Windows-1252. If its names look wrong, save it as UTF-8.")
    return pairs


def write_bone_map(pairs: Mapping[str, str], path: PathLike) -> None:
    with blaming(path):
        if Path(path).suffix.lower() != ".csv":
            raise LoomError("bone maps are written as .csv files. End the name in .csv.")
        write_bytes(Path(path), text.encode_csv([_COLUMNS, *(map(text.as_text, pair) for pair in pairs.items())]))
