"""The body that a control rig shows: its deform bones, parented as they join, whatever their real parents are."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from ..body.attachments import attach_loose_bones
from ..body.figure import rest_clip
from ..motion import rotations
from ..motion.hierarchy import places_in
from ..motion.skin import Skin
from .bones import RestPose


def join_up(whole: RestPose, shown: Collection[int], reaching: Mapping[int, int], root: int | None) -> dict[int, int]:
    """Each shown bone's parent among them, parents first. Segments that only spread a bone's twist are left out.

    `reaching` gives an IK target the bone that reaches for it.
    """
    flags = np.isin(np.arange(len(whole.skeleton)), list(shown))
    skeleton = replace(whole.skeleton, skin=Skin(np.zeros((0, 3)), np.zeros(0, int), flags), root=root)
    attached = attach_loose_bones(rest_clip(skeleton), gather=True, known=reaching)
    places = [*places_in(skeleton, attached), -1]
    parents = {places[joint]: places[parent] for joint, parent in enumerate(attached.parents)}

    def line(bone: int, among: Collection[int]) -> list[int]:
        found = []
        while (bone := parents[bone]) >= 0:
            found += [bone] if bone in among else []
        return found

    kept = {bone for bone in shown if not _is_segment(whole, bone, parents[bone])}
    tops = [bone for bone in kept if not line(bone, kept)]
    if len(tops) > 1:  # hips that deform nothing still hold the body together
        holding = Counter(above for top in tops for above in line(top, parents))
        kept |= {next((above for above in line(tops[0], parents) if holding[above] == len(tops)), tops[0])}
    ordered = sorted(kept, key=lambda bone: (len(line(bone, kept)), bone))
    return {bone: next(iter(line(bone, kept)), -1) for bone in ordered}


def _is_segment(whole: RestPose, bone: int, parent: int) -> bool:
    names = whole.skeleton.names
    if parent < 0 or names[bone] != names[parent] + ".001" or names[parent] + ".002" in names:
        return False
    directions = rotations.to_matrix(whole.axes[[bone, parent]])[..., 1]
    return bool(directions[0] @ directions[1] > 0.9999)
