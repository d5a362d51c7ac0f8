"""Kept for programs that were written against release 0.1.0."""

from ..evaluate.lifting import film, key_points, score, sliding

__all__ = ["film", "key_points", "score", "sliding"]
