"""Shows a chart in the page, and adds what only a browser can: dragging, hover, zoom and theme."""
