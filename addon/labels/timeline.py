"""Labels as bars along the foot of the timeline and the dope sheet. Nothing is added to the scene."""

import colorsys
import zlib
from typing import Any

import bpy

from ...engine.motion.labels import NO_LABEL
from .. import ui
from .properties import options_of, shown_ranges

_ROW, _FOOT, _TEXT = 15, 14, 10  # in pixels, before the interface's scale


def _lanes(entries: list[Any]) -> list[int]:
    """Ranges share a row unless they overlap, so that a short timeline shows them all."""
    ends: list[float] = []
    lanes = []
    for entry in entries:
        lanes.append(next((lane for lane, end in enumerate(ends) if end <= entry.start + 0.5), len(ends)))
        ends[lanes[-1] : lanes[-1] + 1] = [entry.end]
    return lanes


def _draw() -> None:
    context: Any = bpy.context
    if not options_of(context.scene).show or (ranges := shown_ranges(context)) is None or not ranges.entries:
        return
    import blf
    import gpu
    from gpu_extras.batch import batch_for_shader

    shader, scale = gpu.shader.from_builtin("UNIFORM_COLOR"), context.preferences.system.ui_scale
    entries = sorted(ranges.entries, key=lambda entry: entry.start)
    blf.size(0, _TEXT * scale)
    for entry, lane in zip(entries, _lanes(entries), strict=True):
        left, right = (context.region.view2d.view_to_region(x, 0, clip=False)[0] for x in (entry.start, entry.end))
        left, right, low = max(left, 0), min(right, context.region.width) - 1, (_FOOT + lane * _ROW) * scale
        if right <= left:
            continue
        hue, high = zlib.crc32(entry.label.casefold().encode()) % 360 / 360, low + (_ROW - 1) * scale
        colour = colorsys.hsv_to_rgb(hue, 0.65 * (entry.label != NO_LABEL), 0.75 if entry == ranges.active else 0.55)
        gpu.state.blend_set("ALPHA")
        shader.uniform_float("color", (*colour, 0.45 if entry.proposed else 0.95))
        corners = [(left, low), (right, low), (left, high), (right, high)]
        batch_for_shader(shader, "TRI_STRIP", {"pos": corners}).draw(shader)
        words = entry.label + "?" * entry.proposed
        if blf.dimensions(0, words)[0] < right - left - 4:
            blf.color(0, 1, 1, 1, 1)
            blf.position(0, left + 3, low + 3 * scale, 0)
            blf.draw(0, words)
    gpu.state.blend_set("NONE")


BARS = ui.Overlay(bpy.types.SpaceDopeSheetEditor, _draw, "POST_PIXEL")
