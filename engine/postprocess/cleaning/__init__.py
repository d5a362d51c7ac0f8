"""Mending a take with no model: spikes, jitter, and feet that slide, sink or float."""
