"""Reading rigs and actions, writing actions, and storing models."""
