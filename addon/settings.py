"""Settings that several features have, so that each reads the same everywhere."""

from bpy.props import BoolProperty, StringProperty


def model_property(kind: str = "model") -> object:
    return StringProperty(name="Model", description=f"A {kind}'s name, if not the selected one", options={"SKIP_SAVE"})


def plant_feet_property() -> object:
    return BoolProperty(name="Plant Feet", description="Hold the feet still while they are on the floor", default=True)


def to_nla_property() -> object:
    about = "Put the result on a new NLA track, above the rig's present action, which moves to a track of its own"
    return BoolProperty(name="NLA Track", description=about)


def advance_seed_property() -> object:
    about = "Leave the panel on the next unused seed"
    return BoolProperty(name="Advance Seed", description=about, options={"HIDDEN", "SKIP_SAVE"})
