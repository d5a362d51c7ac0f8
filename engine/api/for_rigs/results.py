"""What these requests give back."""

from dataclasses import dataclass

from ...body.body import Body
from ...errors import LoomError
from ...models.database import MotionDatabase
from ...motion.clip import Clip
from .. import ClipFacts, Model, Span, Stored


@dataclass(frozen=True, eq=False)
class Learned:
    data: bytes  # a .loom file's contents
    kind: str
    summary: str
    details: tuple[str, ...]
    spans: tuple[Span, ...]
    labels: tuple[str, ...]  # those that a script can name
    clips: tuple[ClipFacts, ...] = ()

    @classmethod
    def of(cls, model: Stored) -> "Learned":
        facts = model.describe().items()
        details = (f"{name}: {value:.3g}" if isinstance(value, float) else f"{name}: {value}" for name, value in facts)
        spans, labels, clips = (model.spans(), model.labels, model.clips) if isinstance(model, Model) else ((), (), ())
        return cls(model.to_bytes(), model.kind, model.summary(), tuple(details), tuple(spans), labels, clips)


@dataclass(frozen=True, eq=False)
class Keyable:
    """A clip, and the joints of its skeleton that it animates."""

    clip: Clip
    joints: tuple[int, ...]


def body_of(database: MotionDatabase) -> Body:
    if database.layout.body is None:
        raise LoomError("this model animates channels, not bones. Choose one learned from a body.")
    return database.layout.body
