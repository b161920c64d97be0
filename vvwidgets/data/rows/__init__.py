"""Rows among the data that are not data."""
