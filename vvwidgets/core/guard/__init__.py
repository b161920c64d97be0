"""The guard: a cautious interval that decides what the data establish."""
