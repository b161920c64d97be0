"""A result and an Axes in, a drawing out."""
