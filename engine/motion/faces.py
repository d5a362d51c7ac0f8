"""Faces: channels that go by their names, of which some turn the head and the eyes."""

import re
from collections.abc import Iterable
from unicodedata import normalize

import numpy as np

from ..arrays import Floats
from . import rotations

TURNING = {"head": "Head", "left_eye": "LeftEye", "right_eye": "RightEye"}
_ANGLES = ("Yaw", "Pitch", "Roll")
_SIGNS = np.array([-1.0, 1.0, 1.0])  # yaw is to the face's own right, and pitch downwards
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+")
_SIDES = {"l": "left", "left": "left", "r": "right", "right": "right"}


def plain_name(name: str) -> str:
    """The same for EyeBlinkLeft, eyeBlink_L, L.eye_blink and blendShape1.EYEBLINKLEFT."""
    words = [
        word.lower()
        for word in _WORD.findall(re.sub(r"^.*:|^blendshapes?\d*\.", "", normalize("NFC", name), flags=re.IGNORECASE))
    ]
    if len(words) > 1 and words[0] in _SIDES:
        words.append(words.pop(0))
    if len(words) > 1:
        words[-1] = _SIDES.get(words[-1], words[-1])
    plain = "".join(words) or name
    return re.sub("^(left|right)(.+)", r"\2\1", plain)


def match_names(names: Iterable[str], among: Iterable[str]) -> dict[str, str]:
    """For each of the names that has one, its match. No two get the same."""
    names, free, found = list(names), dict.fromkeys(among), {}
    for plain in (str, plain_name):
        offered = {plain(name): name for name in reversed(free)}
        for name in names:
            if name not in found and plain(name) in offered:
                found[name] = offered.pop(plain(name))
                del free[found[name]]
    return found


def angle_names(part: str) -> list[str]:
    return [TURNING[part] + angle for angle in _ANGLES]


def to_turns(angles: Floats, axes: Floats) -> Floats:
    """(frames, 3) yaw, pitch and roll as a bone's quaternions. `axes` are its own, for a face towards -Y with Z up."""
    own = rotations.from_matrix(axes)
    return rotations.multiply(
        rotations.multiply(rotations.inverse(own), rotations.from_euler(angles * _SIGNS, "ZXY")), own
    )


def to_angles(turns: Floats, axes: Floats) -> Floats:
    own = rotations.from_matrix(axes)
    return (
        rotations.to_euler(rotations.multiply(rotations.multiply(own, turns), rotations.inverse(own)), "ZXY") * _SIGNS
    )
