"""Demonstrations on models whose truth is known."""
