"""The add-on's one child process, which stays warm between jobs."""

import atexit
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import bpy

if TYPE_CHECKING:
    from ..engine.jobs.worker import Call, Worker

_worker: "Worker | None" = None


def call(request: Callable[..., Any], arguments: dict[str, Any]) -> "Call[Any]":
    global _worker
    if _worker is None:
        from ..engine.jobs.worker import Worker

        _worker = Worker(tuple(bpy.app.python_args))
        atexit.register(stop)
    return _worker.call(request, arguments)


def stop() -> None:
    global _worker
    worker, _worker = _worker, None
    if worker:
        atexit.unregister(stop)
        worker.close()
