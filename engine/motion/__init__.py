"""Skeletons, clips, rotations and kinematics."""
