"""Whole validations of two logs: `validate`, and a `Plan` that asks it again."""
