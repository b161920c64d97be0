"""Experiments on a model's factors."""
