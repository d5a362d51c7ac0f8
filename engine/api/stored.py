"""What every kind of model shares: describing itself, and going to and from a .loom file."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar, Self

from ..errors import LoomError, blaming
from ..formats import files, loom
from ..formats.files import PathLike
from ..formats.labels import read_labels
from ..formats.records import fitting_together, to_record
from ..formats.takes import read
from ..motion.clip import Clip
from ..motion.labels import Label

Facts = dict[str, str | int | float]
Takes = Clip | PathLike | Iterable[Clip | PathLike]
# Each kind's class, in the module of the kind's name, which a program that only loads has not yet imported.
_CLASSES = {"behaviour": "Model", "duet": "Duet", "labeller": "Labeller"}


class Stored(ABC):
    kind: ClassVar[str]  # its name in a file
    purpose: ClassVar[str]  # the same, for a message
    settings: Any
    learned: Any

    @abstractmethod
    def describe(self) -> Facts:
        """What the model found, by name."""

    @abstractmethod
    def summary(self) -> str:
        """What the model found, in one line."""

    @classmethod
    @abstractmethod
    def _from_records(cls, settings: Any, learned: Any) -> Self: ...

    def to_bytes(self) -> bytes:
        """The contents of a .loom file."""
        return loom.pack({"kind": self.kind, "settings": to_record(self.settings), "model": to_record(self.learned)})

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """Read the contents of a .loom file. A model of another kind than this class is refused."""
        content = loom.unpack(data)
        named = content.get("kind") if isinstance(content, dict) else None
        if not isinstance(named, str) or named not in _CLASSES:
            raise LoomError("it holds a kind of model that this release does not know. Update Motion Loom.")
        kind = getattr(import_module(f".{named}", __package__), _CLASSES[named])
        if not issubclass(kind, cls):
            raise LoomError(f"it is {kind.purpose}. Choose {cls.purpose}.")
        with fitting_together():
            model = kind._from_records(content.get("settings"), content.get("model"))
            model.describe()  # it draws on every part
        return model

    @classmethod
    def load(cls, path: PathLike) -> Self:
        with blaming(path):
            return cls.from_bytes(files.read_bytes(Path(path)))

    def save(self, path: PathLike) -> None:
        """Write a .loom file, all or nothing."""
        check_model_name(path)
        with blaming(path):
            files.write_bytes(Path(path), self.to_bytes())


def load(path: PathLike) -> Any:
    """Read a .loom file, as whichever kind of model it holds."""
    return Stored.load(path)


def check_model_name(path: PathLike) -> None:
    """A slip such as `-o take.bvh` must not put a model in a take's place."""
    if Path(path).suffix.lower() != ".loom":
        raise LoomError(f"{path}: models are written as .loom files. End the name in .loom.")


def as_clips(takes: Takes, source_fps: float | None, keep_calibration: bool = False) -> list[Clip]:
    given = takes if isinstance(takes, Iterable) and not isinstance(takes, str) else [takes]
    return [
        take if isinstance(take, Clip) else read(take, source_fps, keep_calibration=keep_calibration) for take in given
    ]


def as_labels(labels: Iterable[Label] | PathLike) -> list[Label]:
    return read_labels(labels) if isinstance(labels, str | os.PathLike) else list(labels)
