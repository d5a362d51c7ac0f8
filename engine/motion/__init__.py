"""Skeletons, clips, and what can be found out from them."""
