"""Finds where two logs differ, at a stated risk of a false finding."""
