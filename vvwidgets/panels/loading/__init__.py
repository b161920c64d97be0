"""Choosing data from files."""
