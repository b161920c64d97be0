"""The scorecard: many checks on two event logs, answered in one table."""
