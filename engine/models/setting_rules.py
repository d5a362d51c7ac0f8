"""How a setting is declared. One declaration gives its check, its flag and its property in Blender."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Literal

from ..errors import LoomError
from ..reporting import notice

# "main" settings are laid out by their panel, and "advanced" ones appear under it. The sidebar has no "none".
Place = Literal["main", "advanced", "none"]


@dataclass(frozen=True)
class Rule:
    kind: type
    meaning: str  # for --help, and for the tooltip where there is no `tip`
    range: tuple[float, float] | None = None
    # Each choice's label and tooltip. A new one goes last, because a .blend stores a choice by its place.
    choices: Mapping[str, tuple[str, str]] | None = None
    methods: tuple[str, ...] = ()  # the only methods that it bears on
    place: Place = "advanced"
    label: str = ""  # in Blender, where that is not its name
    tip: str = ""
    widget: Mapping[str, Any] = field(default_factory=dict)  # further arguments of its Blender property


def number(default: Any, kind: type, least: float, most: float, meaning: str, **more: Any) -> Any:
    """`more` are Rule's fields. A default of None is chosen from the data, and shows in Blender as 0."""
    return field(default=default, metadata={"rule": Rule(kind, meaning, (least, most), **more)})


def choice(default: Any, choices: Mapping[str, tuple[str, str]] | tuple[str, ...], meaning: str, **more: Any) -> Any:
    labelled = choices if isinstance(choices, Mapping) else {each: (each.capitalize(), "") for each in choices}
    return field(default=default, metadata={"rule": Rule(str, meaning, choices=labelled, **more)})


def switch(default: bool, meaning: str, **more: Any) -> Any:
    return field(default=default, metadata={"rule": Rule(bool, meaning, **more)})


def rules_of(settings: Any) -> list[tuple[str, Any, Rule]]:
    """The name, the default and the rule of each setting of a class."""
    return [(setting.name, setting.default, setting.metadata["rule"]) for setting in fields(settings)]


@dataclass(frozen=True)
class Settings:
    """Checks its values, and makes numpy's scalars plain ones."""

    def __post_init__(self) -> None:
        for name, default, rule in rules_of(self):
            value, words = getattr(self, name), name.replace("_", " ")
            if value is None and default is None:
                continue
            if rule.choices and value not in tuple(rule.choices):
                raise LoomError(f"{words} cannot be {value!r}. Choose one of {', '.join(rule.choices)}.")
            if rule.range:
                (least, most), whole = rule.range, rule.kind is int
                given: Any = value if isinstance(value, Integral if whole else Real) else math.nan
                if not least <= given <= most:
                    kind = "a whole number" if whole else "a number"
                    raise LoomError(f"{words} cannot be {value!r}. Give {kind} from {least:g} to {most:g}.")
            object.__setattr__(self, name, rule.kind(value))

    def notice_unused(self, why: str, *names: str) -> None:
        """Say which of these were given, and have no effect. `why` completes "because"."""
        given = [name for name, default, _ in rules_of(self) if name in names and getattr(self, name) != default]
        if given:
            listed, verb = ", ".join(given).replace("_", " "), "was" if len(given) == 1 else "were"
            notice(f"The setting{'s' * (len(given) > 1)} {listed} {verb} not used, because {why}.")
