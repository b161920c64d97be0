"""Sargent's graphical displays and reference distributions."""
