"""Pictures of a scorecard, and of the data behind its rows."""
