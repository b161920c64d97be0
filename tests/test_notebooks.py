"""The course runs from top to bottom, in one kernel, as a class on Binder might run it."""

import ast
import re
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbconvert.preprocessors import ExecutePreprocessor

import vvwidgets as vv
from scripts.notebooks import NOTEBOOKS, is_progress_bar
from vvwidgets.cli import main

pytestmark = pytest.mark.slow

ANSWER_CODE = re.compile(r"```python\n(.*?)```\s*</details>", re.DOTALL)
PEAK_MEGABYTES = """
import resource, sys
usage = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(usage / (1e6 if sys.platform == "darwin" else 1e3))
"""


def exercises_of(path):
    """Return each exercise's words, and the code that checks its answer."""
    last = nbformat.read(path, 4).cells[-1].source
    exercises = re.split(r"^\*\*\d+\.\*\*", last, flags=re.MULTILINE)[1:]
    return [(words, "".join(ANSWER_CODE.findall(words))) for words in exercises]


def code_of(path):
    """Return a notebook's cells and then its answers, with no names left from the one before."""
    cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    return ["%reset -f", *cells, *(code for _, code in exercises_of(path))]


def test_the_whole_course_and_its_answers_run_in_one_kernel_within_binders_memory(tmp_path):
    sources = [source for path in NOTEBOOKS for source in code_of(path)]
    course = nbformat.v4.new_notebook(
        cells=list(map(nbformat.v4.new_code_cell, [*sources, PEAK_MEGABYTES]))
    )
    ExecutePreprocessor(store_widget_state=False).preprocess(
        course, {"metadata": {"path": tmp_path}}
    )
    assert float(course.cells[-1].outputs[0].text) < 1000
    assert "whole year" in (tmp_path / "laguardia-report.html").read_text(encoding="utf-8")
    errors = [o for cell in course.cells for o in cell.outputs if o.get("name") == "stderr"]
    assert not [error.text for error in errors if not is_progress_bar(error)]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_notebook_is_small_and_readable_without_a_kernel(path):
    written, cells = path.read_text(encoding="utf-8"), nbformat.read(path, 4).cells
    assert "This notebook teaches" in cells[0].source
    assert all(
        (path.parent / link).exists() for link in re.findall(r"\(([\w-]+\.ipynb)\)", written)
    )
    assert "image/png" in written
    assert len(written) < 100_000


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_exercise_has_an_answer_that_asserts_its_claim(path):
    exercises = exercises_of(path)
    assert len(exercises) == path.read_text(encoding="utf-8").count("<details>") >= 2
    for words, code in exercises:
        assert any(isinstance(line, ast.Assert) for line in ast.parse(code).body), words


def test_the_teacher_s_notebook_writes_tasks_that_run_and_a_key_that_agrees(tmp_path, monkeypatch):
    def run(path):
        names = {}
        for cell in nbformat.read(path, 4).cells:
            if cell.cell_type == "code" and "google.colab" not in cell.source:
                exec(cell.source, names)
        return names

    monkeypatch.chdir(tmp_path)
    run(NOTEBOOKS[0].with_name("for-teachers.ipynb"))
    key = pd.read_csv("assignments-key.csv", index_col="student").loc["s1002"]
    monkeypatch.chdir("assignments/s1002")
    assert key["fault"].iloc[0] not in Path("assignment.ipynb").read_text(encoding="utf-8")
    own = run("assignment.ipynb")
    rows = vv.validate(own["model"], own["real"], own["checks"], run="day").to_frame()
    assert rows["difference"].tolist() == pytest.approx(key["difference"].tolist())


def test_the_course_can_be_copied_without_its_answers(tmp_path):
    assert main(["demo", str(tmp_path), "--copy-only", "--no-answers"]) == 0
    copies = sorted(tmp_path.iterdir())
    assert [path.name for path in copies] == [path.name for path in NOTEBOOKS]
    for copy, original in zip(copies, NOTEBOOKS, strict=True):
        assert "<details>" not in nbformat.read(copy, 4).cells[-1].source
        assert len(exercises_of(copy)) == len(exercises_of(original))
