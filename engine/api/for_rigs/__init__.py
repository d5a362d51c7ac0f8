"""Requests from and for rigs in a scene. A job may run any of them, and their annotations say how values travel."""
