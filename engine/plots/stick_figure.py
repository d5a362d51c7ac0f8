"""A take as a stick figure on a floor grid, seen through a camera that follows it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats
from ..body.body import Body, study_body
from ..capture.markers import as_body
from ..maths import curves
from ..motion.clip import Clip
from ..motion.kinematics import world_points
from ..motion.skeleton import is_marker_body

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_AZIMUTH, _ELEVATION = np.radians(30), np.radians(12)
_GRID = 0.4  # sizes between floor lines
_TRUNK, _ONE_SIDE, _OTHER_SIDE, _FLOOR = "#30343f", "#d9622b", "#2b7bba", "#d8dbe0"
HALF_WIDTH, BOTTOM, TOP = 0.85, -0.25, 1.85  # of the view, in sizes


@dataclass(frozen=True, eq=False)
class StickFigure:
    points: Floats  # (frames, points, 3) in sizes: two ground axes, then height over the floor
    bones: Floats  # (bones, 2) point indices
    colours: list[str]
    pelvis: int
    fps: float

    @cached_property
    def camera_track(self) -> Floats:
        """(frames, 2): the pelvis's place, steadied."""
        return curves.smooth(self.points[:, self.pelvis, :2], 0.3 * self.fps)


def stick_figures(clips: list[Clip]) -> list[StickFigure]:
    """All in the first clip's axes and scale, so that they can share a picture."""
    clips = [as_body(clip) for clip in clips]
    bodies = [study_body([clips[0]])]
    bodies += [study_body([clip], bodies[0].ground.up_axis) for clip in clips[1:]]
    return [_stick_figure(clip, body, bodies[0]) for clip, body in zip(clips, bodies, strict=True)]


def _stick_figure(clip: Clip, body: Body, drift_limits: Body) -> StickFigure:
    points = world_points(clip)
    places = drift_limits.ground.flatten(points)
    staged = (
        np.stack([places.real, places.imag, points @ drift_limits.ground.up - drift_limits.floor], axis=-1)
        / drift_limits.size
    )
    ends = body.skeleton.subtree(body.pelvis)[1:]
    bones = np.array([(body.skeleton.point_parents[end], end) for end in ends]).reshape(-1, 2)
    colours = [_TRUNK] * len(ends)
    if is_marker_body(body.skeleton):
        bones[:, 0] = bones[:, 1]
    if len(body.legs) >= 2:  # colour the two sides apart, or a turn cannot be read
        across = points[:, body.legs[0].hip] - points[:, body.legs[1].hip]
        sides = np.einsum("fpi,fi->p", points - points[:, [body.pelvis]], across) / (across**2).sum()
        for bone, (parent, end) in enumerate(bones):
            inherited = colours[ends.index(parent)] if parent != body.pelvis else _TRUNK
            own = _ONE_SIDE if sides[end] > 0.35 else _OTHER_SIDE if sides[end] < -0.35 else _TRUNK
            colours[bone] = own if inherited == _TRUNK else inherited
    return StickFigure(staged, bones, colours, body.pelvis, clip.fps)


def draw(axes: "Axes", figures: list[StickFigure], seconds: float, centre: Floats, shift: Floats) -> None:
    """The figures at one time, with the ground point `centre` at the picture's point `shift`."""
    from matplotlib.collections import LineCollection

    def seen(points: Floats) -> Floats:
        turned = (points[..., 0] - centre[0] + 1j * (points[..., 1] - centre[1])) * np.exp(-1j * _AZIMUTH)
        height = points[..., 2] * np.cos(_ELEVATION) - turned.real * np.sin(_ELEVATION)
        return np.stack([turned.imag, height], axis=-1) + shift

    axes.add_collection(LineCollection(list(seen(_floor_lines(centre))), colors=_FLOOR, linewidths=0.7))
    for figure in figures:
        pose = figure.points[min(round(seconds * figure.fps), len(figure.points) - 1)]
        dots = np.array([[0, 0], [0.004, 0]])  # a marker is a bone of no length, which would not be drawn
        shadow = seen(pose * [1, 1, 0])[figure.bones] + dots
        axes.add_collection(LineCollection(list(shadow), colors="#b9bdc6", linewidths=1.2))
        lines = LineCollection(list(seen(pose)[figure.bones] + dots), colors=figure.colours, linewidths=2)
        lines.set_capstyle("round")
        axes.add_collection(lines)


def _floor_lines(centre: Floats) -> Floats:
    """A disc of a grid that is fixed in the world, so that travel and foot sliding show against it."""
    radius, lines = 0.8, []
    for axis in (0, 1):
        for step in range(-3, 4):
            level = (round(centre[axis] / _GRID) + step) * _GRID
            if (half := radius**2 - (level - centre[axis]) ** 2) > 0:
                line = np.zeros((2, 3))
                line[:, axis], line[:, 1 - axis] = level, centre[1 - axis] + np.sqrt(half) * np.array([-1, 1])
                lines.append(line)
    return np.array(lines)
