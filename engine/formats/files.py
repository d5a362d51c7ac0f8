"""Reading and writing whole files, with the system's errors put in users' words."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import LoomError
from ..limits import LARGEST_FILE_BYTES

PathLike = str | os.PathLike[str]
_CHUNK_BYTES = 1 << 20


def read_bytes(path: Path, most: int | None = None) -> bytes:
    """The whole file, or its first `most` bytes."""
    with opened(path) as file:
        return file.read(most or -1)


def read_chunks(path: Path) -> Iterator[bytes]:
    with opened(path) as file:
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    if path.is_dir():
        raise LoomError("this is a folder. Name the files inside it.")
    try:
        if path.stat().st_size > LARGEST_FILE_BYTES:
            raise LoomError(f"it is over {LARGEST_FILE_BYTES >> 30} GB, which is the limit. Export it in parts.")
        with path.open("rb") as file:
            if not file.peek(1):
                raise LoomError("the file is empty. Export or copy it again.")
            yield file
    except FileNotFoundError:
        raise LoomError("there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise LoomError(f"cannot be read ({error.strerror}). Check the file's permissions.") from None


def is_hidden_twin(path: Path) -> bool:
    """On other systems' disks, macOS keeps a file's attributes beside it, in one whose name starts so."""
    return path.name.startswith("._")


def put_in_place(partial: Path, path: Path) -> None:
    """A file that is replaced keeps its permissions."""
    if path.is_file():
        with suppress(OSError):  # some disks have none
            partial.chmod(path.stat().st_mode)
    partial.replace(path)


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
            put_in_place(partial, path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise LoomError(f"cannot be written ({error.strerror}). Choose another name or folder.") from None
