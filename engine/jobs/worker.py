"""Running one of `tasks` in a child process, which keeps a window responsive and can be stopped at once.

The two sides talk through plain files in a temporary folder, so neither can block the other.
"""

import os
import subprocess
import sys
import tempfile
import time
import typing
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

from .. import api
from ..errors import LoomError
from ..formats import loom
from ..formats.records import from_record, to_record
from ..reporting import collect_notices, notice

Result = TypeVar("Result")
_REPORT_SECONDS = 0.05


class Worker(Generic[Result]):
    """One running task. Always `close` it."""

    def __init__(self, task: Callable[..., Result], arguments: dict[str, Any]) -> None:
        self._task = task
        self._latest = (0.0, "Starting")
        self._scratch = tempfile.TemporaryDirectory(prefix="motionloom-", ignore_cleanup_errors=True)
        self._folder = Path(self._scratch.name)
        request = {"task": task.__name__, "arguments": to_record(arguments)}
        (self._folder / "request").write_bytes(loom.pack(request, compress=False))
        # The child finds this package by its folder's name, and numpy and scipy wherever the parent does.
        package = Path(__file__).resolve().parents[1]
        search_path = os.pathsep.join([str(package.parent), *filter(None, sys.path)])
        with (self._folder / "log").open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{package.name}.jobs.worker", str(self._folder)],
                env=os.environ | {"PYTHONPATH": search_path},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def progress(self) -> tuple[float, str]:
        with suppress(OSError, ValueError):  # not written yet, or caught half written
            share, step, _ = (self._folder / "progress").read_text("utf-8").split("\n")
            self._latest = float(share), step
        return self._latest

    def result(self) -> Result:
        """Once it has ended: the task's value or its LoomError, and its notices."""
        if self._process.wait() != 0:
            log = (self._folder / "log").read_text("utf-8", "replace").strip()
            print(log, file=sys.stderr)
            cause = log.splitlines()[-1] if log else f"status {self._process.returncode}"
            raise LoomError(f"the background job stopped ({cause}). Nothing was changed: try again.")
        reply = loom.unpack((self._folder / "reply").read_bytes())
        if "error" in reply:
            raise LoomError(reply["error"])
        for message in reply["notices"]:
            notice(message)
        return from_record(typing.get_type_hints(self._task)["return"], reply["value"])

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._scratch.cleanup()


def _serve(folder: Path) -> None:
    request = loom.unpack((folder / "request").read_bytes())
    task = getattr(api, request["task"])
    hints = typing.get_type_hints(task)
    last = (0.0, "")

    def report(share: float, step: str) -> None:
        nonlocal last
        if step != last[1] or time.monotonic() - last[0] > _REPORT_SECONDS:
            last = (time.monotonic(), step)
            (folder / "progress").write_text(f"{share}\n{step}\n", "utf-8")

    try:
        arguments = {name: from_record(hints[name], value) for name, value in request["arguments"].items()}
        with collect_notices() as notices:
            reply = {"value": to_record(task(**arguments, progress=report)), "notices": notices}
    except LoomError as error:
        reply = {"error": str(error)}
    (folder / "reply").write_bytes(loom.pack(reply, compress=False))


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
