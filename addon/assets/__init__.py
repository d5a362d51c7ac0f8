"""What else a file holds: imported characters, samples, paths and stored models."""
