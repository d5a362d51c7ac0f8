"""Packages whose names are imported when first used, so that `--help` and enabling the add-on stay quick."""

import ast
import sys
from collections.abc import Callable, Collection
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any


def on_first_use(package: str) -> Callable[[str], Any]:
    """A package's `__getattr__`. The names are those that it imports under `if TYPE_CHECKING`, so each stands once."""

    @cache
    def homes() -> dict[str, str]:
        source = ast.parse(Path(str(sys.modules[package].__file__)).read_text("utf-8"))
        lines = [line for block in source.body if isinstance(block, ast.If) for line in block.body]
        imports = [line for line in lines if isinstance(line, ast.ImportFrom)]
        return {alias.name: "." * line.level + (line.module or "") for line in imports for alias in line.names}

    def find(name: str) -> Any:
        if name not in homes():
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(homes()[name], package), name)

    return find


def keep_names(package: str, names: Collection[str]) -> None:
    """Importing a folder binds its name in its package, which would hide the public function `retarget`."""

    class Package(ModuleType):
        def __setattr__(self, name: str, value: Any) -> None:
            if not (name in names and isinstance(value, ModuleType)):
                super().__setattr__(name, value)

    sys.modules[package].__class__ = Package
