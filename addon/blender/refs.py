"""Holding on to Blender's data while the user goes on working."""

from collections.abc import Generator, Iterator
from types import TracebackType
from typing import Any, Generic, TypeVar

import bpy

from ...engine.errors import LoomError

Data = TypeVar("Data", bound=bpy.types.ID)
Result = TypeVar("Result")
Work = Generator[float, None, Result]  # it yields the share done, and the user may act at each yield
_KINDS = ("actions", "armatures", "objects", "scenes", "meshes", "materials", "images", "cameras", "lights")
_KINDS += ("collections", "node_groups", "curves", "textures", "shape_keys")


def run_to_end(work: Work[Result]) -> Result:
    """Do it all at once."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value


def all_data() -> Iterator[bpy.types.ID]:
    """Of the kinds that a job or an importer makes."""
    return (data for kind in _KINDS for data in getattr(bpy.data, kind))


class Ref(Generic[Data]):
    """A Python reference dangles after an undo, and a name changes. The session's id survives both."""

    def __init__(self, data: Data | None) -> None:
        assert data is not None
        self._collection = next(kind for kind in _KINDS if data in getattr(bpy.data, kind).values())
        self._id, self._name = data.session_uid, data.name

    def find(self) -> Data | None:
        return next((d for d in getattr(bpy.data, self._collection) if d.session_uid == self._id), None)

    def get(self) -> Data:
        if (data := self.find()) is None:
            raise LoomError(f"{self._name} was removed while Motion Loom was working. Nothing was changed.")
        return data


class Additions:
    """Data that a job has made so far. It is removed again unless the block ends normally."""

    def __init__(self) -> None:
        self._made: list[Ref[Any]] = []

    def add(self, data: Data) -> Ref[Data]:
        self._made.append(Ref(data))
        return self._made[-1]

    def __enter__(self) -> "Additions":
        _unfinished.append(self)
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        _unfinished.remove(self)
        if kind is not None:
            self.remove()

    def remove(self) -> None:
        bpy.data.batch_remove(self.present())

    def present(self) -> list[bpy.types.ID]:
        return [data for ref in self._made if (data := ref.find())]


_unfinished: list[Additions] = []


def unfinished_data() -> list[bpy.types.ID]:
    """What jobs have made and may yet take back."""
    made = [data for additions in _unfinished for data in additions.present()]
    return made + [keys for data in made if (keys := getattr(data, "shape_keys", None))]
