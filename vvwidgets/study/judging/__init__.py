"""How the evidence counts, and what it adds up to."""
