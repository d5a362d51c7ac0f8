"""Scripts: which label to perform, for how long, in order."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Ints
from ...errors import LoomError
from ..settings import LONGEST_SECONDS
from .graph import MotionGraph
from .search import Goal

_STEP = re.compile(r"\s*(.+?)[\s:]+(\d+(?:[.,]\d+)?|\.\d+)\s*(?:s|secs?|seconds?)?\s*(?:[,;\n]|$)", re.IGNORECASE)
_LEAST_SECONDS = 0.3
_CHANGING_SECONDS = 0.2  # to either side of its time, a change may come early or late
_EDGE_SECONDS = 0.3  # a label's own ends are half the next movement already


@dataclass(frozen=True)
class Step:
    label: str
    seconds: float


def as_steps(script: str | Iterable[tuple[str, float] | Step]) -> tuple[Step, ...]:
    """From pairs, or from words such as "jog 4 s, jumping jack 2.5 s"."""
    if isinstance(script, str):
        found = list(_STEP.finditer(script))
        if not found or "".join(step[0] for step in found).strip() != script.strip():
            raise LoomError(f"the script {script[:60]!r} cannot be read. Write it as: jog 4 s, squat 3 s")
        script = [(step[1], float(step[2].replace(",", "."))) for step in found]
    steps = tuple(step if isinstance(step, Step) else Step(str(step[0]), float(step[1])) for step in script)
    if short := [step for step in steps if not step.seconds >= _LEAST_SECONDS]:
        raise LoomError(
            f"{short[0].seconds:g} s is too little time for {short[0].label}. Give {_LEAST_SECONDS} s or more."
        )
    if sum(step.seconds for step in steps) > LONGEST_SECONDS:
        raise LoomError(f"the script lasts over {LONGEST_SECONDS:g} s. Make it in parts.")
    return steps


class Script(Goal):
    def __init__(self, graph: MotionGraph, steps: tuple[Step, ...], length: int) -> None:
        """The steps are stretched to fill `length` frames."""
        database, self._graph = graph.database, graph
        self.steps, self.masks = steps, [self._mask(step.label) for step in steps]
        ends = np.cumsum([step.seconds for step in steps])
        self._ends, self._slack = ends * length / ends[-1], database.frames_in(_CHANGING_SECONDS)

    def step_at(self, times: Ints | int) -> Ints:
        return np.minimum(np.searchsorted(self._ends, times, "right"), len(self._ends) - 1)

    def allowed(self, time: int) -> Flags:
        middle = time + self._graph.hop // 2
        return self.masks[self.step_at(middle - self._slack)] | self.masks[self.step_at(middle + self._slack)]

    def _mask(self, label: str) -> Flags:
        database, hop = self._graph.database, self._graph.hop
        words = [word.casefold() for word in database.words]
        if not words:
            raise LoomError("this model has no labels for a script to name. Label its takes, and learn it again.")
        if label.casefold() not in words:
            raise LoomError(f"the takes have no label {label!r}. Choose from: {', '.join(database.words)}.")
        own, frames = database.labelled[:, words.index(label.casefold())], np.arange(len(database))
        for edge in (database.frames_in(_EDGE_SECONDS), 0):
            usable = own & self._graph.open
            for offset in (-edge, hop + edge):
                usable &= own[np.clip(frames + offset, 0, len(own) - 1)]
            if usable.sum() >= (database.fps if edge else 1):
                return usable
        raise LoomError(f"the takes hold too little of {label} to perform it. Label a longer range of it.")
