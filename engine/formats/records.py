"""Dataclasses to and from the plain data that a .loom file holds.

The caller's type annotations decide what is built; a file never names a class. `stored_fields` gives the names
of the fields in a file.
"""

import dataclasses
import math
import types
import typing
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from ..errors import LoomError
from .stored_fields import RETIRED_FIELDS, STORED_FIELDS


def to_record(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return {stored: to_record(getattr(value, name)) for stored, (name, _) in _fields(type(value)).items()}
    if isinstance(value, dict):
        return {key: to_record(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [to_record(item) for item in value]
    if isinstance(value, bytes):
        return np.frombuffer(value, np.uint8)
    return value.item() if isinstance(value, np.generic) else value


def from_record(kind: Any, record: Any) -> Any:
    with fitting_together():
        return _build(kind, record)


@contextmanager
def fitting_together() -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise LoomError("its contents do not fit together. Copy it again, or learn it anew.") from error


@cache
def _fields(kind: Any) -> dict[str, tuple[str, Any]]:
    """Each field's name and type, by its name in a record."""
    names, hints = [field.name for field in dataclasses.fields(kind)], typing.get_type_hints(kind)
    stored = STORED_FIELDS.get(kind.__name__, "").split() or names
    return {key: (name, hints[name]) for key, name in zip(stored, names, strict=True)}


def _build(kind: Any, record: Any) -> Any:
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):  # only `X | None` is stored
        return None if record is None else _build(arguments[0], record)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        fields, retired = _fields(kind), RETIRED_FIELDS.get(kind.__name__, "").split()
        kept = ((*fields[stored], item) for stored, item in record.items() if stored not in retired)
        return kind(**{name: _build(hint, item) for name, hint, item in kept})
    if origin is tuple and isinstance(record, list):
        return tuple(_build(arguments[0], item) for item in record)
    if kind is float and type(record) in (int, float) and math.isfinite(record):
        return float(record)
    if kind in (bool, int, str) and type(record) is kind:
        return record
    if isinstance(record, np.ndarray) and kind not in (bool, int, float, str) and origin is not tuple:
        return record.tobytes() if kind is bytes else record
    raise TypeError(f"a {type(record).__name__} is no {kind}")
