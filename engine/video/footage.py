"""Reading and writing video, a frame at a time. Frames are (height, width, 3) bytes of red, green and blue."""

import os
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..errors import LoomError, blaming
from ..formats.clock import Clock, choose_rate, from_times
from ..formats.files import put_in_place
from ..reporting import Progress, no_progress, notice
from .extra import opencv

Picture = np.ndarray


class Footage:
    def __init__(self, path: Path, fps: float | None = None) -> None:
        self.path, cv2 = path, opencv()
        if not path.is_file():  # which also keeps OpenCV from taking the name for an address
            raise LoomError("there is no such file. Check the name and the folder.")
        capture, times = self._open(), []
        readable, first = capture.read()
        stated, declared = round(capture.get(cv2.CAP_PROP_FPS), 3), int(capture.get(cv2.CAP_PROP_FRAME_COUNT))
        while readable and (not times or capture.grab()):
            times.append(capture.get(cv2.CAP_PROP_POS_MSEC) / 1000)
        capture.release()
        if not readable:
            raise LoomError("it is no video that can be read. Save it as an MP4 with H.264, or copy it again.")
        stated, clock = stated if 1 <= stated <= 1000 else None, Clock(np.arange(len(times)))
        if (np.diff(times) > 0).all():  # some containers keep no times
            clock = from_times(np.array(times), stated)
        # A phone in poor light takes fewer pictures. Each is shown for as long as it lasted.
        self._repeats = np.diff(clock.frames, append=clock.frames[-1] + 1)
        self.fps, self.count = choose_rate(path.name, fps, ("", clock.rate or stated)), int(self._repeats.sum())
        limits.check_frames(self.count, 1)
        self.size = first.shape[1], first.shape[0]
        if max(len(times), self.count * (stated or 0) / (clock.rate or stated or 1)) < 0.98 * declared - 2:
            notice(f"{path.name}: only {len(times)} of its {declared} frames can be read. It is cut short.")

    def _open(self) -> Any:
        cv2 = opencv()
        capture = cv2.VideoCapture(str(self.path.resolve()))
        capture.set(cv2.CAP_PROP_ORIENTATION_AUTO, 1)  # some versions ignore a phone's rotation tag unless asked
        return capture

    def frames(self, progress: Progress = no_progress, step: str = "Tracking") -> Iterator[Picture]:
        """At an even rate, whatever the video's own."""
        cv2, capture, count = opencv(), self._open(), 0
        try:
            for repeats in self._repeats.tolist():
                if not (read := capture.read())[0]:
                    break
                for _ in range(repeats):
                    progress((count := count + 1) / self.count, step)
                    yield cv2.cvtColor(read[1], cv2.COLOR_BGR2RGB)
        finally:
            capture.release()


def check_footage_name(path: Path) -> None:
    if path.suffix.lower() != ".mp4" and (path.suffix or (path.exists() and (path.is_file() or any(path.iterdir())))):
        raise LoomError(f"{path}: give a name that ends in .mp4, or a new folder for numbered pictures.")


def write_footage(frames: Iterable[Picture], fps: float, path: Path) -> None:
    """An MP4, or else a folder of numbered PNG files. All or nothing."""
    check_footage_name(path)
    cv2, partial, writer = opencv(), path.resolve().with_name(f".motionloom-{os.urandom(6).hex()}{path.suffix}"), None
    with blaming(path):
        try:
            (partial.parent if path.suffix else partial).mkdir(parents=True, exist_ok=True)
            for number, frame in enumerate(frames, 1):
                frame = cv2.cvtColor(frame, cv2.COLOR_RGB2BGR)
                if not path.suffix:
                    (partial / f"{number:05}.png").write_bytes(cv2.imencode(".png", frame)[1])
                    continue
                writer = writer or cv2.VideoWriter(
                    str(partial), cv2.VideoWriter_fourcc(*"mp4v"), fps, frame.shape[1::-1]
                )
                writer.write(frame)
            if writer:
                writer.release()
            put_in_place(partial, path)
        except OSError as error:
            raise LoomError(f"cannot be written ({error.strerror}). Choose another name or folder.") from None
        finally:
            shutil.rmtree(partial) if partial.is_dir() else partial.unlink(missing_ok=True)
