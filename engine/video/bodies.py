"""Finding and following everyone in a video. mediapipe sees one person, so each gets a crop of their own."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any

import numpy as np

from ..arrays import Floats
from ..capture.tracks import LEAST_SCORE, TORSO, Tracks, apart, by_prominence, extent
from ..formats.keypoint_layouts import MEDIAPIPE, in_our_order
from ..reporting import Progress
from .extra import mediapipe, opencv
from .footage import Footage, Picture
from .identity import Tracklet, clothes, identify

Box = tuple[float, float, float]  # the middle's x and y, and the side
_CROP = 320
_SAME_PERSON, _LEAST_MEAN_SCORE = 0.1, 0.55
_MOST_PEOPLE = 8


@dataclass(eq=False)
class PersonTracker:
    pose: Any
    box: Box
    tracklet: Tracklet = field(default_factory=Tracklet)
    mask: Picture | None = None  # of the last crop


def crop(frame: Picture, box: Box) -> Picture:
    cv2, scale = opencv(), _CROP / box[2]
    shift = np.array([[scale, 0, _CROP / 2 - scale * box[0]], [0, scale, _CROP / 2 - scale * box[1]]])
    return cv2.warpAffine(frame, shift, (_CROP, _CROP), borderValue=(127, 127, 127))


def follow_everyone(footage: Footage, progress: Progress, masks: bool = False) -> Iterator[list[PersonTracker]]:
    """Those who are seen in each frame. Newcomers are looked for in a part of the picture at a time."""
    solutions, followers, tiles = mediapipe(), [], cycle(every := _tiles(*footage.size))
    with solutions.pose.Pose(static_image_mode=True) as finder:
        for number, frame in enumerate(footage.frames(progress)):
            kept: list[PersonTracker] = []
            for follower in followers:
                _advance(follower, frame, number, kept)
            for _ in range(len(every) if number == 0 else 1 if kept else 2):
                if len(kept) >= _MOST_PEOPLE:
                    break
                others = _without(frame, kept)
                if (found := _look(finder, others, next(tiles))[0]) is not None:
                    pose = solutions.pose.Pose(
                        smooth_landmarks=False, enable_segmentation=masks, smooth_segmentation=False
                    )
                    _advance(PersonTracker(pose, _box_around(found)), frame, number, kept, others)
            yield (followers := kept)
    for follower in followers:
        follower.pose.close()


def track_bodies(footage: Footage, progress: Progress) -> Tracks:
    tracklets, count = {}, 0
    for count, followers in enumerate(follow_everyone(footage, progress), 1):  # noqa: B007
        tracklets |= dict.fromkeys(follower.tracklet for follower in followers)
    people = identify(list(tracklets), footage.fps)
    return by_prominence(Tracks(footage.fps, count, tuple(people), footage.size, footage.path.stem))


def _advance(
    follower: PersonTracker, frame: Picture, number: int, kept: list[PersonTracker], shown: Picture | None = None
) -> None:
    points, mask = _look(follower.pose, frame if shown is None else shown, follower.box)
    if points is None or any(apart(points, other.tracklet.sightings[number]) < _SAME_PERSON for other in kept):
        follower.pose.close()
        return
    follower.tracklet.sightings[number], follower.mask = points, mask
    follower.tracklet.colours.append(clothes(frame, points))
    x, y, side = _box_around(points)
    follower.box = x, y, 0.8 * follower.box[2] + 0.2 * side
    kept.append(follower)


def _look(pose: Any, frame: Picture, box: Box) -> tuple[Floats | None, Picture | None]:
    result = pose.process(crop(frame, box))
    if result.pose_landmarks is None:
        return None, None
    points = in_our_order(
        np.array([(each.x, each.y, each.visibility) for each in result.pose_landmarks.landmark]), MEDIAPIPE
    )
    points[:, :2] = box[:2] + (points[:, :2] - 0.5) * box[2]
    inside = ((points[:, :2] >= 0) & (points[:, :2] < frame.shape[1::-1])).all(1)
    points[:, 2] *= inside & (points[:, 2] >= 2 * LEAST_SCORE)
    usable = points[TORSO, 2].min() > 0 and points[:, 2].mean() > _LEAST_MEAN_SCORE
    return (points if usable else None), getattr(result, "segmentation_mask", None)


def _box_around(points: Floats) -> Box:
    torso = np.linalg.norm(points[[1, 2], :2].mean(0) - points[[7, 8], :2].mean(0))
    x, y = points[[7, 8], :2].mean(0)
    return x, y, max(1.7 * extent(points), 5 * float(torso), 16)


def _without(frame: Picture, followers: list[PersonTracker]) -> Picture:
    """With these people painted out, so that the next is found."""
    cv2, frame = opencv(), frame.copy() if followers else frame
    for points in (next(reversed(follower.tracklet.sightings.values())) for follower in followers):
        outline = cv2.convexHull(points[points[:, 2] > 0, :2].astype(np.int32))
        cv2.fillConvexPoly(frame, outline, (127, 127, 127))
        cv2.polylines(frame, [outline], True, (127, 127, 127), max(int(0.22 * extent(points)), 1))
    return frame


def _tiles(width: int, height: int) -> list[Box]:
    """Overlapping squares of two sizes: the detector misses a person who is small in its picture."""
    tiles = []
    for side in (1.1 * min(width, height), 0.6 * min(width, height)):
        xs, ys = (
            np.linspace(
                min(side, own) / 2, own - min(side, own) / 2, int(np.ceil(max(own - side, 0) / (0.65 * side))) + 1
            )
            for own in (width, height)
        )
        tiles.append([(float(x), float(y), side) for y in ys for x in xs])
    return [(width / 2, height / 2, max(width, height)), *tiles[0], *tiles[1], *tiles[0]]
