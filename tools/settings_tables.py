"""An MkDocs hook that turns `<!-- settings: LearnSettings -->` into a table, from the settings' own declarations."""

import re
from typing import Any

from motionloom.models import settings
from motionloom.models.setting_rules import Rule, rules_of


def on_page_markdown(markdown: str, **_: Any) -> str:
    return re.sub(r"<!-- settings: (\w+) -->", lambda found: _table(getattr(settings, found[1])), markdown)


def _table(kind: type) -> str:
    rows = (
        f"| `{name}` | `{default!r}` | {_values(rule)} | {rule.meaning[0].upper()}{rule.meaning[1:]}. |"
        for name, default, rule in rules_of(kind)
    )
    return "\n".join(["| Setting | Default | Values | Meaning |", "| --- | --- | --- | --- |", *rows])


def _values(rule: Rule) -> str:
    if rule.choices:
        return ", ".join(f"`{each!r}`" for each in rule.choices)
    return "{:g} to {:g}".format(*rule.range) if rule.range else "`True`, `False`"
