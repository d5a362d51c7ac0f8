"""OpenCV and mediapipe, which come with the `video` extra."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ..errors import LoomError

_REMEDY = 'In a checkout, with Python 3.11 or 3.12, run: pip install ".[video]"'


def opencv() -> Any:
    return _module("cv2")


def mediapipe() -> Any:
    """Its solutions, whose models lie inside the wheel. Later releases have none, and would fetch them."""
    if not hasattr(module := _module("mediapipe"), "solutions"):
        raise LoomError(f"this mediapipe carries no models. {_REMEDY}")
    return module.solutions


def _module(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise LoomError(f"video needs the video extra, which this Python lacks ({error}). {_REMEDY}") from None


@contextmanager
def quietly() -> Iterator[None]:
    """Both libraries log straight to the process's stderr. Python's own stderr goes on working."""
    sys.stderr.flush()
    real, python = os.dup(2), sys.stderr
    with open(os.devnull, "w") as nowhere, open(os.dup(real), "w") as own:  # noqa: PTH123
        os.dup2(nowhere.fileno(), 2)
        sys.stderr = own if python is sys.__stderr__ else python
        try:
            yield
        finally:
            sys.stderr = python
            os.dup2(real, 2)
            os.close(real)
