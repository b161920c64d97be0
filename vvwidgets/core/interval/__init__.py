"""Sargent's interval procedure."""
