"""Tracks drawn over their footage."""

from collections.abc import Iterator

from ..capture.tracks import BONES, Tracks
from ..reporting import Progress
from .extra import opencv
from .footage import Footage, Picture

_COLOURS = ((255, 90, 40), (40, 160, 255), (60, 220, 90), (250, 210, 40), (220, 80, 220), (60, 220, 220))


def overlaid(footage: Footage, tracks: Tracks, progress: Progress) -> Iterator[Picture]:
    cv2, width = opencv(), max(2, min(footage.size) // 200)
    for frame, picture in enumerate(footage.frames(progress, "Drawing")):
        for number, person in enumerate(tracks.people):
            if (
                0 <= frame - person.first < len(person.points)
                and (points := person.points[frame - person.first])[:, 2].any()
            ):
                spots, colour = points[:, :2].astype(int).tolist(), _COLOURS[number % len(_COLOURS)]
                for start, end in (bone for bone in BONES if points[list(bone), 2].all()):
                    cv2.line(picture, spots[start], spots[end], colour, width, cv2.LINE_AA)
                cv2.putText(
                    picture, str(number + 1), spots[int((points[:, 2] > 0).argmax())], 0, width / 2, colour, width
                )
        yield picture
