"""Recognising where a performance is, and continuing it."""
