"""Scripts: which label to perform, for how long, in order."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Flags
from ...errors import LoomError
from ...motion.names import folded
from ...reporting import Routine, notice
from ..database import MotionDatabase
from ..moves.repertoire import UNLABELLED, Repertoire
from ..settings import LONGEST_SECONDS
from .graph import MotionGraph

ONCE, TO_THE_END = "once", "to the end"
_STEP = re.compile(
    rf"\s*(.+?)[\s:]+(?:(\d+(?:[.,]\d+)?|\.\d+)\s*(?:s|secs?|seconds?)?|({ONCE}|{TO_THE_END}))\s*(?:[,;\n]|$)",
    re.IGNORECASE,
)
LEAST_SECONDS = 0.3
_EDGE_SECONDS = 0.3  # a label's own ends are half the next movement already


@dataclass(frozen=True)
class Step:
    label: str
    seconds: float
    lasts: str = ""  # ONCE or TO_THE_END, in place of `seconds`


def as_steps(script: str | Iterable[tuple[str, float | str] | Step]) -> tuple[Step, ...]:
    """From pairs, or from words such as "idle 2 s, jump once, walk to the end"."""
    if isinstance(script, str):
        found = list(_STEP.finditer(script))
        if not found or "".join(step[0] for step in found).strip() != script.strip():
            raise LoomError(
                f"the script {script[:60]!r} cannot be read. Write it as: jog 4 s, jump once, walk to the end"
            )
        script = [(step[1], step[3] or float(step[2].replace(",", "."))) for step in found]
    steps = tuple(step if isinstance(step, Step) else _step(*step) for step in script)
    if short := [step for step in steps if not (step.lasts or step.seconds >= LEAST_SECONDS)]:
        raise LoomError(
            f"{short[0].seconds:g} s is too little time for {short[0].label}. Give {LEAST_SECONDS} s or more."
        )
    if sum(step.seconds for step in steps) > LONGEST_SECONDS:
        raise LoomError(f"the script lasts over {LONGEST_SECONDS:g} s. Make it in parts.")
    if sum(step.lasts == TO_THE_END for step in steps) > 1:
        raise LoomError("only one step of a script can last to the end. Give the others their seconds.")
    return steps


def _step(label: str, length: float | str) -> Step:
    if isinstance(length, str) and length.lower() in (ONCE, TO_THE_END):
        return Step(str(label), 0.0, length.lower())
    return Step(str(label), float(length))


def script_labels(database: MotionDatabase, repertoire: Repertoire | None) -> tuple[str, ...]:
    """The marked labels, the moves, and then the names of the takes that have no label."""
    moves = [name for name in repertoire.names if name != UNLABELLED] if repertoire else []
    bare = (take.label for take in database.takes if not (database.words and database.labelled[take.frames].any()))
    return tuple(dict.fromkeys([*database.words, *moves, *bare]))


def matching(word: str, names: Sequence[str]) -> list[str]:
    """The names that are this word or, failing that, the plainest of those that hold it, as Walking_A holds walk."""
    if same := [name for name in dict.fromkeys(names) if folded(name) == folded(word)]:
        return same[:1]
    wanted, parts = _words_in(word), {name: _words_in(name) for name in names}

    def holds(own: list[str]) -> bool:
        return all(any(re.fullmatch(rf"{re.escape(each)}(.?ing)?", part) for part in own) for each in wanted)

    found = [name for name, own in parts.items() if wanted and holds(own)]
    return [name for name in found if len(parts[name]) == min(len(parts[each]) for each in found)]


def _words_in(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def frames_called(graph: MotionGraph, word: str) -> tuple[Flags, bool]:
    """The frames of a move, a label or a take, and whether they are whole takes."""
    database, repertoire = graph.database, graph.repertoire
    moves = repertoire.names if repertoire else ()
    if not (found := matching(word, [*moves, *database.words, *(take.label for take in database.takes)])):
        choices = ", ".join(script_labels(database, repertoire))
        raise LoomError(f"the takes have no label {word!r}. Choose from: {choices}.")
    if len(found) > 1:
        notice(Routine(f"{word!r} could be any of {', '.join(found)}. The script uses {found[0]}."))
    own = np.zeros(len(database), bool)
    if found[0] in database.words:  # it may overlap another, which a move cannot
        own = database.labelled[:, database.words.index(found[0])]
    if repertoire and found[0] in moves:
        own = own | (repertoire.by_frame == moves.index(found[0]))
    if not own.any():
        own = np.array([take.label == found[0] for take in database.takes])[database.take_indices]
    return own, not (np.diff(own) & (np.diff(database.take_indices) == 0)).any()


def usable_frames(graph: MotionGraph, word: str) -> Flags:
    """Those that a step can be played from."""
    database, frames = graph.database, np.arange(len(graph.database))
    own, whole = frames_called(graph, word)
    for edge in (0,) if whole else (database.frames_in(_EDGE_SECONDS), 0):
        usable = own & graph.open
        for offset in () if whole else (-edge, graph.hop + edge):
            usable &= own[np.clip(frames + offset, 0, len(own) - 1)] | graph.cyclic
        if usable.sum() >= (database.fps if edge else 1):
            return usable
    raise LoomError(f"the takes hold too little of {word} to perform it. Label a longer range of it.")
