"""The models that were used last. Only the add-on's child process holds any: a script has its own variables."""

from typing import Any, TypeVar

from .stored import Stored

Kind = TypeVar("Kind", bound=Stored)
_MOST_MODELS = 3
_held: dict[bytes, Any] | None = None  # the latest last


def hold_models() -> None:
    global _held
    _held = {}


def loaded(kind: type[Kind], data: bytes) -> Kind:
    """The model in a .loom file's contents. One that is held also keeps what it worked out for earlier requests."""
    if _held is None:
        return kind.from_bytes(data)
    model = _held.pop(data, None)
    _held[data] = model = model if isinstance(model, kind) else kind.from_bytes(data)
    if len(_held) > _MOST_MODELS:
        del _held[next(iter(_held))]
    return model
