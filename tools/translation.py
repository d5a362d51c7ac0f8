"""Start or update a translation of the add-on, as addon/locale/LANGUAGE.json.

    python tools/with_addon.py tools/translation.py de_DE

Fill in the empty texts, and keep each field, such as {0}. A text that is left empty stays English.
"""

import ast
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy

ROOT = Path(__file__).resolve().parents[1]
_NEVER_IN_BLENDER = {"cli", "plots", "evaluate", "video"}  # of the engine's folders
_NAME = re.compile(r"[A-Z][a-z']+")


def texts() -> list[str]:
    """Whatever in the source reads as words for a user. It errs towards too many."""
    engine = (each for each in (ROOT / "engine").rglob("*.py") if each.parent.name not in _NEVER_IN_BLENDER)
    trees = (ast.parse(path.read_text("utf-8")) for path in (*(ROOT / "addon").rglob("*.py"), *engine))
    return sorted(filter(_is_words, {*_registered_texts(), *(text for tree in trees for text in _texts_in(tree))}))


def _texts_in(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.JoinedStr):
        fields = iter(range(len(node.values)))
        yield "".join(
            str(each.value) if isinstance(each, ast.Constant) else f"{{{next(fields)}}}" for each in node.values
        )
        for field in (each for each in node.values if isinstance(each, ast.FormattedValue)):
            yield from _texts_in(field.value)
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    for child in ast.iter_child_nodes(node):
        if not (isinstance(child, ast.Expr) and isinstance(child.value, ast.Constant)):  # a docstring
            yield from _texts_in(child)


def _registered_texts() -> Iterator[str]:
    """Names and tooltips as Blender has them, since many are made from docstrings and from the engine's settings."""
    operators: Any = bpy.ops.motionloom  # pyright: ignore
    kinds = [getattr(operators, name).get_rna_type() for name in dir(operators)]
    yield from (text for kind in kinds for text in (kind.name, kind.description))
    owners = (kind for base in (bpy.types.PropertyGroup, bpy.types.Menu) for kind in base.__subclasses__())
    kinds += [kind.bl_rna for kind in owners if "motionloom" in kind.__module__ and kind.is_registered]  # pyright: ignore
    for kind in kinds:
        yield kind.description
        for setting in (each for each in kind.properties if each.is_runtime):
            for each in (setting, *getattr(setting, "enum_items", ())):
                yield from (each.name, each.description)


def _is_words(text: str) -> bool:
    bare = re.sub(r"\{\d+\}", "", text)
    is_prose = " " in text and re.search(r"[A-Za-z]{2}", bare) is not None and not re.search(r"[\\|\n=]", bare)
    return is_prose or _NAME.fullmatch(text) is not None


def update(path: Path) -> None:
    """Texts that the source no longer has are dropped."""
    known = json.loads(path.read_text("utf-8")) if path.exists() else {}
    path.parent.mkdir(exist_ok=True)
    partial = path.with_suffix(".partial")
    partial.write_text(
        json.dumps({text: known.get(text, "") for text in texts()}, indent=0, ensure_ascii=False), "utf-8"
    )
    partial.replace(path)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not re.fullmatch(r"[a-z]{2,3}(_\w+)?", sys.argv[1]):
        raise SystemExit("Name one language as Blender does, such as de_DE or es.")
    update(catalogue := ROOT / "addon" / "locale" / f"{sys.argv[1]}.json")
    print(catalogue)
