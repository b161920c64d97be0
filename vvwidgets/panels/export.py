"""The footer that hands over a panel's code and figure."""

import base64
from html import escape

import ipywidgets as widgets
from matplotlib.figure import Figure

from vvwidgets.panels import controls, markup
from vvwidgets.plots.chart import render

_LONGEST_SHOWN = 20_000
_FIGURE_TYPES = {"png": "image/png", "svg": "image/svg+xml", "pdf": "application/pdf"}


def data_url(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def download_link(label: str, filename: str, content: bytes, media_type: str) -> str:
    return (
        f'<a download="{escape(filename)}" href="{data_url(content, media_type)}">'
        f"{escape(label)}</a>"
    )


class Export(controls.Column):
    def __init__(self) -> None:
        self._links = widgets.HTML()
        self._code = widgets.Textarea(description="Python", rows=9, _dom_classes=["vv-stacked"])
        super().__init__(self._links, controls.Row(self._code))
        self.clear()

    def show(self, code: str, figure: Figure, *other_links: str) -> None:
        links = [
            download_link(f"figure.{kind}", f"figure.{kind}", render(figure, kind), media_type)
            for kind, media_type in _FIGURE_TYPES.items()
        ]
        links.append(download_link("result.py", "result.py", code.encode(), "text/x-python"))
        links += other_links
        fits = len(code) <= _LONGEST_SHOWN
        too_long = markup.paragraph("With its data, the code is too long to show here.", "small")
        self._links.value = f"<p>Download {' · '.join(links)}</p>{'' if fits else too_long}"
        self._code.value = code if fits else ""
        controls.set_visible(self._code, fits)

    def add_line(self, html: str) -> None:
        self._links.value += html

    def clear(self) -> None:
        self._links.value = self._code.value = ""
        controls.set_visible(self._code, False)
