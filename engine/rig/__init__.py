"""The bones and controls of an animator's rig, as plain data."""
