"""Notices and progress: how the engine speaks to whichever front end is listening."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

Progress = Callable[[float, str], None]
"""Called with the share done, from 0 to 1, and a few words on the current step."""

_collected: ContextVar[list[str] | None] = ContextVar("notices", default=None)


@dataclass(frozen=True)
class Numbering:
    """How the user counts a clip's frames, so that a message can name one."""

    first: float = 1.0
    step: float = 1.0

    def name(self, index: float) -> str:
        return f"frame {self.first + self.step * index:.0f}"


def no_progress(share: float, step: str) -> None:
    """The default listener."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """For a step that counts from 0 to 1 itself."""
    return lambda share, step: progress(start + (end - start) * share, step)


def notice(message: str) -> None:
    """Tell the user of something that was decided for them. It is logged when nobody collects it."""
    collected = _collected.get()
    if collected is None:
        logging.getLogger("motionloom").warning(message)
    elif message not in collected:
        collected.append(message)


class Routine(str):
    """A notice of something usual, which needs nothing done. The sidebar lists it, and raises no warning."""


@contextmanager
def collect_notices(into: list[str] | None = None) -> Iterator[list[str]]:
    """Gather notices in a list, so that a front end can show them once the work has succeeded."""
    collected = [] if into is None else into
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)
