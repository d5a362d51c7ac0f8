"""The name that `evaluate` had in release 0.1.0, whose manual used `measure.lifting.film`."""
