"""The workbench as a whole web page."""

import os
from html import escape
from pathlib import Path

import ipywidgets as widgets

from vvwidgets.data.reach import confine
from vvwidgets.examples import clinic_files
from vvwidgets.panels import controls
from vvwidgets.panels.workbench.panel import Workbench
from vvwidgets.study.drafts import drafts_folder
from vvwidgets.study.study import Study


class App(Workbench):
    """`file` is the study's file, which need not exist yet."""

    _is_shared = True

    def __init__(self, file: str = "") -> None:
        self._header = widgets.HTML()
        super().__init__(study=Study.load(file) if file and Path(file).exists() else None)
        self._keeper.file = Path(file) if file else None
        controls.set_class(self, "vv-app", True)

    def _assemble(self) -> None:
        super()._assemble()
        self.children = (self._header, *self.children)

    def _show_controls(self) -> None:
        super()._show_controls()
        title = "Validation workbench" if self._is_blank else self._bench.study.title
        self._header.value = f"<header><b>vvwidgets</b><h1>{escape(title)}</h1></header>"

    def _describe(self) -> tuple[str, str]:
        return "", ""  # No notebook is saved, so nobody would see a still picture.


def serve(file: str, folders: list[str]) -> App:
    """Keep this kernel to the folders. Typed paths count from the first."""
    os.chdir(folders[0])
    confine([*folders, *clinic_files().values()], [drafts_folder()])
    return App(file)
