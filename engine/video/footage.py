"""Reading and writing video, a frame at a time. Frames are (height, width, 3) bytes of red, green and blue."""

import os
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ..errors import LoomError, blaming
from ..reporting import Progress, no_progress
from .extra import opencv

Picture = np.ndarray


class Footage:
    def __init__(self, path: Path, fps: float | None = None) -> None:
        self.path, cv2 = path, opencv()
        if not path.is_file():  # which also keeps OpenCV from taking the name for an address
            raise LoomError("there is no such file. Check the name and the folder.")
        capture = cv2.VideoCapture(str(path.resolve()))
        readable, first = capture.read()
        rate, self.count = capture.get(cv2.CAP_PROP_FPS), max(int(capture.get(cv2.CAP_PROP_FRAME_COUNT)), 1)
        capture.release()
        if not readable:
            raise LoomError("it is no video that can be read. Save it as an MP4 with H.264, or copy it again.")
        self.fps, self.size = fps or (round(rate, 3) if 1 <= rate <= 1000 else 30.0), (first.shape[1], first.shape[0])

    def frames(self, progress: Progress = no_progress, step: str = "Tracking") -> Iterator[Picture]:
        cv2 = opencv()
        capture, count = cv2.VideoCapture(str(self.path.resolve())), 0
        try:
            while (read := capture.read())[0]:
                progress(min((count := count + 1) / self.count, 1), step)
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
            partial.replace(path)
        except OSError as error:
            raise LoomError(f"cannot be written ({error.strerror}). Choose another name or folder.") from None
        finally:
            shutil.rmtree(partial) if partial.is_dir() else partial.unlink(missing_ok=True)
