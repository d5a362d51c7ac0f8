"""Following a face through a video, and turning it into appearance parameters (Bettinger and Cootes, section 3.2)."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import LoomError
from ..formats.channels import tracked_clip
from ..motion.clip import Clip
from ..reporting import Progress, no_progress
from .appearance import Appearance, Mesh, aligned
from .extra import mediapipe
from .footage import Footage, Picture

Sample = tuple[Floats, Picture]  # landmarks in the frame, and the shape-free texture
_WORST_ERROR = 0.45  # one less the correlation with the recent textures
_MEMORY = 0.9


def appearance_path(track: Path) -> Path:
    return track.with_suffix(".appearance")


def track_face(path: Path, fps: float | None, progress: Progress) -> tuple[Clip, Appearance]:
    mesh, samples = sample_face(footage := Footage(path, fps), progress)
    seen = [each for each in samples if each]
    appearance = Appearance.fit(mesh.reference, [each[0] for each in seen], [each[1] for each in seen])
    rows = [appearance.parameters(*each) if each else None for each in samples]
    return tracked_clip(rows, appearance.names, footage.fps, path.stem), appearance


def sample_face(footage: Footage, progress: Progress = no_progress) -> tuple[Mesh, list[Sample | None]]:
    """Textures are taken on the mean shape, which is known only once every frame has been fitted."""
    shapes = _follow(footage, progress)
    seen = [each for each in shapes if each is not None]
    if len(seen) < 10:
        raise LoomError("no face is seen in it for long enough. Give footage in which one fills much of the picture.")
    mesh = Mesh.around(np.mean([aligned(each, seen[0]) for each in seen[:: 1 + len(seen) // 500]], axis=0))
    pairs = zip(shapes, footage.frames(progress, "Sampling"), strict=False)
    return mesh, [None if shape is None else (shape, mesh.texture(frame, shape)) for shape, frame in pairs]


def _follow(footage: Footage, progress: Progress) -> list[Floats | None]:
    """Each fit starts from the last frame's. Where its texture is unlike the recent ones, the search starts afresh."""
    mesh, shapes, recent, failures = None, [], None, 0
    with mediapipe().face_mesh.FaceMesh() as tracker:
        for frame in footage.frames(progress):
            shapes.append(None)
            for shape in _attempts(tracker, frame):
                mesh = mesh or Mesh.around(shape)
                texture = mesh.texture(frame, shape)
                if recent is None or texture_error(texture, recent) < _WORST_ERROR:
                    recent = texture if recent is None else _MEMORY * recent + (1 - _MEMORY) * texture
                    shapes[-1] = shape
                    break
            if (failures := failures + 1 if shapes[-1] is None else 0) > footage.fps:
                recent = None  # the light or the shot has changed for good
    return shapes


def texture_error(texture: Picture, expected: Floats) -> float:
    """It is blind to brightness and contrast."""
    own, other = (each.reshape(-1, 3) - each.reshape(-1, 3).mean(0) for each in (texture, expected))
    return 1 - float((own * other).sum() / (np.linalg.norm(own) * np.linalg.norm(other) + 1e-9))


def _attempts(tracker: Any, frame: Picture) -> Iterator[Floats]:
    for afresh in (False, True):
        if afresh:
            tracker.reset()
        if not (found := tracker.process(frame).multi_face_landmarks):
            return  # having lost the face, it searches the next frame by itself
        yield (np.array([(each.x, each.y) for each in found[0].landmark]) * frame.shape[1::-1]).astype(np.float32)
