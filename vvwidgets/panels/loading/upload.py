"""Files from the user's computer, sent in pieces, since a server drops any message over 10 MB."""

import io
from collections.abc import Callable
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from vvwidgets.data.formats.sources import Source
from vvwidgets.panels import controls, markup
from vvwidgets.panels.compatibility import uploaded_files
from vvwidgets.panels.host import modules
from vvwidgets.panels.host.figures import is_plain
from vvwidgets.simulate.execution import describe

MOST_BYTES = 10**9
_OnFiles = Callable[[list[Source]], object]


class _DropZone(anywidget.AnyWidget):
    _esm = traitlets.Unicode(modules.joined("upload.js")).tag(sync=True)
    _css = traitlets.Unicode(modules.read("upload.css")).tag(sync=True)
    label = traitlets.Unicode().tag(sync=True)
    multiple = traitlets.Bool().tag(sync=True)
    most_bytes = traitlets.Int(MOST_BYTES).tag(sync=True)

    def __init__(self, label: str, multiple: bool, deliver: _OnFiles) -> None:
        super().__init__(label=label, multiple=multiple)
        self._deliver = deliver
        self._batch: object = None
        self._files: list[tuple[str, int, io.BytesIO]] = []
        self.on_msg(self._receive)  # type: ignore[no-untyped-call]

    def _receive(self, _widget: object, message: dict[str, Any], buffers: list[Any]) -> None:
        answer = {"batch": message["batch"], "error": ""}
        try:
            self._take(message, buffers)
        except Exception as error:
            self._files, answer["error"] = [], describe(error)
        self.send(answer)  # type: ignore[no-untyped-call]

    def _take(self, message: dict[str, Any], buffers: list[Any]) -> None:
        if message["kind"] == "start":
            self._batch = message["batch"]
            self._files = [(file["name"], file["size"], io.BytesIO()) for file in message["files"]]
            if sum(size for _, size, _ in self._files) > self.most_bytes:
                raise ValueError("These files are over the limit.")
        elif message["batch"] != self._batch:
            raise ValueError("Another upload has taken this one's place. Choose the file again.")
        elif message["kind"] == "piece":
            self._files[message["file"]][2].write(buffers[0])
        else:
            files, self._files = self._files, []
            if not files or any(content.tell() != size for _, size, content in files):
                raise ValueError("A part of the file was lost on the way. Choose it again.")
            self._deliver([Source(name, content.getvalue()) for name, _, content in files])


class Upload(controls.Column):
    """A place to drop files, or to choose them. `sources` are the latest that arrived whole."""

    def __init__(self, label: str, on_files: _OnFiles, multiple: bool = False) -> None:
        self.description, self._on_files = label, on_files
        self.sources: list[Source] = []
        if is_plain():
            button = widgets.FileUpload(description=label, multiple=multiple)
            button.observe(lambda change: self.deliver(_stock_files(change["new"])), "value")
            limit = markup.paragraph("Up to 10 MB. For a larger file, give its path.", "small")
            super().__init__(controls.Row(button, widgets.HTML(limit)))
        else:
            super().__init__(_DropZone(label, multiple, self.deliver))

    def deliver(self, sources: list[Source]) -> None:
        if sources:
            self.sources = sources
            self._on_files(sources)


def _stock_files(value: Any) -> list[Source]:
    return [Source(*file) for file in uploaded_files(value)]
