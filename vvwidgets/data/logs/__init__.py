"""Event logs: columns that follow from others, and a warm-up that is dropped by time."""
