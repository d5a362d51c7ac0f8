"""Running `api` in a child process, which keeps a window responsive and can be stopped at once.

The child stays between calls, with its imports done and its recent models loaded. Cancelling a call kills it, and the
next call starts another.
"""

import subprocess
import sys
import tempfile
import time
import typing
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

from ..errors import LoomError
from ..formats.records import from_record, to_record
from ..reporting import Routine, notice
from .messages import LOG, PROGRESS, REPLY, REQUEST, receive, send

Result = TypeVar("Result")
_POLL_SECONDS = 0.002
# Blender's flags make Python ignore PYTHONPATH, so the search path is an argument.
_START = (
    "import sys; sys.path[:] = sys.argv[3:]; import importlib, pathlib; "
    "importlib.import_module(sys.argv[1]).serve(pathlib.Path(sys.argv[2]))"
)


class _Child:
    def __init__(self, flags: tuple[str, ...]) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="motionloom-", ignore_cleanup_errors=True)
        self.folder = Path(self._scratch.name)
        # It finds this package by its folder's name, and numpy and scipy wherever the parent does.
        package = Path(__file__).resolve().parents[1]
        where = [f"{package.name}.jobs.child", str(self.folder), str(package.parent), *filter(None, sys.path)]
        with (self.folder / LOG).open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, *flags, "-c", _START, *where],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def ask(self, request: dict[str, Any]) -> None:
        (self.folder / PROGRESS).unlink(missing_ok=True)
        send(self.folder / REQUEST, request)
        assert self.process.stdin is not None
        with suppress(OSError):  # it has just died, which the call will report
            self.process.stdin.write(b"\n")

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        if self.process.stdin:
            self.process.stdin.close()
        self._scratch.cleanup()


class Call(Generic[Result]):
    """One running request. Always `close` it."""

    def __init__(self, child: _Child, function: Callable[..., Result]) -> None:
        self._child, self._function = child, function
        self._latest, self._ended = (0.0, "Starting"), False

    @property
    def running(self) -> bool:
        return not self._ended and self._child.alive and not (self._child.folder / REPLY).exists()

    def progress(self) -> tuple[float, str]:
        with suppress(OSError, ValueError):  # not written yet, or caught half written
            share, step, _ = (self._child.folder / PROGRESS).read_text("utf-8").split("\n")
            self._latest = float(share), step
        return self._latest

    def result(self) -> Result:
        """Wait for the value or the LoomError, and pass on the notices."""
        while self.running:
            time.sleep(_POLL_SECONDS)
        if not (self._child.folder / REPLY).exists():
            raise LoomError(f"the background job stopped ({self._cause()}). Nothing was changed: try again.")
        reply, self._ended = receive(self._child.folder / REPLY), True
        if "error" in reply:
            raise LoomError(reply["error"])
        for message, is_routine in reply["notices"]:
            notice(Routine(message) if is_routine else message)
        return from_record(typing.get_type_hints(self._function)["return"], reply["value"])

    def close(self) -> None:
        if not self._ended:
            self._ended = True
            self._child.close()

    def _cause(self) -> str:
        log = ""
        with suppress(OSError):
            log = (self._child.folder / LOG).read_text("utf-8", "replace").strip()
        print(log, file=sys.stderr)
        return log.splitlines()[-1] if log else f"status {self._child.process.returncode}"


class Worker:
    """Runs one call at a time. `flags` are Python's own. Always `close` it."""

    def __init__(self, flags: tuple[str, ...] = ()) -> None:
        self._flags, self._child = flags, None

    def call(self, function: Callable[..., Result], arguments: dict[str, Any]) -> Call[Result]:
        """`function` is one of `api`'s, and takes a `progress`."""
        if not (self._child and self._child.alive and self._child.folder.is_dir()):
            self.close()
            self._child = _Child(self._flags)
        self._child.ask({"name": function.__name__, "arguments": to_record(arguments)})
        return Call(self._child, function)

    def close(self) -> None:
        child, self._child = self._child, None
        if child:
            child.close()
