"""Acclaim skeleton files, which AMC takes need beside them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .. import limits
from ..arrays import Floats
from ..errors import LoomError
from ..motion import rotations
from ..motion.skeleton import Skeleton
from . import text

_Line = tuple[int, list[str]]  # its number and its words
_Fields = dict[str, _Line]  # by the first word, which is left off
_FREEDOMS = {"tx", "ty", "tz", "rx", "ry", "rz"}


@dataclass(frozen=True, eq=False)
class AcclaimSkeleton:
    skeleton: Skeleton  # a bone is the joint of its name, at its start
    axes: Floats  # (joints, 4): the frame in which each bone's channels act
    freedoms: tuple[tuple[str, ...], ...]  # each bone's channels, such as ("rx", "rz")
    radians_per_unit: float


def read(path: Path) -> AcclaimSkeleton:
    sections = _sections(text.read_lines(path)[0])
    for needed in ("root", "bonedata", "hierarchy"):
        if needed not in sections:
            raise LoomError(f"there is no :{needed} section. It is cut short or no ASF file: copy it again.")
    angle = _fields(sections.get("units", [])).get("angle", (0, ["deg"]))[1]
    unit = 1.0 if "".join(angle).lower().startswith("rad") else np.pi / 180
    root = _fields(sections["root"])
    bones = _bones(sections["bonedata"])
    keys, parents = _hierarchy(sections["hierarchy"], bones)
    depths = [1] * len(parents)
    for joint, parent in enumerate(parents[1:], 1):
        depths[joint] += depths[parent]
    limits.check_joints(len(keys), max(depths))

    root_order = "".join(root.get("axis", (0, []))[1])
    axes = [_axis(_numbers(root, "orientation", 3, "root", optional=True) * unit, root_order, "root")]
    names, reaches, freedoms = ["root"], [np.zeros(3)], [_freedoms(root, "order")]
    for bone in (bones[key] for key in keys[1:]):
        name = bone["name"][1][0]
        order = "".join(bone.get("axis", (0, []))[1][3:])
        names.append(name)
        reaches.append(_numbers(bone, "direction", 3, name) * _numbers(bone, "length", 1, name))
        axes.append(_axis(_numbers(bone, "axis", 3, name, optional=True) * unit, order, name))
        freedoms.append(_freedoms(bone, "dof"))

    leaves = [joint for joint in range(len(names)) if joint not in parents]
    origin = _numbers(root, "position", 3, "root", optional=True)
    skeleton = Skeleton(
        names=tuple(names),
        parents=tuple(parents),
        offsets=np.array([origin, *(reaches[parent] for parent in parents[1:])]),
        tip_parents=tuple(leaves),
        tip_offsets=np.array([reaches[leaf] for leaf in leaves]),
    )
    return AcclaimSkeleton(skeleton, np.array(axes), tuple(freedoms), unit)


def _sections(lines: list[str]) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = {}
    current: list[_Line] = []
    for number, line in enumerate(lines, 1):
        words = re.sub(r"[()]|,(?!\d)", " ", line.partition("#")[0]).split()
        if words and words[0].startswith(":"):
            current = sections.setdefault(words[0][1:].lower(), [])
        elif words:
            current.append((number, words))
    return sections


def _fields(lines: list[_Line]) -> _Fields:
    return {words[0].lower(): (number, words[1:]) for number, words in lines}


def _bones(lines: list[_Line]) -> dict[str, _Fields]:
    bones = {}
    start = 0
    for index, (number, words) in enumerate(lines):
        if words[0].lower() == "end":
            fields, start = _fields(lines[start:index]), index + 1
            name = "".join(fields.get("name", (0, []))[1][:1]).lower()
            if not name or name in bones:
                raise LoomError(f"the bone that ends on line {number} has no name of its own. Give it one.")
            bones[name] = fields
    return bones


def _hierarchy(lines: list[_Line], bones: dict[str, _Fields]) -> tuple[list[str], list[int]]:
    """The bones' lower-case names, depth first from the root, and their parents."""
    children: dict[str, list[str]] = {}
    for number, words in lines:
        parent, *below = (word.lower() for word in words)
        for name in below:
            if name not in bones:
                raise LoomError(f"line {number} names {name[:20]!r}, which is no bone. Mend the hierarchy.")
        children.setdefault(parent, []).extend(below)
    keys, parents = [], []
    pending = [("root", -1)]
    while pending and len(keys) <= len(bones) + 1:
        key, parent = pending.pop()
        pending += [(child, len(keys)) for child in reversed(children.get(key, []))]
        keys.append(key)
        parents.append(parent)
    if sorted(keys[1:]) != sorted(bones):
        raise LoomError("the hierarchy does not hold every bone once. It is cut short or damaged: copy it again.")
    return keys, parents


def _numbers(fields: _Fields, key: str, count: int, bone: str, optional: bool = False) -> Floats:
    if optional and key not in fields:
        return np.zeros(count)
    line, words = fields.get(key, (0, []))
    if len(words) < count:
        raise LoomError(f"the bone {bone!r} lacks its {key}. Mend the file, or copy it again.")
    return np.array([text.number(word, line) for word in words[:count]])


def _axis(angles: Floats, order: str, bone: str) -> Floats:
    """`angles` are about X, Y and Z; `order` says which turns first."""
    outermost_first = (order or "XYZ").upper()[::-1]
    if sorted(outermost_first) != ["X", "Y", "Z"]:
        raise LoomError(f"the bone {bone!r} has the axis order {order[:20]!r}. Give one such as XYZ.")
    return rotations.from_euler(angles[["XYZ".index(axis) for axis in outermost_first]], outermost_first)


def _freedoms(fields: _Fields, key: str) -> tuple[str, ...]:
    line, words = fields.get(key, (0, []))
    freedoms = tuple(word.lower() for word in words)
    if not set(freedoms) <= _FREEDOMS:
        raise LoomError(f"line {line} has channels other than tx to rz. Export without bone stretching.")
    return freedoms
