"""Several outputs or conditions at once, after Balci."""
