"""Pixels in, tracks out. Only this package imports the `video` extra, and only inside `extra`."""
