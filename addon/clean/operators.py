"""Clean Up."""

from typing import Any

import bpy

from ...engine import api
from ...engine.api.settings import CleanSettings
from ...engine.errors import LoomError
from ..actions import markers
from ..jobs import Steps
from ..learn.properties import model_obstacle, models_of
from ..results.reworking import Draft, Rework
from ..settings import chosen_settings, model_property
from .properties import CleanProperties

_MOST_MARKERS = 40


class Clean(Rework, CleanProperties, bpy.types.Operator):
    """Make a copy of the action with its spikes, jitter and sliding feet mended. Markers show what was changed"""

    bl_idname = "motionloom.clean"
    bl_label = "Clean Up"

    model: model_property()

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        if self.remake and (reason := model_obstacle(context)):
            raise LoomError(f"{reason}, or turn off Remake Broken Parts.")
        draft, settings = Draft.of(context), chosen_settings(self, CleanSettings)
        model = models_of(context.scene).named(self.model).contents() if self.remake or self.model else None
        _, cleaned = yield from self.rework(draft, api.clean_take, settings=settings, model=model)
        first, changes = draft.timing.frames[cleaned.first], cleaned.result.clip.changes
        keying: dict[str, Any] = {"first_frame": first} | ({"cyclic": True} if settings.loop else {})
        made = yield from self.key_copy(draft, cleaned.result, "clean", **keying)
        for change in sorted(changes, key=lambda change: change.start - change.end)[:_MOST_MARKERS]:
            markers.add_marker(made, first + change.start * draft.timing.rate, change.label)
        return f"Made {made.name}: {api.summarise_changes(changes)}"
