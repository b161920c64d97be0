"""The course runs from top to bottom, in one kernel, as a class on Binder might run it."""

import nbformat
import pytest
from nbconvert.preprocessors import ExecutePreprocessor

from scripts.notebooks import NOTEBOOKS

PEAK_MEGABYTES = """
import resource, sys
usage = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(usage / (1e6 if sys.platform == "darwin" else 1e3))
"""


def test_the_whole_course_runs_in_one_kernel_within_binders_memory(tmp_path):
    cells = [cell for path in NOTEBOOKS for cell in nbformat.read(path, 4).cells]
    sources = [cell.source for cell in cells if cell.cell_type == "code"]
    course = nbformat.v4.new_notebook(
        cells=list(map(nbformat.v4.new_code_cell, [*sources, PEAK_MEGABYTES]))
    )
    ExecutePreprocessor(store_widget_state=False).preprocess(
        course, {"metadata": {"path": tmp_path}}
    )
    assert float(course.cells[-1].outputs[0].text) < 1000
    assert "June and July" in (tmp_path / "laguardia-report.html").read_text(encoding="utf-8")
    assert not [o.text for cell in course.cells for o in cell.outputs if o.get("name") == "stderr"]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_notebook_is_small_and_readable_without_a_kernel(path):
    written, cells = path.read_text(encoding="utf-8"), nbformat.read(path, 4).cells
    assert "This notebook teaches" in cells[0].source
    assert "<details>" in cells[-1].source
    assert "image/png" in written
    assert len(written) < 100_000
