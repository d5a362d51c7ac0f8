"""A silhouette, for `preview` to draw where it would draw a stick figure."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..arrays import Floats
from ..capture.contours import controls_of, outline
from ..motion.clip import Clip
from .stick_figure import BOTTOM, TOP

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class OutlineFigure:
    clip: Clip

    def draw(self, axes: "Axes", time: float, shift: Floats) -> None:
        from matplotlib.collections import PolyCollection

        frame = min(round(time * self.clip.fps), len(self.clip) - 1)
        line = outline(controls_of(self.clip[frame : frame + 1])[0]) * 0.65 * (TOP - BOTTOM)
        axes.add_collection(PolyCollection([line + shift + [0, (TOP + BOTTOM) / 2]], facecolors="0.2"))
