"""What a job tells the user. A button gives one short line, and the sidebar's notes hold all that it had to say."""

import textwrap
from typing import Any, Literal

import bpy

from ..engine.reporting import Routine
from .translation import translated

_LONGEST_WARNING = 90
_OPENINGS = {"a", "an", "the", "this", "these", "there", "it", "its", "no", "none", "nothing"}
Report = tuple[Literal["INFO", "WARNING"], str]

latest: list[str] = []  # the notices of the last job that had something to say


def reports(outcome: str, notices: list[str], interactive: bool) -> list[Report]:
    """A script's log gets every notice whole. A user is warned once, and only of what may need mending."""
    said: list[Report] = [("INFO", translated(outcome))] if outcome else []
    if not interactive:
        return said + [("WARNING", translated(each)) for each in notices]
    if not (outcome or notices):
        return []
    warned = _warnings()
    latest[:] = _gathered(notices)
    new = [each for each in _warnings() if each not in warned]
    if new:
        gist = textwrap.shorten(translated(new[0]).partition(". ")[0].rstrip("."), _LONGEST_WARNING, placeholder="...")
        said.append(("WARNING", translated(f"{gist}. See the sidebar's Notes")))
    return said


def refusal(message: str, interactive: bool) -> str:
    """The engine's begin in lower case, to follow a file's name. Alone they need a capital, but a name does not."""
    text = translated(message)
    return text[0].upper() + text[1:] if interactive and message.partition(" ")[0] in _OPENINGS else text


@bpy.app.handlers.persistent
def forget(*_: Any) -> None:
    """They tell of the file that was open before."""
    latest.clear()


def has_warnings() -> bool:
    return bool(_warnings())


def _warnings() -> list[str]:
    return [each for each in latest if not isinstance(each, Routine)]


def _gathered(notices: list[str]) -> list[str]:
    """The warnings first, and one line for all the files of which the same is said."""
    alike: dict[str, list[str]] = {}
    for each in notices:
        alike.setdefault(each.partition(": ")[2] or each, []).append(each)
    lines = [
        type(same[0])(f"{same[0].partition(': ')[0]} and {len(same) - 1} more: {rest}") if same[1:] else same[0]
        for rest, same in alike.items()
    ]
    return sorted(lines, key=lambda line: isinstance(line, Routine))
