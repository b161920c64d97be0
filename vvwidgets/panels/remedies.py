from vvwidgets.panels.wordings import for_panel as in_controls

__all__ = ["in_controls"]
