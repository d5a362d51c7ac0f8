"""The numbers and the parameter section of a C3D file, as Intel, DEC and MIPS processors write them."""

import math
import struct
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from . import text

BLOCK = 512
INTEL, DEC, MIPS = 84, 85, 86
_TEXT, _BYTE, _INTEGER, _FLOAT = -1, 1, 2, 4
Value = list[str] | Floats


def integers(data: bytes, processor: int, signed: bool = False) -> np.ndarray:
    return np.frombuffer(data, (">" if processor == MIPS else "<") + ("i2" if signed else "u2"), len(data) // 2)


def floats(data: bytes, processor: int) -> Floats:
    if processor != DEC:
        return np.frombuffer(data, ">f4" if processor == MIPS else "<f4", len(data) // 4)
    # DEC's floats have their halves in the other order, and an exponent that is greater by two.
    return np.frombuffer(data, "<u2", len(data) // 4 * 2).reshape(-1, 2)[:, ::-1].copy().view("<f4").ravel() / 4


@dataclass
class Parameters:
    processor: int
    values: dict[str, Value] = field(default_factory=dict)  # by GROUP:NAME

    def strings(self, name: str) -> list[str]:
        """A list of over 255 goes on in NAME2, NAME3 and so on."""
        parts = (self.values.get(f"{name}{more}") for more in ("", *range(2, 20)))
        return [each for part in parts if isinstance(part, list) for each in part]

    def numbers(self, name: str) -> list[float]:
        value = self.values.get(name)
        return [each for each in value.tolist() if math.isfinite(each)] if isinstance(value, np.ndarray) else []

    def number(self, name: str) -> float:
        """0 where it is not given."""
        return next(iter(self.numbers(name)), 0)


def parse(section: bytes) -> Parameters:
    """As far as its records are sound, since the header alone is enough to read the points by."""
    found, at = Parameters(section[3]), 4
    groups: dict[int, str] = {}
    members: list[tuple[int, str, Value]] = []
    while at + 2 < len(section):
        size, group = struct.unpack_from("bb", section, at)
        link = at + 2 + abs(size)  # a name's size is negative where it is locked
        if not size or link + 4 > len(section):
            break
        name = section[at + 2 : link].decode("latin-1").strip("\0 ").upper()
        if group < 0:
            groups[-group] = name
        elif (value := _value(section, link + 2, found.processor)) is not None and len(value):
            members.append((group, name, value))
        if not (ahead := int(integers(section[link : link + 2], found.processor)[0])):
            break
        at = link + ahead
    found.values = {f"{groups.get(group)}:{name}": value for group, name, value in members}  # the last of a name counts
    return found


def _value(section: bytes, at: int, processor: int) -> Value | None:
    kind, rank = struct.unpack_from("bB", section, at)
    shape, start = section[at + 2 : at + 2 + rank], at + 2 + rank
    if kind not in (_TEXT, _BYTE, _INTEGER, _FLOAT) or (size := abs(kind) * math.prod(shape)) > 1 << 16:
        return None
    data = section[start : start + size]
    if kind == _TEXT:
        width = max(shape[0] if shape else 1, 1)
        return [text.decode(data[n : n + width])[0].strip("\0 ") for n in range(0, len(data), width)]
    if kind == _BYTE:
        return np.frombuffer(data, np.uint8)
    return (integers if kind == _INTEGER else floats)(data, processor)


def encode(groups: dict[str, dict[str, str | list[str] | int | float | list[int]]]) -> bytes:
    """A section for Intel processors, in whole blocks."""
    records = []
    for number, (group, members) in enumerate(groups.items(), 1):
        records.append(_record(group, -number, b""))
        records += [_record(name, number, _encode_value(value)) for name, value in members.items()]
    body = b"".join(records)
    blocks = (len(body) + 6) // BLOCK + 1
    return (bytes([1, 0x50, blocks, INTEL]) + body).ljust(blocks * BLOCK, b"\0")


def _record(name: str, group: int, body: bytes) -> bytes:
    return struct.pack("bb", len(name), group) + name.encode() + struct.pack("<H", len(body) + 3) + body + b"\0"


def _encode_value(value: str | list[str] | int | float | list[int]) -> bytes:
    if isinstance(value, str):
        return struct.pack("bBB", _TEXT, 1, len(value)) + value.encode()
    if isinstance(value, int | float):
        return (
            struct.pack("<bBH", _INTEGER, 0, value) if isinstance(value, int) else struct.pack("<bBf", _FLOAT, 0, value)
        )
    if labels := [each.encode() for each in value if isinstance(each, str)]:
        width = max(map(len, labels))
        return struct.pack("bBBB", _TEXT, 2, width, len(labels)) + b"".join(each.ljust(width) for each in labels)
    return struct.pack(f"<bBB{len(value)}H", _INTEGER, 1, len(value), *value)
