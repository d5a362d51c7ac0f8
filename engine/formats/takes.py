"""Reading and writing takes. The extension picks the format."""

from pathlib import Path

from ..errors import LoomError, blaming
from ..motion.calibration import drop_calibration
from ..motion.clip import Clip, check_rate
from ..motion.markers import as_markers, joints_as_markers, marker_names
from . import amc, bvh, c3d, channels, keypoints, trc
from .files import PathLike, write_bytes

_ENCODERS = {
    ".bvh": bvh.encode,
    ".trc": trc.encode,
    ".c3d": c3d.encode,
    ".csv": channels.encode,
    ".json": keypoints.encode_channels,
}


def read(
    path: PathLike, fps: float | None = None, *, skeleton: PathLike | None = None, keep_calibration: bool = False
) -> Clip:
    """Read a BVH, AMC, TRC, C3D or CSV take.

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
            case ".trc":
                clip = trc.read(path, fps)
            case ".c3d":
                clip = c3d.read(path, fps)
            case ".csv":
                clip = channels.read(path, fps)
            case ".json":
                clip = keypoints.read_channels(path, fps)
            case ".fbx" | ".glb" | ".gltf":
                raise LoomError("FBX and glTF are read through Blender. Use Import Takes there, or export it as BVH.")
            case ".asf":
                raise LoomError("an ASF file is a skeleton with no motion. Give its AMC take instead.")
            case _ if path.is_dir():
                raise LoomError("this is a folder. Name the takes inside it.")
            case _:
                raise LoomError(
                    "this is not a kind of take that can be read. Give a .bvh, .amc, .trc, .c3d or .csv file."
                )
    return clip if keep_calibration else drop_calibration(clip)


def check_writable(path: PathLike) -> None:
    """Refuse an output name before the work that would fill it is done."""
    if Path(path).suffix.lower() not in _ENCODERS:
        raise LoomError(f"{path}: takes are written as BVH, TRC, C3D, CSV or JSON. End the name in .bvh, for example.")


def suffix_for(take: Path) -> str:
    """The format in which to write more of a take: its own, where that can be written."""
    return take.suffix.lower() if take.suffix.lower() in _ENCODERS else ".bvh"


def write(clip: Clip, path: PathLike) -> None:
    """Write a take, all or nothing. In a marker format, a skeleton's joints become markers."""
    check_writable(path)
    suffix = Path(path).suffix.lower()
    with blaming(path):
        if suffix in (".csv", ".json") and not clip.channel_names:
            raise LoomError("CSV and JSON hold named channels, and this clip has none. End the name in .bvh.")
        if suffix in (".trc", ".c3d"):
            clip = as_markers(clip)
            clip = joints_as_markers(clip) if clip.skeleton else clip
            if not marker_names(clip):
                raise LoomError("this clip has no markers and no skeleton. End the name in .csv.")
        write_bytes(Path(path), _ENCODERS[suffix](clip))
