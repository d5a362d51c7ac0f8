"""Texts in the user's language, through Blender's translation system.

Blender looks up the names and tooltips of buttons itself. A message that holds a name or a number, as the engine's do,
is matched to its template, such as "{0} has no action.", which Blender then looks up.
"""

import json
import re
from pathlib import Path
from typing import Any

import bpy

CATALOGUES = Path(__file__).with_name("locale")  # one for each language, such as de_DE.json, from English to it
_FIELD = re.compile(r"\{(\d+)\}")
_TELLING = 12  # letters. A shorter template, such as "{0} seed {1}", may well fit a name
look_up = bpy.app.translations.pgettext_iface
_phrases: set[str] = set()
_templates: list[tuple[re.Pattern[str], str]] = []


def translated(text: str) -> str:
    if (own := look_up(text)) != text:
        return own or text
    for pattern, template in _templates:
        if (found := pattern.fullmatch(text)) and (own := look_up(template)) != template:
            return _filled(own or template, dict(zip(_FIELD.findall(template), found.groups(), strict=True)))
    return text


def _filled(template: str, parts: dict[str, str]) -> str:
    """A part may be a phrase of ours, but a user's name for something is never looked up in Blender's own words."""
    wordy = [pattern for pattern, each in _templates if len(_FIELD.sub("", each)) >= _TELLING]

    def part(field: re.Match[str]) -> str:
        text = parts.get(field[1], field[0])
        is_ours = " " in text and (text in _phrases or any(pattern.fullmatch(text) for pattern in wordy))
        return translated(text) if is_ours else text

    return _FIELD.sub(part, template)


def attach(folder: Path = CATALOGUES) -> None:
    catalogues = {path.stem: json.loads(path.read_text("utf-8")) for path in folder.glob("*.json")}
    contexts = bpy.app.translations.contexts.default, bpy.app.translations.contexts.operator_default  # pyright: ignore
    tables: Any = {
        language: {(context or "*", english): own for english, own in texts.items() if own for context in contexts}
        for language, texts in catalogues.items()
    }
    bpy.app.translations.register(__name__, tables)
    _phrases.update(english for texts in catalogues.values() for english, own in texts.items() if own)
    # The wordiest first, since "Made {0}" also fits "Made {0} and {1} more".
    for template in sorted(filter(_FIELD.search, _phrases), key=lambda each: (-len(_FIELD.sub("", each)), each)):
        _templates.append((re.compile("(.*?)".join(map(re.escape, _FIELD.split(template)[::2])), re.S), template))


def detach() -> None:
    bpy.app.translations.unregister(__name__)
    _phrases.clear()
    _templates.clear()
