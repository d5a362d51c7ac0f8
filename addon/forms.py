"""One task's settings and buttons. A button is handed the settings that its form shows, and no others."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import bpy

from . import ui
from .jobs import Job
from .translation import translated


@dataclass(frozen=True)
class _Field:
    owner: Any
    name: str
    used: bool
    text: str | None
    beside: tuple[str, Any] | None  # an operator, and its icon

    def draw(self, column: bpy.types.UILayout) -> None:
        row = column.row(align=True)
        row.active = self.used
        row.prop(self.owner, self.name, **({} if self.text is None else {"text": self.text}))  # pyright: ignore
        if self.beside:
            row.operator(self.beside[0], text="", icon=self.beside[1])

    @property
    def is_changed(self) -> bool:
        value, default = (
            getattr(self.owner, self.name),
            getattr(self.owner.bl_rna.properties[self.name], "default", None),
        )
        return self.used and value != default


class Form:
    """So that no button moves, whatever may appear or grow is drawn under the buttons, and the rest is only greyed."""

    def __init__(self, layout: Any, context: bpy.types.Context) -> None:
        self.layout: bpy.types.UILayout = layout
        self.context, self.scene = context, context.scene
        self._column: bpy.types.UILayout | None = None
        self._values: dict[str, Any] = {}
        self._advanced: list[_Field] = []
        self._hints: list[str] = []
        self._sections: list[Callable[[], None]] = []

    @property
    def column(self) -> bpy.types.UILayout:
        """Where settings go, each beside its name."""
        self._column = self._column or ui.settings_column(self.layout, None)
        return self._column

    def show(
        self,
        owner: Any,
        *names: str,
        advanced: bool = False,
        used: bool = True,
        argument: str = "",
        text: str | None = None,
        beside: tuple[str, Any] | None = None,
    ) -> None:
        """One that is not `used` is greyed. `argument` is the operator's name for it, where that is another."""
        for name in names:
            field, value = _Field(owner, name, used, text, beside), getattr(owner, name)
            if advanced:
                self._advanced.append(field)
            else:
                field.draw(self.column)
            if used:
                self._values[argument or name] = getattr(value, "name", "" if value is None else value)

    def give(self, **values: Any) -> None:
        """Arguments that follow from what is shown."""
        self._values |= values

    def button(self, operator: type[Job], icon: Any, text: str = "", missing: str = "") -> None:
        """The task's main button. It is greyed while something is `missing`, and the reason is given under it."""
        row = self.layout.row()
        row.scale_y, row.enabled = 1.5, not missing
        self.small_button(row, operator, icon, text)
        if reason := operator.obstacle(self.context) or missing:
            self._hints.insert(0, reason)
        self._column = None

    def small_button(
        self, layout: Any, operator: type[Job], icon: Any, text: str = "", depress: bool = False, **own: Any
    ) -> None:
        words = {"text": translated(text), "translate": False} if text else {}
        button = layout.operator(operator.bl_idname, icon=icon, depress=depress, **words)
        for name, value in (self._values | own).items():
            if name in button.bl_rna.properties:
                setattr(button, name, value)

    def hint(self, words: str) -> None:
        """Only the first is shown, and none while the main button is greyed."""
        self._hints.append(words)

    def later(self, draw: Callable[[], None]) -> None:
        """For a section that goes last."""
        self._sections.append(draw)

    def finish(self) -> None:
        for words in self._hints[:1]:
            ui.hint(self.layout, f"{translated(words).rstrip('.')}.", quiet=False)
        changed = sum(field.is_changed for field in self._advanced)
        if self._advanced and (
            body := ui.section(self.layout, "advanced", f"Advanced ({changed} changed)" * bool(changed))
        ):
            column = ui.settings_column(body, None)
            for field in self._advanced:
                field.draw(column)
        for draw in self._sections:
            draw()
