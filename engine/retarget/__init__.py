"""Bone maps, and putting a clip on another skeleton."""
