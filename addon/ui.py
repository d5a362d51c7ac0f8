"""What the sidebar's panels share."""

import textwrap
from collections.abc import Callable
from typing import Any

import bpy

from .translation import translated

SECTIONS_PROPERTY = "motionloom_sections"
_USUAL_WIDTH = 280  # pixels
Layout = bpy.types.UILayout | None  # as the stubs give a panel's
# Without these, a rig's settings are read-only where it is a library override, and lost when the file is opened.
ON_OVERRIDES: Any = {"LIBRARY_OVERRIDABLE"}
LIST_ON_OVERRIDES: Any = {"LIBRARY_OVERRIDABLE", "USE_INSERTION"}


class Sidebar:
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Motion Loom"


class List:
    """A mix-in for lists, which gives them a shorter way to draw a row."""

    def draw_entry(self, layout: bpy.types.UILayout, item: Any) -> None:
        raise NotImplementedError

    def draw_item(
        self,
        context: Any,
        layout: Any,
        data: Any,
        item: Any,
        icon: Any,
        active_data: Any,
        active_property: Any,
        index: Any = 0,
        flt_flag: Any = 0,
    ) -> None:
        self.draw_entry(layout, item)


def settings_column(layout: Layout, owner: Any, *names: str) -> bpy.types.UILayout:
    """These settings of `owner`, each beside its name. More can be added to the column."""
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    for name in names:
        column.prop(owner, name)
    return column


def hint(layout: Layout, words: str, width: float = 0.0, quiet: bool = True) -> None:
    """Text that is wrapped to the sidebar or to a `width` in pixels, which labels do not do themselves."""
    region, scale = bpy.context.region, bpy.context.preferences.system.ui_scale or 1
    width = width or (region.width / scale if region else _USUAL_WIDTH)
    column = layout.column(align=True)
    column.active, column.scale_y = not quiet, 0.8
    for line in textwrap.wrap(translated(words), max(12, int((width - 50) / 6.2))):
        column.label(text=line, translate=False)


def section(layout: Layout, name: str, title: str = "") -> Layout:
    """A part that folds away, or None while it is closed. `name` is its switch among the sidebar's sections."""
    sections: Any = getattr(bpy.context.window_manager, SECTIONS_PROPERTY)
    header, body = layout.panel_prop(sections, name)
    header.label(text=translated(title or sections.bl_rna.properties[name].name), translate=False)
    return body


def fixed_list(layout: Layout, kind: str, owner: Any, items: str, holder: Any, index: str, rows: int = 3) -> None:
    """It does not grow with its items, so the buttons under it stay where they are."""
    layout.template_list(kind, "", owner, items, holder, index, rows=rows, maxrows=rows)


def shortened(name: str, most: int) -> str:
    return name if len(name) <= most else name[: most - 1].rstrip() + "\N{HORIZONTAL ELLIPSIS}"


def list_with_buttons(layout: Layout, kind: str, owner: Any, rows: int = 3, **icons: Any) -> Any:
    """A list of `owner.entries`, with a button beside it for each operator that is named. More can be added."""
    row = layout.row()
    fixed_list(row, kind, owner, "entries", owner, "active_index", rows)
    buttons = row.column(align=True)
    for operator, icon in icons.items():
        buttons.operator(f"motionloom.{operator}", text="", icon=icon)
    return buttons


def facts(layout: Layout, rows: list[tuple[str, str]]) -> None:
    column = layout.column(align=True)
    for name, value in rows:
        row = column.split(factor=0.5)
        row.label(text=name)
        row.label(text=value, translate=False)


def speed_in_words(speed: float) -> str:
    """In the scene's own unit."""
    units = bpy.context.scene.unit_settings
    if units.system == "NONE":
        return f"{speed:.3g} a second"
    return bpy.utils.units.to_string(units.system, "LENGTH", speed * units.scale_length, precision=3) + "/s"


class Overlay:
    """Something drawn over the main region of one kind of editor."""

    def __init__(self, editor: Any, draw: Callable[[], None], stage: str) -> None:
        self._editor, self._draw, self._stage = editor, draw, stage
        self._handles: list[Any] = []

    def attach(self) -> None:
        self._handles.append(self._editor.draw_handler_add(self._draw, (), "WINDOW", self._stage))

    def detach(self) -> None:
        while self._handles:
            self._editor.draw_handler_remove(self._handles.pop(), "WINDOW")


def draw_lines(lines: Any, colour: tuple[float, ...], width: float) -> None:
    """For an overlay of the viewport. Each line is (points, 3) in the world."""
    import gpu
    from gpu_extras.batch import batch_for_shader

    context: Any = bpy.context
    shader = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
    shader.uniform_float("viewportSize", (context.region.width, context.region.height))
    shader.uniform_float("color", colour)
    shader.uniform_float("lineWidth", width * context.preferences.system.ui_scale)
    gpu.state.blend_set("ALPHA")
    for line in lines:
        batch_for_shader(shader, "LINE_STRIP", {"pos": line.tolist()}).draw(shader)
    gpu.state.blend_set("NONE")
