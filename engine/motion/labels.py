"""Labels: words for stretches of takes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

import numpy as np

from ..arrays import Flags, Floats
from ..errors import LoomError
from ..reporting import notice
from .names import folded

NO_LABEL = "(none)"  # marks motion that is known to be none of the labels
_SPARE_SECONDS = 0.1  # people round a take's length


@dataclass(frozen=True)
class Label:
    """A word for a stretch of a take, from `start` to `end` in seconds. `take` is that take's name."""

    take: str
    label: str
    start: float  # seconds
    end: float
    certainty: float = 1.0  # from 0 to 1, for one that a model proposes
    origin: str = field(default="", compare=False)  # such as a file's row, for messages

    def refusal(self, cause: str) -> LoomError:
        return LoomError(f"{self.origin or f'the label {self.label!r}'}: {cause}")


def sort_by_take(labels: Iterable[Label], takes: Sequence[tuple[str, float]]) -> list[list[Label]]:
    """The labels of each take, given as its name and its seconds. A label keeps its first spelling, in any case."""
    spellings = {NO_LABEL: NO_LABEL}
    found: list[list[Label]] = [[] for _ in takes]
    others: dict[str, Label] = {}
    for label in labels:
        owners = [index for index, (name, _) in enumerate(takes) if name == label.take]
        for wanted in (label.take, PurePath(label.take.replace("\\", "/")).stem):
            owners = owners or [index for index, (name, _) in enumerate(takes) if folded(name) == folded(wanted)]
        if len(owners) > 1:
            raise label.refusal(f"{len(owners)} takes are called {label.take!r}. Rename one.")
        if not owners:
            others.setdefault(label.take, label)
            continue
        name, seconds = takes[owners[0]]
        if not 0 <= label.start < min(label.end, seconds) or label.end > seconds + _SPARE_SECONDS:
            raise label.refusal(
                f"{label.start:g} to {label.end:g} s is not a span of {name}, which lasts {seconds:.2f} s. "
                "Correct it, or state the take's true frame rate."
            )
        found[owners[0]].append(replace(label, label=spellings.setdefault(folded(label.label), label.label)))
    if others and not any(found):
        label = next(iter(others.values()))
        raise label.refusal(f"no take that was given is called {label.take!r}. Give that take, or correct the name.")
    if others:
        notice(f"The labels of {len(others)} takes that were not given were left out: {', '.join(list(others)[:5])}.")
    return found


def vocabulary(labels: Iterable[Iterable[Label]]) -> tuple[str, ...]:
    return tuple(sorted({label.label for own in labels for label in own} - {NO_LABEL}))


def label_table(labels: Iterable[Label], words: Sequence[str], times: Floats) -> Flags:
    """(times, words): which labels hold at each time, in seconds."""
    table = np.zeros((len(times), len(words)), bool)
    for label in labels:
        if label.label in words:
            table[slice(*np.searchsorted(times, [label.start - 1e-6, label.end - 1e-6])), words.index(label.label)] = (
                True
            )
    return table


def other_side(label: Label) -> Label:
    """What the same motion is called in a mirror."""
    swaps = {"left": "right", "right": "left", "Left": "Right", "Right": "Left"}
    return replace(
        label, label=re.sub(r"(?<![a-z])([Ll]eft|[Rr]ight)(?![a-z])", lambda word: swaps[word[0]], label.label)
    )
