"""Plans, evidence, the saved file and its exports."""
