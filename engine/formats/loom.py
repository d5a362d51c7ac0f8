"""The .loom container: a zip of one versioned JSON header and plain arrays. See docs/formats.md."""

import hashlib
import io
import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import LoomError
from ..limits import LARGEST_UNPACKED_MODEL_BYTES

VERSION = 3
_FORMAT = "motionloom"
_HEADER = "header.json"
_ARRAY = "$array"


def pack(content: Any, compress: bool = True) -> bytes:
    """`content` is JSON data in which any value may be an array. The same content gives the same bytes."""
    members: dict[str, bytes] = {}

    def set_aside(array: object) -> dict[str, str]:
        if not isinstance(array, np.ndarray):
            raise TypeError(f"cannot store a {type(array).__name__}")
        name, buffer = f"arrays/{len(members)}.npy", io.BytesIO()
        np.lib.format.write_array(buffer, np.asarray(array, order="C"), allow_pickle=False)
        members[name] = buffer.getvalue()
        return {_ARRAY: name}

    plain = json.loads(json.dumps(content, default=set_aside))
    header = json.dumps({"format": _FORMAT, "version": VERSION, "digest": _digest(plain, members), "content": plain})
    packed, method = io.BytesIO(), zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in {_HEADER: header.encode(), **members}.items():
            # A bare ZipInfo carries a fixed date, where a name alone would take the clock's.
            archive.writestr(zipfile.ZipInfo(name), data, method, compresslevel=1)
    return packed.getvalue()


def unpack(data: bytes) -> Any:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_MODEL_BYTES:
                raise LoomError("it unpacks to over 4 GB, more than any model. Learn it again from fewer takes.")
            header = json.loads(words := archive.read(_HEADER))
            _check_version(header)
            members = {name: archive.read(name) for name in archive.namelist() if name.startswith("arrays/")}
        if "digest" in header and header["digest"] != _digest(header["content"], members):
            raise ValueError("changed since it was written")
        return json.loads(words, object_hook=lambda entry: _resolve(entry, members))["content"]
    except LoomError:
        raise
    except Exception as error:  # zipfile, its codecs and numpy's header parser each have errors of their own
        raise LoomError("it is damaged, or no Motion Loom model. Copy it again, or learn it anew.") from error


def has_digest(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive, archive.open(_HEADER) as header:
            return b'"digest"' in header.read(256)
    except Exception:  # noqa: BLE001 - loading it will say what is wrong
        return False


def _digest(content: Any, members: dict[str, bytes]) -> str:
    """A zip's own checksums pass whatever was changed inside and zipped again."""
    digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode())
    for name in sorted(name for name in members if name.endswith(".npy")):
        digest.update(members[name])
    return digest.hexdigest()


def _check_version(header: dict[str, Any]) -> None:
    if header["format"] != _FORMAT:
        raise ValueError("another program's archive")
    if header["version"] > VERSION:
        raise LoomError(
            f"it has format version {header['version']}, and this release reads up to {VERSION}. Update Motion Loom."
        )


def _resolve(entry: dict[str, Any], members: dict[str, bytes]) -> Any:
    if _ARRAY not in entry:
        return entry
    stream = io.BytesIO(members[entry[_ARRAY]])
    np.lib.format.read_magic(stream)
    shape, column_major, dtype = np.lib.format.read_array_header_1_0(stream)
    if column_major or dtype.kind not in "biuf":
        raise ValueError("not a plain array")
    # Reading from the bytes at hand, a false shape cannot make us allocate more than the file holds.
    array = np.frombuffer(stream.read(), dtype).reshape(shape).copy()
    if not np.isfinite(array).all():
        raise ValueError("not finite")
    return array
