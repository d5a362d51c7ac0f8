"""Comparing names as people do."""

import unicodedata


def folded(name: str) -> str:
    """The same for any letter case, and whether an accent is part of its letter or follows it, as on macOS."""
    return unicodedata.normalize("NFC", name.casefold())
