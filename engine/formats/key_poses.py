"""Key poses as JSON, for other programs. See docs/formats.md."""

import json
from collections.abc import Iterable
from pathlib import Path

from ..arrays import Floats
from ..errors import blaming
from ..motion.clip import Clip
from ..motion.kinematics import world_points
from ..motion.rotations import continuous
from .files import write_bytes

VERSION = 1


def write_key_poses(gesture: Clip, frames: Iterable[int], density: Floats, path: Path) -> None:
    skeleton, turns = gesture.skeleton, continuous(gesture.rotations)
    keys = [
        {
            "frame": frame,
            "time": frame / gesture.fps,
            "density": float(density[frame]),
            "rotations": turns[frame].round(7).tolist(),
            "translations": gesture.translations[frame].round(7).tolist(),
            "positions": world_points(gesture[frame : frame + 1])[0, : turns.shape[1]].round(7).tolist(),
            "channels": gesture.channels[frame].round(7).tolist(),
        }
        for frame in frames
    ]
    content = {"format": "motionloom key poses", "version": VERSION, "fps": gesture.fps}
    content |= {"joints": skeleton.names if skeleton else (), "parents": skeleton.parents if skeleton else ()}
    with blaming(path):
        write_bytes(path, json.dumps(content | {"channel_names": gesture.channel_names, "keys": keys}).encode())
