"""The whole study in one widget, and its pages."""
