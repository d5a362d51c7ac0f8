"""Author the mannequin that wears the sample takes: its mesh and its skin weights, in the T-pose, with Z up.

python scenes/author_mannequin.py
"""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from humanoid import SIDES, skeleton
from scipy.interpolate import PchipInterpolator

from motionloom.arrays import Floats
from motionloom.maths.curves import ease
from motionloom.samples import MANNEQUIN

SUIT, JOINTS, TRIM = range(3)
COLOURS = ((0.85, 0.33, 0.08), (0.05, 0.06, 0.08), (0.85, 0.8, 0.7))
_X, _Y, _Z = range(3)
_REST = dict(zip(skeleton().names, skeleton().rest_points, strict=False))
Section = tuple[float, float, float, float, float]  # along the axis; the middle and the radius on each other axis
Part = dict[str, Any]


def loft(
    axis: int, sections: Sequence[Section], colour: int, *bones: str | tuple[float, float], square: float = 2
) -> Part:
    """A closed tube through oval sections. Between two `bones` comes the stretch over which the weight changes."""
    given = np.array(sections)
    ends = given[[0, -1], 0]
    shares = (1 - np.cos(np.linspace(0, np.pi, 3 * len(given) + 4))) / 2  # closer together at the rounded ends
    along = ends[0] + shares * (ends[1] - ends[0])
    order = np.argsort(given[:, 0])
    middles, radii = np.split(PchipInterpolator(given[order, 0], given[order, 1:])(along), 2, axis=1)
    caps = np.minimum(np.abs(along[:, None] - ends) / np.minimum(given[[0, -1], 3:].min(1), np.ptp(ends) / 2), 1)
    radii = radii * np.sqrt(1 - (1 - caps.min(1, keepdims=True)) ** 2)
    angles = np.linspace(0, 2 * np.pi, 16, endpoint=False) * np.sign(ends[1] - ends[0]) * (-1) ** axis
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    ring /= (np.abs(ring) ** square).sum(1, keepdims=True) ** (1 / square)
    grid = np.insert(middles[:, None] + radii[:, None] * ring, axis, along[:, None], axis=2)
    passed = [
        ease(along * np.sign(each[1] - each[0]), *np.sign(each[1] - each[0]) * np.array(each))
        for each in bones
        if isinstance(each, tuple)
    ]
    weights = -np.diff([np.ones_like(along), *passed, 0 * along], axis=0)
    names = [each for each in bones if isinstance(each, str)]
    return {"grid": grid, "colour": colour, "weights": dict(zip(names, weights, strict=True))}


def ball(joint: str, radius: float, bone: str) -> Part:
    x, y, z = _REST[joint]
    return loft(_Y, [(y - radius, x, z, radius, radius), (y + radius, x, z, radius, radius)], JOINTS, bone)


def trunk() -> list[Part]:
    chest = [
        (1.13, 0, 0.005, 0.115, 0.085),
        (1.25, 0, 0.012, 0.14, 0.103),
        (1.37, 0, 0.008, 0.162, 0.108),
        (1.475, 0, -0.005, 0.15, 0.07),
    ]
    head = [
        (1.525, 0, 0.04, 0.05, 0.06),
        (1.6, 0, 0.022, 0.074, 0.09),
        (1.67, 0, 0.012, 0.08, 0.098),
        (1.76, 0, 0.01, 0.076, 0.09),
    ]
    return [
        loft(
            _Y,
            [(0.845, 0, -0.005, 0.085, 0.075), (0.95, 0, -0.008, 0.152, 0.105), (1.07, 0, 0, 0.128, 0.088)],
            SUIT,
            "Hips",
        ),
        loft(
            _Y,
            [(0.97, 0, 0, 0.115, 0.08), (1.1, 0, 0.002, 0.108, 0.078), (1.26, 0, 0.005, 0.115, 0.082)],
            JOINTS,
            "Hips",
            (1.03, 1.11),
            "Spine",
        ),
        loft(_Y, chest, SUIT, "Spine", (1.17, 1.32), "Chest", square=2.4),
        loft(
            _Y,
            [(1.42, 0, -0.005, 0.045, 0.047), (1.62, 0, 0.008, 0.038, 0.042)],
            JOINTS,
            "Chest",
            (1.45, 1.5),
            "Neck",
            (1.53, 1.58),
            "Head",
        ),
        loft(_Y, head, TRIM, "Head"),
        loft(
            _Y, [(1.618, 0, 0.052, 0.074, 0.066), (1.682, 0, 0.05, 0.075, 0.067)], JOINTS, "Head", square=2.6
        ),  # a visor shows where it looks
    ]


def left_half() -> list[Part]:
    def arm(*sections: tuple[float, float, float]) -> list[Section]:
        return [(x, 1.42, 0, up, forward) for x, up, forward in sections]

    def leg(*sections: tuple[float, float, float, float]) -> list[Section]:
        return [(y, 0.09, z, across, forward) for y, z, across, forward in sections]

    shoe = [
        (-0.065, 0.09, 0.042, 0.036, 0.042),
        (0.02, 0.09, 0.045, 0.042, 0.045),
        (0.11, 0.09, 0.027, 0.048, 0.027),
        (0.2, 0.09, 0.018, 0.038, 0.018),
    ]
    hand = [(0.725, 1.42, 0, 0.02, 0.03), (0.8, 1.418, 0, 0.017, 0.043), (0.885, 1.398, 0, 0.012, 0.034)]
    return [
        ball("LeftArm", 0.052, "LeftArm"),
        loft(_X, arm((0.185, 0.052, 0.053), (0.28, 0.049, 0.05), (0.455, 0.037, 0.038)), SUIT, "LeftArm"),
        ball("LeftForeArm", 0.034, "LeftForeArm"),
        loft(_X, arm((0.465, 0.037, 0.038), (0.54, 0.04, 0.042), (0.72, 0.024, 0.029)), SUIT, "LeftForeArm"),
        ball("LeftHand", 0.023, "LeftHand"),
        loft(_X, hand, TRIM, "LeftHand", square=2.6),
        loft(_X, [(0.745, 1.415, 0.022, 0.014, 0.016), (0.825, 1.398, 0.06, 0.01, 0.011)], TRIM, "LeftHand"),
        ball("LeftUpLeg", 0.066, "LeftUpLeg"),
        loft(
            _Y,
            leg((0.495, 0.003, 0.051, 0.054), (0.74, 0.006, 0.072, 0.079), (0.93, 0, 0.074, 0.08)),
            SUIT,
            "LeftUpLeg",
        ),
        ball("LeftLeg", 0.048, "LeftLeg"),
        loft(
            _Y,
            leg(
                (0.085, 0, 0.032, 0.035), (0.2, 0, 0.038, 0.042), (0.36, -0.008, 0.053, 0.06), (0.485, 0, 0.049, 0.051)
            ),
            SUIT,
            "LeftLeg",
        ),
        ball("LeftFoot", 0.033, "LeftFoot"),
        loft(_Z, shoe, TRIM, "LeftFoot", (0.105, 0.155), "LeftToeBase", square=3),
    ]


def mirrored(part: Part) -> Part:
    weights = {name.replace(*SIDES): each for name, each in part["weights"].items()}
    return part | {"grid": part["grid"][:, ::-1] * [-1, 1, 1], "weights": weights}


def stored(part: Part) -> Part:
    """As Blender has it, with Z up and facing -Y. Each weight is for a whole ring."""
    grid: Floats = part["grid"][..., [0, 2, 1]] * [1, -1, 1]
    weights = {name: each.round(3).tolist() for name, each in part["weights"].items()}
    return {"grid": grid.round(4).tolist(), "colour": part["colour"], "weights": weights}


def author() -> dict[str, Any]:
    parts = [*trunk(), *left_half(), *map(mirrored, left_half())]
    sizes = {"hips": _REST["Hips"][1], "thigh": round(_REST["LeftUpLeg"][1] - _REST["LeftLeg"][1], 4)}
    return sizes | {"colours": COLOURS, "parts": [stored(part) for part in parts]}


if __name__ == "__main__":
    MANNEQUIN.write_text(json.dumps(author(), separators=(",", ":")), "utf-8")
