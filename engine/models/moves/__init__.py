"""Moves: what an animator would name, such as a squat or a twist, and the grammar of their order."""
