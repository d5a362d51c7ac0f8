"""Directing a performance. Paths, scripts, pinned ends and a guiding body are all costs in one search."""
