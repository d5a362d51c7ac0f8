"""Reading and writing takes. The extension picks the format."""

from pathlib import Path

from ..errors import LoomError, blaming
from ..motion.calibration import drop_calibration
from ..motion.clip import Clip, check_rate
from . import amc, bvh
from .files import PathLike, write_bytes


def read(
    path: PathLike, fps: float | None = None, *, skeleton: PathLike | None = None, keep_calibration: bool = False
) -> Clip:
    """Read a BVH or AMC take.

    `fps` overrides the file's rate. `skeleton` names an AMC take's ASF file where it cannot be found by name.
    A leading calibration pose is dropped, with a notice, unless `keep_calibration` is set.
    """
    path = Path(path)
    with blaming(path):
        if fps is not None:
            check_rate(fps)
        match path.suffix.lower():
            case ".bvh":
                clip = bvh.read(path, fps)
            case ".amc":
                clip = amc.read(path, fps, None if skeleton is None else Path(skeleton))
            case ".asf":
                raise LoomError("an ASF file is a skeleton with no motion. Give its AMC take instead.")
            case _ if path.is_dir():
                raise LoomError("this is a folder. Name the takes inside it.")
            case _:
                raise LoomError("this is not a kind of take that can be read. Give a .bvh or .amc file.")
    return clip if keep_calibration else drop_calibration(clip)


def check_writable(path: PathLike) -> None:
    """Refuse an output name before the work that would fill it is done."""
    if Path(path).suffix.lower() != ".bvh":
        raise LoomError(f"{path}: takes are written as BVH. End the name in .bvh.")


def write(clip: Clip, path: PathLike) -> None:
    """Write a take, all or nothing."""
    check_writable(path)
    with blaming(path):
        write_bytes(Path(path), bvh.encode(clip))
