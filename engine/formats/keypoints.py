"""2D tracks: OpenPose folders, AlphaPose and MMPose JSON, and Motion Loom's own. See docs/formats.md."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..arrays import Floats
from ..capture.tracks import POINTS, Person, Tracks, by_prominence, extent, follow_people
from ..errors import LoomError, blaming
from ..motion.clip import Clip, check_rate
from ..reporting import notice
from . import text
from .files import PathLike, write_bytes

VERSION, FORMAT = 1, "motionloom tracks"
_USUAL_FPS = 30.0
# Each layout's nose and ears, and then its points in the order of POINTS.
COCO = (0, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16)
MEDIAPIPE = (0, 7, 8, 11, 12, 13, 14, 15, 16, 23, 24, 25, 26, 27, 28)
_BODY_25 = (0, 18, 17, 5, 2, 6, 3, 7, 4, 12, 9, 13, 10, 14, 11)
_LAYOUTS = {
    17: COCO,
    18: (0, 17, 16, 5, 2, 6, 3, 7, 4, 11, 8, 12, 9, 13, 10),
    25: COCO,
    26: COCO,
    33: MEDIAPIPE,
    133: COCO,
    136: COCO,
}
_Sightings = dict[int, list[Floats]]


def is_tracks(path: Path) -> bool:
    """Whether it names people's 2D tracks, as against a take."""
    if path.is_dir() or path.suffix.lower() != ".json":
        return path.is_dir() and any(path.glob("*.[jJ][sS][oO][nN]"))
    with blaming(path):
        content = _load(path)
    return not (isinstance(content, dict) and "channels" in content)


def read_tracks(path: PathLike, fps: float | None = None) -> Tracks:
    """A folder, or any file of an OpenPose folder, or a JSON file. `fps` overrides or states the video's rate."""
    path = Path(path)
    with blaming(path), _understood():
        if fps is not None:
            check_rate(fps)
        content = None if path.is_dir() else _load(path)
        if isinstance(content, dict) and content.get("format") == FORMAT:
            return _own(content, fps, path.stem)
        if content is None or (isinstance(content, dict) and "people" in content):
            path = path if content is None else path.parent
            sightings = _openpose(path)
        else:
            sightings = _listed(content["instance_info"] if isinstance(content, dict) else content)
        if fps is None:
            notice(f"{path.name}: it stores no frame rate, so {_USUAL_FPS:g} was assumed. State it if it is another.")
        layout, first = _layout([each for found in sightings.values() for each in found]), min(sightings, default=0)
        first = first if first == 1 or first > limits.MOST_FRAMES else 0
        limits.check_frames(count := max(sightings, default=0) - first + 1, 10 * len(POINTS))
        frames = (
            (frame - first, [in_our_order(each, layout) for each in sightings[frame]]) for frame in sorted(sightings)
        )
        people = follow_people(frames, fps or _USUAL_FPS)
        return by_prominence(
            Tracks(fps or _USUAL_FPS, count, tuple(people), name=path.name if path.is_dir() else path.stem)
        )


def in_our_order(points: Floats, layout: tuple[int, ...]) -> Floats:
    """The head is between the ears, or else at the nose."""
    nose, ears, rest = points[layout[0]], points[list(layout[1:3])], points[list(layout[3:])]
    own = np.vstack([ears.mean(0) if ears[:, 2].min() > 0.3 else nose, rest])
    return np.column_stack([own[:, :2], own[:, 2].clip(0, 1)])


@contextmanager
def _understood() -> Iterator[None]:
    try:
        yield
    except LoomError:
        raise
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise LoomError("it is damaged, or holds no tracks. Give OpenPose, AlphaPose or MMPose JSON.") from error


def _load(path: Path) -> Any:
    try:
        return json.loads("\n".join(text.read_lines(path)[0]))
    except (json.JSONDecodeError, RecursionError) as error:
        where = f"line {error.lineno}" if isinstance(error, json.JSONDecodeError) else "it"
        raise LoomError(f"{where} is not JSON. The file is cut short or damaged: export or copy it again.") from None


def _points(values: Any) -> Floats:
    points = np.array(values, float).reshape(-1, 3)
    return np.where((np.abs(points) < 1e9).all(1, keepdims=True), points, 0)


def _number_in(name: object, default: int) -> int:
    return int(numbers[-1]) if (numbers := re.findall(r"\d+", Path(str(name)).stem)) else default


def _openpose(folder: Path) -> _Sightings:
    if not (files := sorted(folder.glob("[!.]*.[jJ][sS][oO][nN]"))):  # macOS leaves hidden twins on other disks
        raise LoomError("this folder holds no JSON files. Give the one that OpenPose wrote.")
    sightings: _Sightings = {}
    for index, file in enumerate(files):
        with blaming(file.name):
            people = _load(file)["people"]
            if (frame := _number_in(file.name, index)) in sightings:
                raise LoomError(
                    "another file has the same frame number. Keep each video's files in a folder of their own."
                )
        sightings[frame] = [_points(each.get("pose_keypoints_2d") or each.get("pose_keypoints", [])) for each in people]
    return {frame: [each for each in found if len(each)] for frame, found in sightings.items()}


def _listed(entries: Any) -> _Sightings:
    """AlphaPose has an entry for each sighting, and MMPose one for each frame."""
    sightings: _Sightings = {}
    for index, entry in enumerate(entries):
        if "instances" in entry:
            found = [
                _points(np.column_stack([np.array(each["keypoints"])[:, :2], each["keypoint_scores"]]))
                for each in entry["instances"]
            ]
            sightings[int(entry.get("frame_id", index))] = found
        else:
            sightings.setdefault(_number_in(entry["image_id"], index), []).append(_points(entry["keypoints"]))
    return sightings


def _layout(sightings: list[Floats]) -> tuple[int, ...]:
    counts = sorted({len(each) for each in sightings})
    if len(counts) > 1 or (counts and counts[0] not in _LAYOUTS):
        raise LoomError(
            f"its people have {' or '.join(map(str, counts))} points, which is no known layout. "
            "Export COCO (17 or 18), BODY_25, BODY_25B, Halpe (26 or 136), MediaPipe (33) or COCO-WholeBody (133)."
        )
    if counts == [25]:  # BODY_25 has points midway between the shoulders and the hips, and BODY_25B has none there
        off = [
            np.linalg.norm(each[middle, :2] - each[ends, :2].mean(0)) / max(extent(each), 1e-9)
            for each in sightings
            for middle, ends in ((1, [2, 5]), (8, [9, 12]))
            if each[[middle, *ends], 2].min() > 0
        ]
        if not off:
            raise LoomError("too little of anyone is seen to tell BODY_25 from BODY_25B. Track a whole body.")
        return _BODY_25 if np.median(off) < 0.035 else COCO
    return _LAYOUTS[counts[0]] if counts else COCO


def _check_version(content: dict[str, Any]) -> None:
    if content["version"] > VERSION:
        raise LoomError(
            f"it has format version {content['version']}, and this release reads up to {VERSION}. Update Motion Loom."
        )


def _own(content: dict[str, Any], fps: float | None, name: str) -> Tracks:
    _check_version(content)
    if "people" not in content:
        raise LoomError("it tracks a silhouette or a face, not bodies. Track the video with --what body.")
    people = [
        Person(int(each["first"]), np.array(each["points"], float), str(each["description"]))
        for each in content["people"]
    ]
    text.check_stated_rate(rate := fps or float(content["fps"]))
    limits.check_frames(
        count := max(int(content["frames"]), *(p.first + len(p.points) for p in people)), 10 * len(POINTS)
    )
    return Tracks(rate, count, tuple(people), tuple(map(int, content["size"])), name)


def write_tracks(tracks: Tracks, path: PathLike) -> None:
    people = [
        {"first": p.first, "description": p.description, "points": p.points.round(2).tolist()} for p in tracks.people
    ]
    about = {"fps": tracks.fps, "frames": tracks.frames, "size": tracks.size, "points": POINTS, "people": people}
    with blaming(path):
        write_bytes(Path(path), json.dumps({"format": FORMAT, "version": VERSION} | about).encode())


def read_channels(path: Path, fps: float | None = None) -> Clip:
    """A silhouette's or a face's track, which is a take like any other."""
    with _understood():
        if not isinstance(content := _load(path), dict) or "channels" not in content:
            raise LoomError("2D tracks of people are no take. Lift them first, with `motionloom lift`.")
        _check_version(content)
        names, values = tuple(map(str, content["channel_names"])), np.array(content["channels"], float)
        lost = tuple((int(start), int(stop)) for start, stop in content["lost"])
        if not len(values) or not np.isfinite(values).all():
            raise ValueError("no usable frames")
        return Clip(fps or float(content["fps"]), channel_names=names, channels=values, name=path.stem, lost=lost)


def encode_channels(clip: Clip) -> bytes:
    about = {
        "fps": clip.fps,
        "lost": clip.lost,
        "channel_names": clip.channel_names,
        "channels": clip.channels.round(5).tolist(),
    }
    return json.dumps({"format": FORMAT, "version": VERSION} | about).encode()
