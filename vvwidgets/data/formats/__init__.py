"""From a file's bytes to its raw cells."""
