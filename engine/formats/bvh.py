"""Biovision Hierarchy files."""

import re
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import numpy as np

from .. import limits
from ..arrays import Floats
from ..capture.markers import marker_names
from ..errors import LoomError, blaming
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.skeleton import Skeleton
from ..reporting import Routine, notice
from . import sizes, text
from .clock import rate_of_step
from .gaps import bridge_joints

_CHANNEL = re.compile(r"([xyz])(position|rotation|scale)", re.IGNORECASE)
_DECLARATION = re.compile(r"\s*(?:root|joint)\s+([^{]*)(.*)", re.IGNORECASE)


@dataclass
class _Node:
    name: str | None  # None for an End Site
    parent: int
    offset: list[float] = field(default_factory=lambda: [0.0, 0.0, 0.0])
    position_columns: dict[int, int] = field(default_factory=dict)  # axis -> column
    rotation_columns: dict[str, int] = field(default_factory=dict)  # in the file's order
    scale_columns: dict[str, int] = field(default_factory=dict)


def read(path: Path, fps: float | None = None) -> Clip:
    sizes.check_rows(path, lambda head: sum(bool(_DECLARATION.match(line)) for line in head))
    lines, guessed = text.read_lines(path)
    filled = [(n, line) for n, line in enumerate(lines, 1) if line.strip() and line.lstrip()[0] != "#"]
    if not filled or not re.match(r"\s*(hierarchy|root)\b", filled[0][1], re.IGNORECASE):
        raise LoomError("this is not a BVH file: it does not begin with HIERARCHY. Export it as BVH.")
    motion = next((i for i, (_, line) in enumerate(filled) if line.strip().lower() == "motion"), None)
    if motion is None:
        raise LoomError("there is no MOTION section. The file is cut short: export or copy it again.")
    joints, tips, columns = _parse_hierarchy(filled[:motion])
    skeleton = _skeleton(joints, tips, path.name)
    if guessed and not "".join(skeleton.names).isascii():
        notice(f"{path.name}: joint names were read as Windows-1252. If they look wrong, save it as UTF-8.")
    limits.check_frames(len(filled) - motion - 3, len(joints))
    values, fps = _parse_motion(filled[motion + 1 :], columns, fps, path.name)

    turns = np.empty((len(values), len(joints), 4))
    translations = np.tile(skeleton.offsets, (len(values), 1, 1))
    for index, joint in enumerate(joints):
        angles = np.radians(values[:, list(joint.rotation_columns.values())])
        turns[:, index] = rotations.from_euler(angles, "".join(joint.rotation_columns))
        places = values[:, list(joint.position_columns.values())]
        if joint.parent < 0 or np.nan_to_num(places).any():
            translations[:, index, list(joint.position_columns)] = places  # they replace the offset, as in Blender
        elif any(joint.offset[axis] for axis in joint.position_columns):
            notice(f"{path.name}: position channels that are always 0 would collapse its bones, and were not used.")
        if (np.abs(values[:, list(joint.scale_columns.values())] - 1) > 1e-3).any():
            notice(f"{path.name}: its scale channels are not all 1. They were not used, so bones keep their size.")
    return bridge_joints(Clip(fps, skeleton, turns, translations, name=path.stem))


def _words(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """The hierarchy word by word, with line numbers. A joint's name is one word, spaces and all."""
    words = []
    for line_number, line in lines:
        if declaration := _DECLARATION.match(line):
            words += [(line_number, "joint"), (line_number, declaration[1].strip())]
            line = declaration[2]
        words += [(line_number, word) for word in re.findall(r"[{}]|[^\s{}]+", line)]
    return words


def _parse_hierarchy(lines: list[tuple[int, str]]) -> tuple[list[_Node], list[_Node], int]:
    """The joints, the End Sites, and the number of channels."""
    words = _words(lines)[::-1]
    joints: list[_Node] = []
    tips: list[_Node] = []
    open_nodes: list[tuple[int, _Node]] = []
    columns = count()
    line = lines[0][0]

    def broken(cause: str) -> LoomError:
        return LoomError(f"line {line} {cause}. Mend the hierarchy, or export the file again.")

    def take() -> str:
        nonlocal line
        if not words:
            raise broken("ends the hierarchy too early")
        line, word = words.pop()
        return word

    while words:
        word = take()
        keyword = word.lower()
        parent, node = open_nodes[-1] if open_nodes else (-1, None)
        in_joint = node is not None and node.name is not None
        if keyword in ("root", "joint") and (node is None or in_joint):
            joints.append(_Node(take() or "joint", parent))
            open_nodes.append((len(joints) - 1, joints[-1]))
            with blaming(f"line {line}"):
                limits.check_joints(len(joints), len(open_nodes))
            if take() != "{":
                raise broken("should open the joint with {")
        elif keyword == "end" and in_joint:
            while take() != "{":  # "Site", and the name that some exporters add
                pass
            tips.append(_Node(None, parent))
            open_nodes.append((parent, tips[-1]))
            limits.check_joints(len(tips))
        elif keyword == "offset" and node:
            node.offset = [text.number(take(), line) for _ in range(3)]
        elif keyword == "channels" and node and in_joint:
            for _ in range(int(text.number(take(), line))):
                if not _add_channel(node, name := take(), next(columns)):
                    raise broken(f"has the unknown or repeated channel {name[:20]!r}")
        elif keyword == "}" and node:
            open_nodes.pop()
        elif keyword != "hierarchy":
            raise broken(f"has an unexpected {word[:20]!r}")
    if open_nodes or not joints:
        raise broken("ends the hierarchy before every joint is closed with }")
    return joints, tips, next(columns)


def _add_channel(node: _Node, name: str, column: int) -> bool:
    channel = _CHANNEL.fullmatch(name)
    if channel is None:
        return False
    axis = channel[1].upper()
    if channel[2].lower() == "position":
        return node.position_columns.setdefault("XYZ".index(axis), column) == column
    columns = node.scale_columns if channel[2].lower() == "scale" else node.rotation_columns
    return columns.setdefault(axis, column) == column


def _skeleton(joints: list[_Node], tips: list[_Node], file_name: str) -> Skeleton:
    return Skeleton(
        names=text.unique_names([str(joint.name) for joint in joints], file_name),
        parents=tuple(joint.parent for joint in joints),
        offsets=np.array([joint.offset for joint in joints]),
        tip_parents=tuple(tip.parent for tip in tips),
        tip_offsets=np.array([tip.offset for tip in tips]).reshape(-1, 3),
        rotation_orders=tuple("".join(joint.rotation_columns) for joint in joints),
        position_channels=tuple(bool(joint.position_columns) for joint in joints),
    )


def _parse_motion(
    lines: list[tuple[int, str]], columns: int, fps: float | None, file_name: str
) -> tuple[Floats, float]:
    patterns = (r"\s*frames\s*:?\s*(\d{1,12})\s*", r"\s*frame\s*time\s*:?\s*(\S+)\s*")
    header = [re.fullmatch(p, line, re.IGNORECASE) for p, (_, line) in zip(patterns, lines, strict=False)]
    if len(header) < 2 or not header[0] or not header[1]:
        raise LoomError("MOTION is not followed by Frames and Frame Time. Export the file again.")
    if len(lines) == 2 or not columns:
        raise LoomError("it holds a skeleton but no frames. Export it again with its animation.")
    line_numbers, rows = zip(*lines[2:], strict=True)
    values = text.table(rows, line_numbers, columns)
    declared = int(header[0][1])
    if len(values) < declared - 2:  # exporters miscount by a frame or two; more is a file cut short
        raise LoomError(
            f"it declares {declared} frames but holds {len(values)}. "
            f"Export or copy it again or, if nothing is missing, correct line {lines[0][0]}."
        )
    if len(values) != declared:
        notice(Routine(f"{file_name}: it declares {declared} frames but holds {len(values)}. All were read."))
    return values, fps or _rate(text.number(header[1][1], lines[1][0]), lines[1][0])


def _rate(frame_time: float, line: int) -> float:
    if not 1e-4 <= frame_time <= 1:
        raise LoomError(f"line {line} gives {frame_time:g} s a frame. State the take's true frame rate.")
    return rate_of_step(frame_time)


def encode(clip: Clip) -> bytes:
    skeleton = clip.skeleton
    if skeleton is None:
        remedy = "End the name in .trc or .c3d." if marker_names(clip) else "End the name in .csv."
        raise LoomError(f"BVH holds skeletons, and this clip has none. {remedy}")
    if clip.channel_names:
        notice(f"{clip.name}: BVH holds no named channels, so {len(clip.channel_names)} were left out.")
    lines = ["HIERARCHY"]
    columns: list[Floats] = []
    pending: list[tuple[int | None, str]] = [(root, "") for root in reversed(skeleton.children(-1))]
    while pending:
        point, indent = pending.pop()
        if point is None:
            lines.append(indent + "}")
            continue
        if point >= len(skeleton):
            title, offset, channels = "End Site", skeleton.tip_offsets[point - len(skeleton)], None
        else:
            name = re.sub(r"[{}\r\n]", "_", skeleton.names[point])  # these would end the name early
            title, offset = f"{'JOINT' if indent else 'ROOT'} {name}", skeleton.offsets[point]
            channels = _channels(clip, skeleton, point)
        lines += [indent + title, indent + "{", indent + "\tOFFSET " + " ".join(f"{v:.6f}" for v in offset)]
        if channels is not None:
            lines.append(indent + "\t" + " ".join(["CHANNELS", str(len(channels)), *channels]))
            columns += channels.values()
        pending += [(None, indent), *((child, indent + "\t") for child in reversed(skeleton.children(point)))]
    lines += ["MOTION", f"Frames: {len(clip)}", f"Frame Time: {1 / clip.fps:.10f}"]
    return ("\n".join(lines) + "\n").encode() + text.encode_table(np.column_stack(columns))


def _channels(clip: Clip, skeleton: Skeleton, joint: int) -> dict[str, Floats]:
    """The source's layout for this joint, widened where the motion needs more."""
    channels = {}
    places, turns = clip.translations[:, joint], clip.rotations[:, joint]
    had_positions = bool(skeleton.position_channels) and skeleton.position_channels[joint]
    if had_positions or skeleton.parents[joint] < 0 or not np.allclose(places, skeleton.offsets[joint]):
        channels |= {f"{axis}position": column for axis, column in zip("XYZ", places.T, strict=True)}
    order = skeleton.rotation_orders[joint] if skeleton.rotation_orders else "ZXY"
    if order or not np.allclose(turns[:, :3], 0):
        order += "".join(axis for axis in "ZXY" if axis not in order)
        angles = np.degrees(rotations.to_euler(turns, order))
        channels |= {f"{axis}rotation": column for axis, column in zip(order, angles.T, strict=True)}
    return channels
