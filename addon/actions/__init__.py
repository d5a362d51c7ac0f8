"""Actions to and from clips."""
