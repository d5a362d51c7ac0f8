"""The JSON of other programs' pose detectors, as the points that each saw in each frame."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import LoomError, blaming
from . import text
from .clock import from_times
from .json_files import load_json

_LANDMARKS = ("poselandmarks", "landmarks", "keypoints", "pose")


@dataclass
class Sightings:
    frames: dict[int, list[Floats]] = field(default_factory=dict)  # (points, 3) for each person
    names: list[str] = field(default_factory=list)  # of the points
    size: tuple[int, ...] = ()  # of the picture
    rate: float | None = None


def in_folder(folder: Path) -> Sightings:
    """OpenPose writes a file for each frame."""
    if not (files := sorted(folder.glob("[!.]*.[jJ][sS][oO][nN]"))):  # macOS leaves hidden twins on other disks
        raise LoomError("this folder holds no JSON files. Give the one that OpenPose wrote.")
    frames: dict[int, list[Floats]] = {}
    for index, file in enumerate(files):
        with blaming(file.name):
            people = load_json(file)["people"]
            if (frame := _number_in(file.name, index)) in frames:
                raise LoomError(
                    "another file has the same frame number. Keep each video's files in a folder of their own."
                )
        frames[frame] = [_points(each.get("pose_keypoints_2d") or each.get("pose_keypoints", [])) for each in people]
    return Sightings({frame: [each for each in found if len(each)] for frame, found in frames.items()})


def in_file(content: Any) -> Sightings:
    about = content if isinstance(content, dict) else {}
    if "annotations" in about:
        return _coco(content)
    entries = content if not about else about.get("instance_info") or about["frames"]
    listed = any(isinstance(each, dict) and ("instances" in each or "image_id" in each) for each in entries[:1])
    found, meta = (
        _listed(entries) if listed else _mediapipe(entries),
        about.get("meta_info") or about.get("metadata") or {},
    )
    if named := meta.get("keypoint_id2name"):
        found.names = [str(named[key]) for key in sorted(named, key=int)]
    found.size = _size(about) or _size(meta)
    stated = about.get("fps") or meta.get("fps")
    found.rate = found.rate or (float(stated) if stated else None)
    return found


def _points(values: Any) -> Floats:
    points = np.array(values, float).reshape(-1, 3)
    return np.where((np.abs(points) < 1e9).all(1, keepdims=True), points, 0)


def _number_in(name: object, default: int) -> int:
    return int(numbers[-1]) if (numbers := re.findall(r"\d+", Path(str(name)).stem)) else default


def _size(about: dict[str, Any]) -> tuple[int, ...]:
    for prefix in ("", "image_", "frame_", "video_"):
        if about.get(f"{prefix}width") and about.get(f"{prefix}height"):
            return int(about[f"{prefix}width"]), int(about[f"{prefix}height"])
    return ()


def _listed(entries: Any) -> Sightings:
    """AlphaPose has an entry for each sighting, and MMPose one for each frame."""
    found = Sightings()
    for index, entry in enumerate(entries):
        if "instances" in entry:
            found.frames[int(entry.get("frame_id", index))] = [
                _points(np.column_stack([np.array(each["keypoints"])[:, :2], each["keypoint_scores"]]))
                for each in entry["instances"]
            ]
        else:
            found.frames.setdefault(_number_in(entry["image_id"], index), []).append(_points(entry["keypoints"]))
    return found


def _coco(content: dict[str, Any]) -> Sightings:
    """A picture's frame is the one that it states, or the number in its name, or else its place in the list."""
    images = content.get("images") or [
        {"id": own} for own in sorted({each["image_id"] for each in content["annotations"]})
    ]
    numbers = [int(each.get("frame_id", _number_in(each.get("file_name", ""), n))) for n, each in enumerate(images)]
    if len(set(numbers)) < len(numbers):
        raise LoomError(
            "two of its pictures have the same frame number. Keep each video's annotations in a file of its own."
        )
    frames = {each["id"]: number for each, number in zip(images, numbers, strict=True)}
    names = next((each["keypoints"] for each in content.get("categories", []) if each.get("keypoints")), [])
    found = Sightings({number: [] for number in numbers}, list(map(str, names)), _size(images[0]))
    for each in content["annotations"]:
        if each.get("keypoints"):
            found.frames[frames[each["image_id"]]].append(_points(each["keypoints"]))
    return found


def _mediapipe(entries: Any) -> Sightings:
    """It has no file format, so people save its landmarks as they come: bare or named, with or without a time."""
    frames = [
        {text.plain(key): own for key, own in each.items()} if isinstance(each, dict) else {"pose": each}
        for each in entries
    ]
    found, numbers = Sightings(), range(len(frames))
    if key := next((key for key in ("frame", "frameindex", "frameid", "framenumber") if key in frames[0]), None):
        numbers = [int(each[key]) for each in frames]
    if key := next((key for key in ("timestampms", "timems", "timestamp", "time") if key in frames[0]), None):
        times = np.array([each[key] for each in frames], float)
        if (steps := np.diff(times)).any() and (steps >= 0).all() and np.isfinite(times).all():
            clock = from_times(times / (1000 if key.endswith("ms") or np.median(steps) > 1 else 1))
            numbers, found.rate = clock.frames.tolist(), clock.rate
    for number, frame in zip(numbers, frames, strict=True):
        people = next((frame[key] for key in _LANDMARKS if frame.get(key)), [])
        people = people.get("landmark", people) if isinstance(people, dict) else people
        if isinstance(people, dict):
            found.names, people = list(people), list(people.values())
        elif people and isinstance(people[0], dict) and "name" in people[0]:
            found.names = [str(point["name"]) for point in people]
        for person in [people] if people and isinstance(people[0], dict) else people:
            points = [(each["x"], each["y"], each.get("visibility", each.get("score", 1))) for each in person]
            found.frames.setdefault(number, []).append(_points(points))
        found.frames.setdefault(number, [])
    return found
