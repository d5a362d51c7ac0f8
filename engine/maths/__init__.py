"""Mathematics that knows no bodies."""
