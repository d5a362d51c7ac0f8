"""Generate's settings."""

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty

from ...engine.api.settings import LONGEST_SECONDS
from ..settings import plant_feet_property, to_nla_property

OWNER_PROPERTY = "motionloom_generate"


class GenerateProperties:
    """Shared by the panel and the operator. Most are the engine's GenerateSettings."""

    seconds: FloatProperty(
        name="Seconds",
        description="How long the new action is",
        default=10,
        min=0.1,
        max=LONGEST_SECONDS,
        soft_max=600,
        step=100,
        precision=1,
        options={"SKIP_SAVE"},  # a path or a script takes its own time unless this is given
    )
    seed: IntProperty(name="Seed", description="Another number gives another performance", min=0)
    variation: FloatProperty(
        name="Variation",
        description="0 performs each movement just as it was captured; 1 is loose in pose and timing",
        default=0.5,
        min=0,
        max=1,
        subtype="FACTOR",
    )
    count: IntProperty(
        name="Count",
        description="How many different actions to make, on successive seeds. The rig gets the first",
        default=1,
        min=1,
        max=1000,
        soft_max=10,
    )
    loop: BoolProperty(name="Loop", description="End as it begins, and repeat with no seam")
    in_place: BoolProperty(
        name="In Place", description="Take out the travel over the ground, as a game's character controller needs"
    )
    to_nla: to_nla_property()
    set_range: BoolProperty(name="Set Frame Range", description="End the scene where the new action ends")
    mode: EnumProperty(
        name="Choices",
        description="How each next movement is chosen",
        items=(
            ("sample", "Varied", "Draw it by how often it followed in the takes"),
            ("likely", "Most Likely", "Always take the most usual one. This soon repeats itself"),
        ),
    )
    plant_feet: plant_feet_property()
    explore: BoolProperty(
        name="Use Everything", description="Favour the movements that have been played least so far", default=True
    )
    wander: BoolProperty(
        name="Wander", description="Let a performer who kept to one spot and facing drift away from them"
    )
    from_take_start: BoolProperty(name="Start Like a Take", description="Begin as a take begins, not anywhere")


class GenerateOptions(GenerateProperties, bpy.types.PropertyGroup):
    pass


def options_of(scene: bpy.types.Scene | None) -> GenerateOptions:
    return getattr(scene, OWNER_PROPERTY)
