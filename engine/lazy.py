"""Packages whose names are imported when first used, so that `--help` and enabling the add-on stay quick."""

import sys
from collections.abc import Callable, Collection, Iterable
from importlib import import_module
from types import ModuleType
from typing import Any


def on_first_use(package: str, names: Collection[str], homes: Iterable[str]) -> Callable[[str], Any]:
    """A package's `__getattr__`, which looks for a name in each of its modules `homes` in turn."""

    def find(name: str) -> Any:
        for home in homes if name in names else ():
            if hasattr(module := import_module(f".{home}", package), name):
                return getattr(module, name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find


def keep_names(package: str, names: Collection[str]) -> None:
    """Importing a folder binds its name in its package, which would hide the public function `retarget`."""

    class Package(ModuleType):
        def __setattr__(self, name: str, value: Any) -> None:
            if not (name in names and isinstance(value, ModuleType)):
                super().__setattr__(name, value)

    sys.modules[package].__class__ = Package
