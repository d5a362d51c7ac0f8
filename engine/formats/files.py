"""Reading and writing whole files, with the system's errors put in users' words."""

import os
from pathlib import Path

from ..errors import LoomError
from ..limits import LARGEST_FILE_BYTES

PathLike = str | os.PathLike[str]


def read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise LoomError("this is a folder. Name the files inside it.")
    try:
        if path.stat().st_size > LARGEST_FILE_BYTES:
            raise LoomError(f"it is over {LARGEST_FILE_BYTES >> 30} GB, which is the limit. Export it in parts.")
        data = path.read_bytes()
    except FileNotFoundError:
        raise LoomError("there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise LoomError(f"cannot be read ({error.strerror}). Check the file's permissions.") from None
    if not data:
        raise LoomError("the file is empty. Export or copy it again.")
    return data


def write_bytes(path: Path, data: bytes) -> None:
    """All or nothing: the file appears whole, and until then an older one stays as it was."""
    path = path.resolve()  # write through a link, not over it
    partial = path.parent / f".motionloom-{os.urandom(6).hex()}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise LoomError(f"cannot be written ({error.strerror}). Choose another name or folder.") from None
