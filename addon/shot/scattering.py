"""Scatter Crowd."""

from typing import Any

import bpy
from bpy.props import StringProperty

from ...engine import api
from ...engine.api.settings import CrowdSettings, GenerateSettings
from ...engine.errors import LoomError
from ..actions.writing import engine_carrier
from ..assets.meshes import ground_called, named_object
from ..assets.paths import path_points
from ..blender.refs import Additions, Ref
from ..direct.properties import script_property
from ..generate.keying import key_performances
from ..generate.properties import options_of as generate_options
from ..jobs import Steps
from ..learn.lessons import LearnsFirst
from ..learn.properties import models_of
from ..results.properties import Origin
from ..rigs import armatures
from ..rigs.bodies import space_of
from ..rigs.copies import copy_character, members_of
from ..rigs.neutral import neutral_values
from ..settings import advance_seed_property, chosen_settings, with_settings
from ..takes.properties import target_if_rig
from .properties import SetProperties

_SETTINGS = "seconds", "seed", "variation", "speed"  # those of Generate's that bear on a crowd


@with_settings(GenerateSettings, *_SETTINGS)
@with_settings(CrowdSettings)
class Scatter(LearnsFirst, SetProperties, bpy.types.Operator):
    """Put copies of the character over a mesh or along a curve, each with a performance of its own. Those who walk
    keep clear of each other and of the obstacles"""

    bl_idname = "motionloom.scatter"
    bl_label = "Scatter Crowd"
    bl_options = {"UNDO"}

    area: StringProperty(name="Area", description="The name of a mesh or a curve", options={"SKIP_SAVE"})
    script: script_property()
    advance_seed: advance_seed_property()

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return armatures.keying_obstacle(context) or cls.learning_obstacle(context)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        if not self.area:
            raise LoomError("No area is chosen. Choose a mesh or a curve for it.")
        owner, area = armatures.the_rig(context), named_object(context.scene, self.area, "MESH", "CURVE")
        rig, scene, model = Ref(owner), Ref(context.scene), models_of(context.scene).named(self.model)
        own: dict[str, Any] = {name: getattr(self, name) for name in _SETTINGS}
        own["speed"] = own["speed"] or None
        own["seconds"] = own["seconds"] if self.properties.is_property_set("seconds") else None
        settings = GenerateSettings(
            **own, fps=armatures.scene_fps(context.scene), root_motion=engine_carrier(owner, "takes")
        )
        set_, name = self.the_set(context.scene, [owner]), model.name
        asked = api.Asked(None, api.as_steps(self.script or ()), armatures.world_scale(owner), space_of(owner))
        scattered = yield from self.compute(
            api.scatter_rig,
            (0.0, 0.6),
            model=model.contents(),
            edits=model.edits(),
            settings=settings,
            crowd=chosen_settings(self, CrowdSettings),
            rig=target_if_rig(owner, self.interactive),
            asked=asked,
            set_=set_,
            mesh=ground_called(context.scene, self.area) if area.type == "MESH" and self.area != self.ground else None,
            curve=path_points(area) if area.type == "CURVE" else None,
        )
        with Additions() as additions:
            collection = additions.add(bpy.data.collections.new(f"{rig.get().name} crowd")).get()
            scene.get().collection.children.link(collection)
            members, title = members_of(rig.get()), collection.name
            neutral = neutral_values(rig.get())
            copies = [copy_character(members, neutral, matrix, collection, additions) for matrix in scattered.matrices]
            origin, first = Origin.of(self, name), int(set_.first_frame)
            yield from key_performances(
                origin, copies, scattered.performances, settings, first, additions, 0.6, copies=True
            )
        if self.advance_seed:
            generate_options(scene.get()).seed = settings.seed + len(copies)
        return f"Made {len(copies)} in the collection {title}"
