"""What a feature adds to Blender, and adding it and taking it away."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import bpy


@dataclass(frozen=True)
class Feature:
    classes: tuple[type, ...] = ()
    properties: dict[tuple[type, str], Any] = field(default_factory=dict)  # by the kind of data, and their name on it
    attach: Callable[[], None] = lambda: None  # anything else: handlers, menu entries and overlays
    detach: Callable[[], None] = lambda: None

    def register(self) -> None:
        for kind in self.classes:
            if issubclass(kind, bpy.types.Operator):  # a docstring's line breaks would show, and vary with the Python
                kind.bl_description = " ".join((kind.__doc__ or "").split())
            bpy.utils.register_class(kind)
        for (owner, name), definition in self.properties.items():
            setattr(owner, name, definition)
        self.attach()

    def unregister(self) -> None:
        self.detach()
        for owner, name in self.properties:
            delattr(owner, name)
        for kind in reversed(self.classes):
            bpy.utils.unregister_class(kind)
