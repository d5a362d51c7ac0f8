"""The next second of motion, regressed on the last few frames."""
