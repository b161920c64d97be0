"""Checked observations: values, samples and tables, and what tests assume of them."""
