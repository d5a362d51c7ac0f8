"""Feature extraction for a labeller: takes on its own skeleton, at its own rate, without place and heading."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...body.poses import in_ground_frame
from ...capture.calibration import hold_over_calibration
from ...motion.clip import Clip
from ...motion.resampling import sample
from ...reporting import Progress, no_progress
from ..adaptation import Adapter
from ..database import MotionDatabase

_FRAMES_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class LabelFeatures:
    """Each array is (frames, ...), in body sizes and seconds."""

    configurations: Floats
    velocities: Floats  # the configurations', with the turning of the body last

    def __len__(self) -> int:
        return len(self.configurations)

    def __getitem__(self, frames: slice) -> "LabelFeatures":
        return LabelFeatures(self.configurations[frames], self.velocities[frames])


def extract_features(database: MotionDatabase, clip: Clip, progress: Progress = no_progress) -> LabelFeatures:
    """A piece at a time, so that an hour needs little more memory than the take itself."""
    clip, body, stride = hold_over_calibration(clip), database.layout.body, clip.fps / database.fps
    adapter, count, parts = Adapter(database, clip), int((len(clip) - 1) / stride + 1e-6) + 1, []
    for first in range(0, count, _FRAMES_AT_ONCE):
        progress(first / count, f"Watching {clip.name}")
        times = stride * np.arange(max(first - 1, 0), min(first + _FRAMES_AT_ONCE, count))
        start = max(int(times[0]) - 1, 0)
        piece = sample(clip[start : int(times[-1]) + 3], times - start, clip.fps)
        piece = replace(adapter.to_model(piece), fps=database.fps)
        seen = in_ground_frame(body, piece) if body else None
        configurations, velocities = database.space.measure(body, piece, seen)
        turning = 0.1 * database.fps * seen[0].spins if seen else np.zeros(len(piece))
        parts.append(np.column_stack([configurations, velocities, turning])[bool(first) :].astype(np.float32))
    whole = np.concatenate(parts)
    return LabelFeatures(whole[:, : whole.shape[1] // 2], whole[:, whole.shape[1] // 2 :])
