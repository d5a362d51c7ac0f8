"""Blender's own ways: its versions, its curves, and holding on to its data."""
