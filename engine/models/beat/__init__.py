"""Keeping time: the beat of the takes, and playing them to another."""
