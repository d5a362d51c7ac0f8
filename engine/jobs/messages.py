"""What the parent and the child say to each other. They talk through plain files, so neither can block the other."""

from pathlib import Path
from typing import Any

from ..formats import loom

REQUEST, PROGRESS, REPLY, LOG = "request", "progress", "reply", "log"


def send(path: Path, content: Any) -> None:
    """The file appears whole, so its being there says that it is ready."""
    draft = path.with_suffix(".draft")
    draft.write_bytes(loom.pack(content, compress=False))
    draft.replace(path)


def receive(path: Path) -> Any:
    data = path.read_bytes()
    path.unlink()
    return loom.unpack(data)
