"""The engine's settings as Blender's properties, and the properties that several features have."""

from collections.abc import Callable
from typing import Any, TypeVar

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ..engine.api.settings import Rule, rules_of

Owner = TypeVar("Owner", bound=type)
Chosen = TypeVar("Chosen")
_LARGEST_INT = 2**31 - 1
# Blender gives an operator the settings of its last run. One that a button does not show must be at its default.
NOT_REMEMBERED: Any = {"SKIP_SAVE"}


def with_settings(settings: type, *names: str) -> Callable[[Owner], Owner]:
    """Give a class a property for each setting that the sidebar has, or else for those named."""

    def add(owner: Owner) -> Owner:
        rules = (each for each in rules_of(settings) if (each[0] in names if names else each[2].place != "none"))
        owner.__annotations__ = {each[0]: _property(*each) for each in rules} | owner.__annotations__
        return owner

    return add


def chosen_settings(owner: Any, settings: Callable[..., Chosen], only: list[str] | None = None, **own: Any) -> Chosen:
    """The settings that `owner`'s properties hold, or `only` some. `own` are those that the caller decides."""
    shown = ((name, default) for name, default, rule in rules_of(settings) if rule.place != "none")
    shown = (each for each in shown if only is None or each[0] in only)
    values = {
        name: (getattr(owner, name) or None) if default is None else getattr(owner, name) for name, default in shown
    }
    return settings(**values | own)


def advanced_names(settings: type, method: str = "") -> list[str]:
    rules = (each for each in rules_of(settings) if each[2].place == "advanced")
    return [name for name, _, rule in rules if not rule.methods or method in rule.methods]


def _property(name: str, default: Any, rule: Rule) -> object:
    tip = rule.tip or rule.meaning[0].upper() + rule.meaning[1:]
    given: dict[str, Any] = {
        "name": rule.label or name.replace("_", " ").title(),
        "description": tip,
        "default": default,
        "options": NOT_REMEMBERED,
    }
    if rule.choices:
        given["items"] = [(value, *words) for value, words in rule.choices.items()]
    if rule.range:
        given |= {"min": rule.range[0], "max": min(rule.range[1], _LARGEST_INT)}
        if default is None and "default" not in rule.widget:
            given |= {"default": 0, "min": 0, "description": f"{tip}. 0 chooses it from the takes"}
    kinds: dict[type, Any] = {bool: BoolProperty, int: IntProperty, float: FloatProperty, str: EnumProperty}
    return kinds[rule.kind](**given | dict(rule.widget))


def model_property(kind: str = "model") -> object:
    return StringProperty(name="Model", description=f"A {kind}'s name, if not the selected one", options={"SKIP_SAVE"})


def to_nla_property() -> object:
    about = "Put the result on a new NLA track, above the rig's present action, which moves to a track of its own"
    return BoolProperty(name="NLA Track", description=about, options=NOT_REMEMBERED)


def count_property() -> object:
    about = "How many different actions to make, on successive seeds. The rig gets the first"
    return IntProperty(name="Count", description=about, default=1, min=1, max=1000, soft_max=10, options=NOT_REMEMBERED)


def advance_seed_property() -> object:
    about = "Leave the panel on the next unused seed"
    return BoolProperty(name="Advance Seed", description=about, options={"HIDDEN", "SKIP_SAVE"})
