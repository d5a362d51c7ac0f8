"""Reading and writing takes. The extension picks the format."""

from pathlib import Path

from ..errors import LoomError, blaming
from ..motion.calibration import drop_calibration
from ..motion.clip import Clip, check_rate
from ..motion.markers import as_markers, joints_as_markers, marker_names
from . import amc, bvh, c3d, trc
from .files import PathLike, write_bytes

_ENCODERS = {".bvh": bvh.encode, ".trc": trc.encode, ".c3d": c3d.encode}


def read(
    path: PathLike, fps: float | None = None, *, skeleton: PathLike | None = None, keep_calibration: bool = False
) -> Clip:
    """Read a BVH, AMC, TRC or C3D take.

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
            case ".fbx" | ".glb" | ".gltf":
                raise LoomError("FBX and glTF are read through Blender. Use Import Takes there, or export it as BVH.")
            case ".asf":
                raise LoomError("an ASF file is a skeleton with no motion. Give its AMC take instead.")
            case _ if path.is_dir():
                raise LoomError("this is a folder. Name the takes inside it.")
            case _:
                raise LoomError("this is not a kind of take that can be read. Give a .bvh, .amc, .trc or .c3d file.")
    return clip if keep_calibration else drop_calibration(clip)


def check_writable(path: PathLike) -> None:
    """Refuse an output name before the work that would fill it is done."""
    if Path(path).suffix.lower() not in _ENCODERS:
        raise LoomError(f"{path}: takes are written as BVH, TRC or C3D. End the name in .bvh, .trc or .c3d.")


def suffix_for(take: Path) -> str:
    """The format in which to write more of a take: its own, where that can be written."""
    return take.suffix.lower() if take.suffix.lower() in _ENCODERS else ".bvh"


def write(clip: Clip, path: PathLike) -> None:
    """Write a take, all or nothing. In a marker format, a skeleton's joints become markers."""
    check_writable(path)
    suffix = Path(path).suffix.lower()
    with blaming(path):
        if suffix != ".bvh":
            clip = as_markers(clip)
            clip = joints_as_markers(clip) if clip.skeleton else clip
            if not marker_names(clip):
                raise LoomError("this clip has no markers and no skeleton. Use its arrays from Python.")
        write_bytes(Path(path), _ENCODERS[suffix](clip))
