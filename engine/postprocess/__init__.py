"""What makes a result fit to animate with."""
