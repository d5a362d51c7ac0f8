"""matplotlib, which only the command line has, and writing its pictures all or nothing."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import LoomError, blaming
from ..formats.files import write_bytes
from ..reporting import notice

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STILL_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg", ".pdf")


def new_figure(width: float, height: float, dpi: int = 100, arranged: bool = True) -> "Figure":
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise LoomError(
            "pictures need matplotlib, which this Python lacks. Use a motionloom installed with pip."
        ) from None
    return Figure(figsize=(width, height), dpi=dpi, layout="constrained" if arranged else None)


def check_picture_name(path: Path, suffixes: tuple[str, ...] = STILL_SUFFIXES) -> None:
    if path.suffix.lower() not in suffixes:
        raise LoomError(f"{path}: this is no kind of picture that is drawn. End it in {', '.join(suffixes)}.")


@contextmanager
def missing_letters_noticed() -> Iterator[None]:
    """One notice, in place of matplotlib's warning for each letter that its font lacks."""
    with warnings.catch_warnings(record=True) as raised:
        warnings.filterwarnings("always", "Glyph|Matplotlib currently does not support")
        yield
    for each in raised:
        if str(each.message).startswith(("Glyph", "Matplotlib currently")):
            notice("The picture's font lacks some letters of the names, which are drawn as boxes.")
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)


def save_figure(figure: "Figure", path: Path) -> None:
    check_picture_name(path)
    picture = io.BytesIO()
    with missing_letters_noticed():
        figure.savefig(picture, format=path.suffix.lower()[1:])
    with blaming(path):
        write_bytes(path, picture.getvalue())
