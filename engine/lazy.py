"""Packages whose names are imported when first used, so that `--help` and enabling the add-on stay quick."""

from collections.abc import Callable, Collection, Iterable
from importlib import import_module
from typing import Any


def on_first_use(package: str, names: Collection[str], homes: Iterable[str]) -> Callable[[str], Any]:
    """A package's `__getattr__`, which looks for a name in each of its modules `homes` in turn."""

    def find(name: str) -> Any:
        for home in homes if name in names else ():
            if hasattr(module := import_module(f".{home}", package), name):
                return getattr(module, name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find
