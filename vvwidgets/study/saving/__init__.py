"""Data as JSON, and files that are written safely."""
