"""Which of a detector's points are the ones that we use, and in what proportion its picture's sides stand."""

import re
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..capture.tracks import BONES, POINTS, extent
from ..errors import LoomError

Layout = tuple[int, ...]  # a detector's nose and ears, and then its points in the order of POINTS
COCO = (0, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16)
MEDIAPIPE = (0, 7, 8, 11, 12, 13, 14, 15, 16, 23, 24, 25, 26, 27, 28)
_BODY_25 = (0, 18, 17, 5, 2, 6, 3, 7, 4, 12, 9, 13, 10, 14, 11)
_HUMAN36M = (10, 10, 10, 11, 14, 12, 15, 13, 16, 4, 1, 5, 2, 6, 3)
_BY_COUNT = {
    **dict.fromkeys((17, 25, 26, 133, 136), COCO),
    18: (0, 17, 16, 5, 2, 6, 3, 7, 4, 11, 8, 12, 9, 13, 10),
    33: MEDIAPIPE,
}
_OTHER_WORDS = {"ankle": ("foot",), "wrist": ("hand",)}
_PICTURES = ((1920, 1080), (1080, 1920), (1440, 1080), (1080, 1440), (1080, 1080))
_BONE_LENGTHS = np.array([0.34, 0.2, 0.51, 0.51, 0.29, 0.25, 0.29, 0.25, 0.42, 0.41, 0.42, 0.41])  # metres, of BONES


def in_our_order(points: Floats, layout: Layout) -> Floats:
    """The head is between the ears, or else at the nose."""
    nose, ears, rest = points[layout[0]], points[list(layout[1:3])], points[list(layout[3:])]
    own = np.vstack([ears.mean(0) if ears[:, 2].min() > 0.3 else nose, rest])
    return np.column_stack([own[:, :2], own[:, 2].clip(0, 1)])


def layout_of(sightings: list[Floats], names: Sequence[str]) -> Layout:
    """By the points' names where the file has them, and else by their number and by how they lie."""
    counts = sorted({len(each) for each in sightings})
    if names and counts == [len(names)]:
        return _by_names(names)
    if len(counts) > 1 or (counts and counts[0] not in _BY_COUNT):
        raise LoomError(
            f"its people have {' or '.join(map(str, counts))} points, which is no known layout. Name them, or export "
            "COCO (17, 18 or 133), Human3.6M (17), BODY_25, BODY_25B, Halpe (26 or 136) or MediaPipe (33)."
        )
    # BODY_25 and Human3.6M have points midway between the shoulders and the hips, and their look-alikes have none.
    if counts == [25]:
        if not (off := _off_middle(sightings, 1, [2, 5]) + _off_middle(sightings, 8, [9, 12])):
            raise LoomError("too little of anyone is seen to tell BODY_25 from BODY_25B. Track a whole body.")
        return _BODY_25 if np.median(off) < 0.035 else COCO
    if counts == [17]:
        hips, chest = _off_middle(sightings, 0, [1, 4]), _off_middle(sightings, 8, [11, 14])
        return _HUMAN36M if hips and chest and np.median(hips) < 0.035 and np.median(chest) < 0.06 else COCO
    return _BY_COUNT[counts[0]] if counts else COCO


def _off_middle(sightings: list[Floats], middle: int, ends: list[int]) -> list[float]:
    return [
        float(np.linalg.norm(each[middle, :2] - each[ends, :2].mean(0))) / max(extent(each), 1e-9)
        for each in sightings[:: 1 + len(sightings) // 2000]
        if each[[middle, *ends], 2].min() > 0
    ]


def _by_names(names: Sequence[str]) -> Layout:
    plain = [re.sub("[^a-z]", "", name.lower()) for name in names]

    def find(side: str, *parts: str) -> int | None:
        forms = (form for part in parts for form in (side + part, side[:1] + part, part + side, part + side[:1]))
        return next((plain.index(form) for form in forms if form in plain), None)

    limbs = [find(side, part, *_OTHER_WORDS.get(part, ())) for side, part in map(str.split, POINTS[1:])]
    ears = [find(side, "ear") for side in ("left", "right")]
    head = (
        find("", "head", "nose", "headtop", "tophead") if None in ears else find("", "nose", "head", "leftear", "lear")
    )
    found = [head, *(ears if None not in ears else (head, head)), *limbs]
    if None in found:
        lacking = ("head", "head", *POINTS)[found.index(None)]
        raise LoomError(f"none of its points is named as a {lacking}. Track people with a whole-body detector.")
    return tuple(index or 0 for index in found)


def likeliest_picture(people: Floats) -> tuple[int, int]:
    """For (sightings, POINTS, 3) given as shares of the picture's sides: the size that gives them a person's build."""
    ends = np.array(BONES).T
    bones, seen = people[:, ends[0], :2] - people[:, ends[1], :2], people[:, ends, 2].min(1) > 0

    def misfit(size: tuple[int, int]) -> float:
        # A bone shows its length only when it lies across the view, so one may seem too short but never too long.
        longest = np.quantile(np.linalg.norm(bones * size, axis=-1) * seen, 0.95, axis=0)
        scales = np.log(longest[longest > 0] / _BONE_LENGTHS[longest > 0])
        errors = scales - np.median(scales) if len(scales) else scales
        return float(np.where(errors > 0, errors, -0.4 * errors).sum())

    return min(_PICTURES, key=misfit)
