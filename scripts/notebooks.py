"""Stores the notebooks' still outputs, for readers without a kernel: python -m scripts.notebooks"""

import base64
import io
import re
import tempfile
from pathlib import Path

import nbformat
from nbconvert.preprocessors import ExecutePreprocessor
from PIL import Image

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("[0-9]*.ipynb"))
WIDGET = "application/vnd.jupyter.widget-view+json"


def smaller(png):
    """Return a base64 PNG in few colours, at about a third of its size."""
    buffer = io.BytesIO()
    Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB").quantize(48).save(buffer, "png")
    return base64.b64encode(buffer.getvalue()).decode()


def is_progress_bar(output):
    """A bar shows only if the machine happens to be slow."""
    return output.get("name") == "stderr" and output.text.startswith("\r")


def refresh(path):
    notebook = nbformat.read(path, 4)
    with tempfile.TemporaryDirectory() as folder:
        runner = ExecutePreprocessor(store_widget_state=False, record_timing=False)
        runner.preprocess(notebook, {"metadata": {"path": folder}})
    notebook.metadata.pop("language_info", None)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.outputs = [
            output
            for output in cell.outputs
            if WIDGET not in output.get("data", {}) and not is_progress_bar(output)
        ]
        for data in (output.get("data", {}) for output in cell.outputs):
            if "image/png" in data:
                data["image/png"] = smaller(data["image/png"])
            if "text/html" in data:
                page = re.sub(r'(?<=base64,)[^"]+', lambda png: smaller(png[0]), data["text/html"])
                data["text/html"] = re.sub(r"vv-still-\w+", "vv-still", page)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for path in NOTEBOOKS:
        refresh(path)
