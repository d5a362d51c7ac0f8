"""The body that a control rig shows: its deform bones, parented as they join, whatever their real parents are."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..motion.rotations import dot, length, normalise

_TOUCHING = 0.02  # of a bone's length


@dataclass(frozen=True, eq=False)
class Bones:
    """All of a rig's bones at rest, parents first."""

    names: tuple[str, ...]
    parents: tuple[int, ...]
    heads: Floats
    tails: Floats

    def ancestors(self, bone: int) -> list[int]:
        return _line(dict(enumerate(self.parents)), bone)[1:]


def join_up(bones: Bones, shown: list[int], reaching: dict[int, int], root: int | None) -> dict[int, int]:
    """Each shown bone's parent among them, parents first. Segments that only spread a bone's twist are left out.

    `reaching` gives an IK target the bone that reaches for it.
    """
    spans, rows = bones.tails - bones.heads, np.array(shown)
    near = _TOUCHING * length(spans)
    parents = dict.fromkeys(shown, -1)

    def attach(bone: int, choices: list[int]) -> None:
        if parents[bone] < 0 and bone != root:
            parents[bone] = next((c for c in choices if c in parents and bone not in _line(parents, c)), -1)

    for bone in shown:
        attach(bone, [reaching.get(bone, -1), bones.parents[bone]])
    for bone in shown:
        for above in bones.ancestors(bone):
            along = dot(normalise(spans[rows]), normalise(spans[above])) > 0.99
            attach(bone, rows[along & (length(bones.heads[rows] - bones.heads[above]) < near[above])].tolist())
    for bone in shown:
        attach(bone, rows[length(bones.tails[rows] - bones.heads[bone]) < near[bone]].tolist())
    loose = [bone for bone in shown if parents[bone] < 0]
    if root is None:  # the hips are the loose bone nearest to the middle of the body
        sizes = {bone: sum(length(spans[b]) for b in shown if bone in _line(parents, b)) for bone in loose}
        root = max(loose, key=lambda bone: sizes[bone])
    for bone in loose:
        shares = np.clip(dot(bones.heads[bone] - bones.heads[rows], spans[rows]) / dot(spans[rows], spans[rows]), 0, 1)
        gaps = length(bones.heads[rows] + shares[:, None] * spans[rows] - bones.heads[bone])
        attach(bone, rows[gaps.argsort()].tolist())

    segments = {bone for bone in shown if _is_segment(bones, bone, parents[bone])}
    kept = sorted(set(shown) - segments, key=lambda bone: (len(_line(parents, bone)), bone))
    return {bone: next((above for above in _line(parents, bone)[1:] if above not in segments), -1) for bone in kept}


def _is_segment(bones: Bones, bone: int, parent: int) -> bool:
    if parent < 0 or bones.names[bone] != bones.names[parent] + ".001" or bones.names[parent] + ".002" in bones.names:
        return False
    directions = normalise(bones.tails[[bone, parent]] - bones.heads[[bone, parent]])
    return bool(directions[0] @ directions[1] > 0.9999)


def _line(parents: dict[int, int], bone: int) -> list[int]:
    line = [bone]
    while parents[line[-1]] >= 0:
        line.append(parents[line[-1]])
    return line
