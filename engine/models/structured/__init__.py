"""The structured behaviour model (Galata et al. 2001, section 4), performed from real instances."""
