"""Lifting 2D tracks to 3D (Ramanan and Forsyth 2003, section 4), refined by an annealed particle filter.

`lifter` runs the steps in order: observations, inference, sides, particles, depth, posing and grounding.
"""
