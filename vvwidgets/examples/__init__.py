"""Example models and data."""
