"""Adds what a site needs, so that the pages can stay plain Markdown."""

import posixpath
import re
from pathlib import Path

from sphinx.application import Sphinx

import vvwidgets as vv

SECTIONS = {
    "Gallery": "docs/gallery",
    "Guides": "docs/guides",
    "Course": "docs/course",
    "Reference": "docs/reference",
    "API": "docs/api",
}
_CONTENTS = {
    "docs/gallery": r"\]\((gallery/[\w-]+)\.md\)",
    "docs/guides": r"\]\(([\w-]+)\.md\)",
    "docs/course": r"\]\(([\w./-]+)\.ipynb\)",
    "docs/reference": r"\]\(([\w./-]+)\.md\)",
}
"""The links on a section's page that lead to its own pages."""
_RECORDING = re.compile(r"!\[.*\]\(images/drag\.gif\)")
_EXPLORER = '<iframe class="explorer" src="explorer.html" title="The explorer"></iframe>'


def toctree(entries: list[str], caption: str = "") -> str:
    options = [":hidden:", *([f":caption: {caption}"] if caption else [])]
    return "\n".join(["\n```{toctree}", *options, "", *entries, "```\n"])


def add_site_parts(app: Sphinx, page: str, source: list[str]) -> None:
    if page == app.config.root_doc:
        source[0] = _RECORDING.sub(_EXPLORER, source[0])
        source[0] += toctree([f"{title} </{name}>" for title, name in SECTIONS.items()])
    elif page in _CONTENTS:
        links = re.findall(_CONTENTS[page], source[0])
        source[0] += toctree([posixpath.normpath(f"/docs/{link}") for link in links])


def write_explorer(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        model = [11.2, 12.9, 10.4, 12.1, 13.0, 11.7, 10.9, 12.4, 11.5, 12.8, 11.1, 12.2]
        real = [12.3, 11.4, 13.1, 11.9, 12.8, 10.9, 12.6, 12.0]
        panel = vv.IntervalPanel(
            model, real, lower=-1.5, upper=1.5, measure="Mean wait", unit="minutes"
        )
        panel.save_html(Path(app.outdir, "docs", "explorer.html"))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", add_site_parts)
    app.connect("build-finished", write_explorer)
    return {"parallel_read_safe": True}
