"""Refusing a text file that is past a limit from its start and a count of its lines, before it is parsed."""

import re
from collections.abc import Callable, Iterator
from itertools import accumulate
from pathlib import Path

import numpy as np

from .. import limits
from . import text
from .files import read_chunks

_HEAD_BYTES = 1 << 20
_NUMBER_FIRST = re.compile(r'[\s"]*[-+.]*\d')


def head_of(path: Path) -> list[str] | None:
    """The first lines of a file that is large enough to be worth measuring first."""
    return text.read_lines(path, _HEAD_BYTES)[0] if path.is_file() and path.stat().st_size > _HEAD_BYTES else None


def check_rows(path: Path, count_joints: Callable[[list[str]], int], lines_in_a_frame: int = 1) -> None:
    if (head := head_of(path)) is None:
        return
    limits.check_joints(joints := count_joints(head))
    numeric = [bool(_NUMBER_FIRST.match(line)) for line in head[:-1] if line]
    # A frame of one line starts with a number, and so does the first line of a longer one.
    starts = [n for n, own in enumerate(numeric) if own and not (n and numeric[n - 1])] or [0]
    lines, before = -starts[-1 if lines_in_a_frame == 1 else 0], b"\n"
    for chunk in read_chunks(path):
        codes = np.frombuffer(before + chunk.replace(b"\0", b""), np.uint8)  # UTF-16 has a zero beside each line end
        ends, before = (codes == ord("\n")) | (codes == ord("\r")), codes[-1:].tobytes()
        lines += int(np.count_nonzero(ends[1:] < ends[:-1]))
        limits.check_frames(lines // lines_in_a_frame, joints, at_least=True)


def running_count(path: Path, mark: bytes) -> Iterator[int]:
    """How often a character has come so far, as the file is read piece by piece."""
    return accumulate(int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord(mark))) for chunk in read_chunks(path))
