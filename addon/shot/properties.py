"""The scene's ground, obstacles, target and crowd."""

from typing import Any

import bpy
from bpy.props import IntProperty, PointerProperty, StringProperty

from ...engine import api
from ...engine.api.settings import AimSettings, CrowdSettings
from ..assets.meshes import ground_called, obstacles_called
from ..rigs import armatures
from ..settings import with_settings

OWNER_PROPERTY = "motionloom_shot"
_GROUND, _OBSTACLES = "A mesh to stand on, in place of a level floor", "A collection of things to walk round"


def ground_property() -> object:
    return StringProperty(name="Ground", description=_GROUND, options={"SKIP_SAVE"})


class SetProperties:
    """For the operators. The panels fill them in."""

    ground: ground_property()
    obstacles: StringProperty(name="Obstacles", description=_OBSTACLES, options={"SKIP_SAVE"})

    def the_set(self, scene: bpy.types.Scene | None, cast: list[bpy.types.Object]) -> "api.Set":
        own = (
            {each for each in scene.objects if each.name == self.ground or armatures.rig_of(each) in cast}
            if self.obstacles
            else ()
        )
        return api.Set(ground_called(scene, self.ground), obstacles_called(self.obstacles, own), scene.frame_start)


@with_settings(AimSettings)
class AimProperties:
    """Shared by the panel and the operators."""

    frame_start: IntProperty(name="From", description="The first frame in which it is on its target", default=1)
    frame_end: IntProperty(name="To", description="The last frame in which it is on its target", default=48)


def _is_scenery(options: Any, candidate: bpy.types.Object) -> bool:
    return candidate.type == "MESH" and armatures.rig_of(candidate) is None


def _is_area(options: Any, candidate: bpy.types.Object) -> bool:
    return candidate.type == "CURVE" or _is_scenery(options, candidate)


@with_settings(CrowdSettings)
class ShotOptions(AimProperties, bpy.types.PropertyGroup):
    ground: PointerProperty(type=bpy.types.Object, poll=_is_scenery, name="Ground", description=_GROUND)
    obstacles: PointerProperty(type=bpy.types.Collection, name="Obstacles", description=_OBSTACLES)
    target: PointerProperty(type=bpy.types.Object, name="Target", description="What to look at, or to reach for")
    area: PointerProperty(
        type=bpy.types.Object,
        poll=_is_area,
        name="Area",
        description="A mesh to scatter over, or a curve to scatter along",
    )


def options_of(scene: bpy.types.Scene | None) -> Any:
    return getattr(scene, OWNER_PROPERTY)
