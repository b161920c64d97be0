"""The job that a study holds: its data, its model versions and the days held back."""
