"""Input distributions and random streams."""
