"""Loading JSON, within the limits that hold for every take."""

import json
import re
from pathlib import Path
from typing import Any

from .. import limits
from ..capture.tracks import POINTS
from ..errors import LoomError
from . import sizes, text

TRACK_WIDTH = 10 * len(POINTS)  # a frame of tracks counts as this many joints, which is room for ten people
_TEXT = r'"(?:[^"\\]|\\.)*"'


def load_json(path: Path) -> Any:
    if (head := sizes.head_of(path)) is not None:
        _check_size(path, "".join(head))
    try:
        return json.loads("\n".join(text.read_lines(path)[0]))
    except (ValueError, RecursionError) as error:
        if isinstance(error, LoomError):
            raise
        where = f"line {error.lineno}" if isinstance(error, json.JSONDecodeError) else "it"
        raise LoomError(f"{where} is not JSON. The file is cut short or damaged: export or copy it again.") from None


def _check_size(path: Path, head: str) -> None:
    """Parsing takes ten times a file's size in memory, so a large one is measured by its start and its brackets."""
    if declared := re.search(r'"frames"\s*:\s*(\d{1,18})', head):
        limits.check_frames(int(declared[1]), TRACK_WIDTH)
    if named := re.search(rf'"channel_names"\s*:\s*\[((?:\s*{_TEXT}\s*,?){{0,{limits.MOST_JOINTS + 1}}})', head):
        limits.check_joints(channels := len(re.findall(_TEXT, named[1])))
        for rows in sizes.running_count(path, b"["):
            limits.check_frames(rows - head.partition('"channels"')[0].count("[") - 1, channels, at_least=True)
    for values in sizes.running_count(path, b","):
        if values > limits.MOST_JOINT_FRAMES:
            raise LoomError(
                f"it holds over {limits.MOST_JOINT_FRAMES} numbers, which is the limit. Export it in parts."
            )
