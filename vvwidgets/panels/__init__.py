"""Controls and layout."""
