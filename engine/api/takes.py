"""Writing a take in any format, one that has a skeleton of its own included."""

from pathlib import Path

from ..errors import blaming
from ..formats import takes
from ..formats.files import PathLike
from ..formats.table import FORMATS
from ..formats.takes import check_writable, suffix_for
from ..motion.clip import Clip
from ..reporting import notice

__all__ = ["check_writable", "suffix_for", "write"]


def write(clip: Clip, path: PathLike) -> None:
    """Write a take, all or nothing.

    In a marker format, a skeleton's joints become markers. For SMPL, any other skeleton is retargeted first.
    """
    check_writable(path)
    kind = FORMATS[Path(path).suffix.lower()]
    if kind.target and (skeleton := kind.function(kind.target)(clip)):
        from ..motion.spaces import Y_UP_TO_Z_UP, move_roots
        from ..retarget.planning import retarget

        with blaming(f"{path}: this format has a person's skeleton of its own"):
            clip = move_roots(retarget(clip, skeleton), Y_UP_TO_Z_UP, 0 * skeleton.offsets[0])
        notice(f"{Path(path).name}: the motion was retargeted to that format's skeleton, in metres and with Z up.")
    takes.write(clip, path)
