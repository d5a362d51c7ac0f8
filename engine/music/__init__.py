"""Music as a dancer hears it: beats, bars and loudness. It knows no bodies."""
