"""Reading and writing takes. The extension picks the format."""

from pathlib import Path

from ..capture.calibration import drop_calibration
from ..capture.markers import as_markers, joints_as_markers, marker_names
from ..errors import LoomError, blaming
from ..motion.clip import Clip, check_rate
from .files import PathLike, is_hidden_twin, write_bytes
from .table import BLENDER_SUFFIXES, FORMATS, readable, writable

_IN_BLENDER = "Run the same command as `blender --command motionloom ...`, with the extension installed."


def read(
    path: PathLike, fps: float | None = None, *, skeleton: PathLike | None = None, keep_calibration: bool = False
) -> Clip:
    """Read a take in any of the table's formats.

    `fps` overrides the file's rate. `skeleton` names an AMC take's ASF file where it cannot be found by name.
    A leading calibration pose is dropped, with a notice, unless `keep_calibration` is set.
    """
    return only_take(read_all(path, fps, skeleton=skeleton, keep_calibration=keep_calibration), path)


def only_take(clips: list[Clip], path: PathLike) -> Clip:
    if len(clips) > 1:
        names = ", ".join(clip.name for clip in clips[:12])
        raise LoomError(f"{path}: it has {len(clips)} actions, and one is needed. Choose with --action: {names}.")
    return clips[0]


def read_all(
    path: PathLike, fps: float | None = None, *, skeleton: PathLike | None = None, keep_calibration: bool = False
) -> list[Clip]:
    """As `read`, with a clip for each action of a file that has several."""
    path = Path(path)
    with blaming(path):
        if is_hidden_twin(path):
            raise LoomError(f"macOS keeps a file's attributes in this, and no motion. Give {path.name[2:]}.")
        if fps is not None:
            check_rate(fps)
        if (kind := FORMATS.get(path.suffix.lower())) is None:
            raise LoomError(_why_unreadable(path))
        beside = [None if skeleton is None else Path(skeleton)] if kind.skeleton_file else []
        found = kind.function(kind.reader)(path, fps, *beside)
    return [clip if keep_calibration else drop_calibration(clip) for clip in (found if kind.several else [found])]


def _why_unreadable(path: Path) -> str:
    if path.suffix.lower() in BLENDER_SUFFIXES:
        return f"FBX and glTF are read through Blender. {_IN_BLENDER}"
    if path.suffix.lower() == ".asf":
        return "an ASF file is a skeleton with no motion. Give its AMC take instead."
    if path.is_dir():
        return "this is a folder. Name the takes inside it."
    return f"this is not a kind of take that can be read. Give a {readable()} file."


def _is_writable(path: PathLike) -> bool:
    kind = FORMATS.get(Path(path).suffix.lower())
    return bool(kind and kind.encoder)


def check_writable(path: PathLike) -> None:
    """Refuse an output name before the work that would fill it is done."""
    if not _is_writable(path):
        if (suffix := Path(path).suffix.lower()) in BLENDER_SUFFIXES and suffix not in FORMATS:
            raise LoomError(f"{path}: FBX and glTF are written through Blender. {_IN_BLENDER}")
        raise LoomError(f"{path}: takes are written as {writable()} files. End the name in .bvh, for example.")


def suffix_for(take: Path) -> str:
    """The format in which to write more of a take: its own, where that can be written."""
    return take.suffix.lower() if _is_writable(take) else ".bvh"


def write(clip: Clip, path: PathLike) -> None:
    """Write a take, all or nothing. In a marker format, a skeleton's joints become markers."""
    check_writable(path)
    kind = FORMATS[Path(path).suffix.lower()]
    with blaming(path):
        if kind.holds == "channels" and not clip.channel_names:
            raise LoomError("this format holds named channels, and this clip has none. End the name in .bvh.")
        if kind.holds == "markers":
            clip = as_markers(clip)
            clip = joints_as_markers(clip) if clip.skeleton else clip
            if not marker_names(clip):
                raise LoomError("this clip has no markers and no skeleton. End the name in .csv.")
        write_bytes(Path(path), kind.function(kind.encoder or "")(clip, *[Path(path)] * kind.several))
