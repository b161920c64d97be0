"""One piece of evidence: what it asked, of which data, and what it established."""
