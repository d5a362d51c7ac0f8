"""A plain skeleton with the joints of SMPL, SMPL-H and SMPL-X, in their order.

Its lengths are our own round figures for an adult, in metres. It stands in a T-pose with Y up, facing Z, as those
models do at rest, which is all that their rotations assume.
"""

import numpy as np

from ..motion.skeleton import Skeleton

SMPL, SMPL_H, SMPL_X = 24, 52, 55  # each one's joints
BODY = 22  # the joints that they share
STANDING_PELVIS = (0.0, 0.94, 0.0)
_Joint = tuple[str, str, tuple[float, float, float]]  # its name, its parent, and its offset on the left side
_BODY: tuple[_Joint, ...] = (
    ("pelvis", "", (0, 0, 0)),
    ("*hip", "pelvis", (0.065, -0.09, -0.01)),
    ("spine1", "pelvis", (0, 0.115, -0.03)),
    ("*knee", "*hip", (0.04, -0.38, 0)),
    ("spine2", "spine1", (0, 0.135, 0.01)),
    ("*ankle", "*knee", (-0.015, -0.4, -0.04)),
    ("spine3", "spine2", (0, 0.055, 0.02)),
    ("*foot", "*ankle", (0.03, -0.055, 0.12)),
    ("neck", "spine3", (0, 0.205, -0.04)),
    ("*collar", "spine3", (0.075, 0.115, -0.03)),
    ("head", "neck", (0, 0.085, 0.045)),
    ("*shoulder", "*collar", (0.1, 0.035, -0.01)),
    ("*elbow", "*shoulder", (0.26, -0.015, -0.025)),
    ("*wrist", "*elbow", (0.25, 0.01, 0)),
)
_PALMS: tuple[_Joint, ...] = (("*hand", "*wrist", (0.085, -0.01, -0.015)),)
_FACE: tuple[_Joint, ...] = (("jaw", "head", (0, 0, 0.02)), ("*eye", "head", (0.03, 0.06, 0.07)))
# Each finger's knuckle, and the step from each of its joints to the next.
_FINGERS = {
    "index": ((0.095, -0.005, 0.02), (0.027, 0, 0.002)),
    "middle": ((0.1, -0.005, -0.003), (0.028, 0, -0.004)),
    "pinky": ((0.08, -0.012, -0.045), (0.017, 0, -0.011)),
    "ring": ((0.093, -0.008, -0.027), (0.026, 0, -0.006)),
    "thumb": ((0.035, -0.018, 0.027), (0.02, -0.003, 0.02)),
}
_TIPS = {"foot": (0, -0.01, 0.06), "head": (0, 0.18, 0), "hand": (0.08, 0, 0)}


def smpl_skeleton(joints: int) -> Skeleton:
    """With its pelvis where that model's lies, roughly, since `trans` is measured from there."""
    rows = [*_BODY, *{SMPL: _PALMS, SMPL_H: (), SMPL_X: _FACE}[joints]]
    sided = [_on_side(row, side) for row in rows for side in (("left", "right") if "*" in row[0] else ("",))]
    for side in ("left", "right") if joints != SMPL else ():
        for finger, (knuckle, step) in _FINGERS.items():
            sided.append(_on_side((f"*{finger}1", "*wrist", knuckle), side))
            sided += [_on_side((f"*{finger}{n + 1}", f"*{finger}{n}", step), side) for n in (1, 2)]
    names, offsets = tuple(row[0] for row in sided), np.array([row[2] for row in sided], float)
    parents = tuple(names.index(row[1]) if row[1] else -1 for row in sided)
    offsets[0] = (0, -0.35, 0.01) if joints == SMPL_X else (0, -0.23, 0.03)
    tips = {n: offsets[n] * 0.8 for n, name in enumerate(names) if name.endswith("3") and "_" in name}
    for joint, name in enumerate(names):
        if (part := name.rpartition("_")[2]) in _TIPS:
            tips[joint] = np.multiply(_TIPS[part], (-1 if name.startswith("right") else 1, 1, 1))
    return Skeleton(names, parents, offsets, tuple(tips), np.array(list(tips.values()), float))


def _on_side(joint: _Joint, side: str) -> _Joint:
    name, parent, (x, y, z) = joint
    return name.replace("*", f"{side}_"), parent.replace("*", f"{side}_"), (-x if side == "right" else x, y, z)
