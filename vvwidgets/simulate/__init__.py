"""Runs users' models."""
