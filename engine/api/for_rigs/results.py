"""What these requests give back."""

from dataclasses import dataclass, replace

import numpy as np

from ...body.body import Body
from ...errors import LoomError
from ...models.database import MotionDatabase
from ...models.moves.picture import draw_move
from ...motion.clip import Clip
from ...reporting import Progress
from .. import Bout, ClipFacts, Model, Move, Span, Stored, recent


@dataclass(frozen=True, eq=False)
class Learned:
    data: bytes  # a .loom file's contents
    kind: str
    summary: str
    details: tuple[str, ...]
    spans: tuple[Span, ...]
    labels: tuple[str, ...]  # those that a script can name
    clips: tuple[ClipFacts, ...] = ()
    moves: tuple[Move, ...] = ()
    pictures: tuple[bytes, ...] = ()  # of the moves: a square of ink from 0 to 255, with the bottom row first
    bouts: tuple[Bout, ...] = ()
    advice: str = ""

    @classmethod
    def of(cls, model: Stored) -> "Learned":
        facts = model.describe().items()
        details = (f"{name}: {value:.3g}" if isinstance(value, float) else f"{name}: {value}" for name, value in facts)
        learned = cls(model.to_bytes(), model.kind, model.summary(), tuple(details), (), ())
        if not isinstance(model, Model):
            return learned
        database, found = model.learned.database, model.learned.repertoire
        drawn = (
            found and database.layout.body and [draw_move(database, found, move) for move in range(len(found.names))]
        )
        return replace(
            learned,
            spans=tuple(model.spans()),
            labels=model.labels,
            clips=model.clips,
            moves=model.moves,
            pictures=tuple(np.round(255 * ink).astype(np.uint8).tobytes() for ink in drawn or ()),
            bouts=model.bouts(),
            advice=model.advice,
        )


@dataclass(frozen=True)
class MoveEdit:
    """What the user has made of one of a stored model's moves."""

    stored_name: str
    name: str
    weight: float


def edited_model(model: bytes, edits: tuple[MoveEdit, ...]) -> Model:
    loaded = recent.loaded(Model, model)
    if all(
        (edit.name, edit.weight) == (move.name, move.weight) for edit, move in zip(edits, loaded.moves, strict=False)
    ):
        return loaded
    names = {edit.stored_name: edit.name for edit in edits if edit.name != edit.stored_name}
    return loaded.with_moves(names, {edit.name.strip(): edit.weight for edit in edits})


def edit_moves(model: bytes, edits: tuple[MoveEdit, ...], progress: Progress) -> Learned:
    return Learned.of(edited_model(model, edits))


@dataclass(frozen=True, eq=False)
class Keyable:
    """A clip, and the joints of its skeleton that it animates."""

    clip: Clip
    joints: tuple[int, ...]


def body_of(database: MotionDatabase) -> Body:
    if database.layout.body is None:
        raise LoomError("this model animates channels, not bones. Choose one learned from a body.")
    return database.layout.body
