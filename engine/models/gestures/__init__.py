"""Gesture primitives (Reng et al. 2005): the few poses that a gesture's repeats all pass through."""
