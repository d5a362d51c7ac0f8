"""Key poses as JSON, for other programs. See docs/formats.md."""

import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import blaming
from ..motion.clip import Clip
from ..motion.kinematics import world_points
from ..motion.rotations import continuous
from .files import write_bytes

VERSION = 2


def write_key_poses(gesture: Clip, frames: Iterable[int], density: Floats, slopes: Floats, path: Path) -> None:
    """`slopes` are each key's, a frame: of its rotations, its translations and its channels, end to end."""
    skeleton, turns = gesture.skeleton, continuous(gesture.rotations)
    joints = turns.shape[1]
    parts = np.split((slopes * gesture.fps).round(7), [4 * joints, 7 * joints], axis=1)
    keys = [
        {
            "frame": frame,
            "time": frame / gesture.fps,
            "density": float(density[frame]),
            "rotations": turns[frame].round(7).tolist(),
            "translations": gesture.translations[frame].round(7).tolist(),
            "positions": world_points(gesture[frame : frame + 1])[0, : turns.shape[1]].round(7).tolist(),
            "channels": gesture.channels[frame].round(7).tolist(),
            "rotation_slopes": parts[0][key].reshape(joints, 4).tolist(),
            "translation_slopes": parts[1][key].reshape(joints, 3).tolist(),
            "channel_slopes": parts[2][key].tolist(),
        }
        for key, frame in enumerate(frames)
    ]
    content = {"format": "motionloom key poses", "version": VERSION, "fps": gesture.fps}
    content |= {"joints": skeleton.names if skeleton else (), "parents": skeleton.parents if skeleton else ()}
    with blaming(path):
        write_bytes(path, json.dumps(content | {"channel_names": gesture.channel_names, "keys": keys}).encode())
