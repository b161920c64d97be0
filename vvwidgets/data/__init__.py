"""Users' files and text in, clean samples out."""
