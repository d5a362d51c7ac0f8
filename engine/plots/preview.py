"""Takes as a contact sheet or an animated GIF."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..capture.contours import is_contour
from ..errors import LoomError, blaming
from ..formats.files import write_bytes
from ..motion.clip import Clip
from ..reporting import Progress, no_progress
from .figures import STILL_SUFFIXES, check_picture_name, missing_letters_noticed, new_figure, save_figure
from .outline_figure import OutlineFigure
from .stick_figure import BOTTOM, HALF_WIDTH, TOP, StickFigure, draw, stick_figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Cast = list[StickFigure] | OutlineFigure
_COLUMNS = 12
_GIF_FPS = 20  # a GIF counts in hundredths of a second, so this rate is exact
_GIF_SECONDS = 15.0
_MOST_TAKES = 24
_CELL = np.array([2 * HALF_WIDTH, TOP - BOTTOM + 0.15])


def preview(
    clips: list[Clip],
    path: Path,
    *,
    start: float = 0.0,
    seconds: float | None = None,
    poses: int = 24,
    together: bool = False,
    progress: Progress = no_progress,
) -> None:
    """A .gif plays the takes side by side. Any other picture shows `poses` moments of each.

    Takes that are drawn `together` share one floor, as a leader and a partner do.
    """
    check_picture_name(path, (".gif", *STILL_SUFFIXES))
    if len(clips) > _MOST_TAKES:
        raise LoomError(f"{len(clips)} takes do not fit in one picture. Give up to {_MOST_TAKES}.")
    longest = max(clip.seconds for clip in clips)
    if not 0 <= start < longest or (seconds is not None and not seconds > 0) or not 1 <= poses <= 240:
        raise LoomError(
            f"there is nothing to draw there. Give a start under {longest:.1f} s, a length over 0, and 1 to 240 poses."
        )
    groups = [clips] if together else [[clip] for clip in clips]
    figures = [
        OutlineFigure(group[0]) if len(group) == 1 and is_contour(group[0]) else stick_figures(group)
        for group in groups
    ]
    names = [" + ".join(clip.name for clip in group) for group in groups]
    if path.suffix.lower() == ".gif":
        times = np.arange(start, min(start + (seconds or _GIF_SECONDS), longest), 1 / _GIF_FPS)
        picture = _animation(figures, names, times.tolist(), progress)
        with blaming(path):
            write_bytes(path, picture)
        return
    columns, rows = min(poses, _COLUMNS), -(-poses // _COLUMNS)
    sheet, axes = _canvas(columns, rows * len(groups), inches=0.75)
    for index, (group, name, cast) in enumerate(zip(groups, names, figures, strict=True)):
        last = max((len(clip) - 1) / clip.fps for clip in group)
        for pose, time in enumerate(np.linspace(min(start, last), min(start + (seconds or last), last), poses)):
            shift = _CELL * [pose % columns, -(index * rows + pose // columns)]
            _draw(axes, cast, time, shift)
            _caption(axes, f"{time:.2f} s" if pose else f"{name}  {time:.2f} s", shift, bold=not pose)
    save_figure(sheet, path)


def _animation(figures: list[Cast], names: list[str], times: list[float], progress: Progress) -> bytes:
    columns = min(len(figures), 4)
    sheet, axes = _canvas(columns, -(-len(figures) // columns), inches=1.5)
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    canvas = FigureCanvasAgg(sheet)
    frames = []
    for time in times:
        progress(len(frames) / len(times), "Drawing")
        for artist in (*axes.collections, *axes.texts):
            artist.remove()
        for index, cast in enumerate(figures):
            shift = _CELL * [index % columns, -(index // columns)]
            _draw(axes, cast, time, shift)
            _caption(axes, f"{names[index]}  {time:.1f} s", shift, bold=False)
        with missing_letters_noticed():
            canvas.draw()
        frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").quantize(32, 2))
    picture = io.BytesIO()
    frames[0].save(picture, "GIF", save_all=True, append_images=frames[1:], duration=1000 // _GIF_FPS, loop=0)
    return picture.getvalue()


def _draw(axes: "Axes", cast: Cast, time: float, shift: np.ndarray) -> None:
    if isinstance(cast, OutlineFigure):
        cast.draw(axes, time, shift)
    else:
        draw(axes, cast, time, _middle(cast, time), shift)


def _middle(cast: list[StickFigure], time: float) -> np.ndarray:
    return np.mean([each.camera_track[min(round(time * each.fps), len(each.points) - 1)] for each in cast], axis=0)


def _canvas(columns: int, rows: int, inches: float) -> tuple["Figure", "Axes"]:
    """One set of axes for all the cells: far quicker than one each. `inches` is the size of a body size."""
    width, height = _CELL * [columns, rows]
    sheet = new_figure(width * inches, height * inches, arranged=False)
    axes = sheet.add_axes((0, 0, 1, 1))
    axes.set_xlim(-HALF_WIDTH, width - HALF_WIDTH)
    axes.set_ylim(BOTTOM + _CELL[1] - height, BOTTOM + _CELL[1])
    axes.set_axis_off()
    return sheet, axes


def _caption(axes: "Axes", words: str, shift: np.ndarray, bold: bool) -> None:
    weight = "bold" if bold else "normal"
    axes.text(shift[0] - HALF_WIDTH + 0.05, shift[1] + TOP, words, fontsize=7, weight=weight, parse_math=False)
