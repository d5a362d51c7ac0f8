"""People's 2D tracks, from other programs' JSON or our own, and our own JSON of channels. See docs/formats.md."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..capture.tracks import POINTS, Person, Tracks, by_prominence, follow_people
from ..errors import LoomError, blaming
from ..motion.clip import Clip, check_rate
from ..reporting import notice
from . import keypoint_sources
from .clock import choose_rate
from .files import PathLike, write_bytes
from .json_files import TRACK_WIDTH, load_json
from .keypoint_layouts import in_our_order, layout_of, likeliest_picture

VERSION, FORMAT = 1, "motionloom tracks"


def is_tracks(path: Path) -> bool:
    """Whether it names people's 2D tracks, as against a take."""
    if path.is_dir() or path.suffix.lower() != ".json":
        return path.is_dir() and any(path.glob("*.[jJ][sS][oO][nN]"))
    with blaming(path):
        content = load_json(path)
    return not (isinstance(content, dict) and "channels" in content)


def read_tracks(path: PathLike, fps: float | None = None) -> Tracks:
    """Read 2D tracks from a JSON file or an OpenPose folder. `fps` overrides or states the video's rate."""
    path = Path(path)
    with blaming(path), _understood():
        if fps is not None:
            check_rate(fps)
        content = None if path.is_dir() else load_json(path)
        if isinstance(content, dict) and content.get("format") == FORMAT:
            return _own(content, fps, path.stem)
        if content is None or (isinstance(content, dict) and "people" in content):
            path = path if content is None else path.parent
            found = keypoint_sources.in_folder(path)
        else:
            found = keypoint_sources.in_file(content)
        return _follow(found, fps, path.name if path.is_dir() else path.stem)


def _follow(found: keypoint_sources.Sightings, fps: float | None, name: str) -> Tracks:
    rate, first = choose_rate(name, fps, ("", found.rate)), min(found.frames, default=0)
    first = first if first == 1 or first > limits.MOST_FRAMES else 0
    limits.check_frames(count := max(found.frames, default=0) - first + 1, TRACK_WIDTH)
    layout = layout_of([each for own in found.frames.values() for each in own], found.names)
    frames = {n - first: [in_our_order(each, layout) for each in found.frames[n]] for n in sorted(found.frames)}
    everyone, scale = np.array([each for own in frames.values() for each in own]).reshape(-1, len(POINTS), 3), (1, 1)
    if len(seen := everyone[everyone[..., 2] > 0]) and np.quantile(np.abs(seen[:, :2]), 0.9) < 2:
        scale = found.size or likeliest_picture(everyone)
        if not found.size:
            notice(
                f"{name}: its points run from 0 to 1 and it gives no picture size. By the person's build, "
                f"{scale[0]} by {scale[1]} was assumed. If that is wrong, give it a width and a height, or pixels."
            )
    people = follow_people(((n, [each * (*scale, 1) for each in own]) for n, own in frames.items()), rate)
    return by_prominence(Tracks(rate, count, tuple(people), found.size, name))


@contextmanager
def _understood() -> Iterator[None]:
    try:
        yield
    except LoomError:
        raise
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise LoomError(
            "it is damaged, or holds no tracks. Give OpenPose, AlphaPose, MMPose, COCO or MediaPipe JSON."
        ) from error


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
    check_rate(rate := fps or float(content["fps"]))
    limits.check_frames(count := max(int(content["frames"]), *(p.first + len(p.points) for p in people)), TRACK_WIDTH)
    return Tracks(rate, count, tuple(people), tuple(map(int, content["size"])), name)


def write_tracks(tracks: Tracks, path: PathLike) -> None:
    """Write tracks as a JSON file that `read_tracks` reads."""
    people = [
        {"first": p.first, "description": p.description, "points": p.points.round(2).tolist()} for p in tracks.people
    ]
    about = {"fps": tracks.fps, "frames": tracks.frames, "size": tracks.size, "points": POINTS, "people": people}
    with blaming(path):
        write_bytes(Path(path), json.dumps({"format": FORMAT, "version": VERSION} | about).encode())


def read_channels(path: Path, fps: float | None = None) -> Clip:
    """A silhouette's or a face's track, which is a take like any other."""
    with _understood():
        if not isinstance(content := load_json(path), dict) or "channels" not in content:
            raise LoomError("2D tracks of people are no take. Lift them first, with `motionloom lift`.")
        _check_version(content)
        limits.check_joints(len(names := tuple(map(str, content["channel_names"]))))
        limits.check_frames(len(values := np.array(content["channels"], float)), len(names))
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
