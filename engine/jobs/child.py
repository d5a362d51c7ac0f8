"""The child process. A line on stdin says that a request is waiting, and the end of stdin that the parent has gone."""

import shutil
import sys
import time
import typing
from pathlib import Path

from .. import api
from ..api import recent
from ..errors import LoomError
from ..formats.records import from_record, to_record
from ..reporting import Routine, collect_notices
from .messages import PROGRESS, REPLY, REQUEST, receive, send

_REPORT_SECONDS = 0.05


def serve(folder: Path) -> None:
    recent.hold_models()
    while sys.stdin.buffer.readline():
        _answer(folder)
    shutil.rmtree(folder, ignore_errors=True)  # a parent that crashed could not


def _answer(folder: Path) -> None:
    request = receive(folder / REQUEST)
    function = getattr(api, request["name"])
    hints = typing.get_type_hints(function)
    last = (0.0, "")

    def report(share: float, step: str) -> None:
        nonlocal last
        if step != last[1] or time.monotonic() - last[0] > _REPORT_SECONDS:
            last = (time.monotonic(), step)
            (folder / PROGRESS).write_text(f"{share}\n{step}\n", "utf-8")

    try:
        arguments = {name: from_record(hints[name], value) for name, value in request["arguments"].items()}
        with collect_notices() as notices:
            value = to_record(function(**arguments, progress=report))
        reply = {"value": value, "notices": [[each, isinstance(each, Routine)] for each in notices]}
    except LoomError as error:
        reply = {"error": str(error)}
    send(folder / REPLY, reply)
