"""One file a format. Readers raise LoomError without the file's name; the caller adds it."""
