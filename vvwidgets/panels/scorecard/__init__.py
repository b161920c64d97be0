"""The scorecard as a panel."""
