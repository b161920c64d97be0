"""Terms have their meanings at hand, and advice names controls."""

import ast
import html
import re

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import AWKWARD_LABEL, ROOT, User
from vvwidgets.core.notes import argument, option
from vvwidgets.panels import glossary, markup
from vvwidgets.panels.loading import picker_side
from vvwidgets.panels.wordings import error_for_panel, for_panel


def test_every_entry_of_the_glossary_is_read():
    page = (ROOT / "vvwidgets" / "panels" / "glossary.md").read_text(encoding="utf-8")
    assert len(glossary.TERMS) == page.count("\n- ")
    assert [term for term in glossary.TERMS if "<!--" in term.meaning] == []


def test_a_guide_marks_the_first_use_of_whole_terms_and_keeps_its_text():
    said = f"Warm-up, warm-up, abnormal, wait_variance & β {AWKWARD_LABEL}"
    marked = markup.guide(said)
    assert re.findall(r">([^<]*)</dfn>", marked) == ["Warm-up", "β"]
    assert html.unescape(re.sub(r"<[^>]+>", "", marked)) == said


def test_the_list_of_terms_follows_the_step_and_reads_the_chart():
    user = User(vv.OutputPanel())
    assert "<dt>" not in user.html
    user.set("Explain the terms", True)
    assert "<dt>MSER-5</dt>" in user.html
    user.click("Next")
    assert "<dt>Autocorrelation</dt>" in user.html
    user.set("Explain the terms", False)
    assert "<dt>" not in user.html


def test_a_label_that_looks_like_a_term_is_not_marked():
    table = pd.DataFrame({"coverage <b>": np.arange(20.0)})
    user = User(vv.BehaviorPanel(table, table + 1))
    user.set("Explain the terms", True)
    assert "coverage &lt;b&gt;" in user.html
    assert "coverage</dfn>" not in user.html


def test_advice_in_a_panel_names_the_control():
    user = User(vv.AccuracyPanel())
    user.set("Intervals for", "Ratios of variances")
    assert "Bootstrap, under “Intervals by”" in user.text
    assert "method=" not in user.text
    user.set("Intervals by", "Bootstrap")
    assert 'method="bootstrap"' in user.panel.code()


def test_no_plain_message_of_the_statistics_names_a_python_argument():
    """Only a note can be put as a control, so such advice must be one."""
    plain = []
    for path in (ROOT / "vvwidgets" / "core").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        allowed = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if getattr(getattr(node, "func", None), "id", "") in ("Note", "for_python"):
                allowed |= set(ast.walk(node))
        plain += [
            node.value
            for node in nodes
            if isinstance(node, ast.Constant) and node not in allowed
            if re.search(r"nan_policy=|equal_var=|method=|pd\.to_datetime", str(node.value))
        ]
    assert plain == []


@pytest.mark.parametrize(
    ("name", "step", "control", "typed", "said"),
    [
        ("OutputPanel", 0, "Delete first, exact value", "-1", "“Delete first” (-1) must"),
        ("TuringPanel", None, "Cards", "500", "“Cards” (500) must"),
        ("AccuracyPanel", 2, "Pairs, exact value", "0", "“Pairs” (0) must"),
        ("IntervalPanel", 3, "β, exact value", "5", "“β” (5) must"),
        ("IntervalPanel", 0, "L, lowest acceptable D", "2", "L (2) must be below U (0.75)"),
        ("SensitivityPanel", 0, "Low", "-1", "Replication 0 "),
    ],
)
def test_an_error_names_the_control_and_no_python(name, step, control, typed, said, opened):
    user = User(opened(getattr(vv, name)()))
    if user.panel.has_trait("step"):
        user.panel.step = step or 0
    user.set(control, typed)
    assert f"<span>{said}" in user.error
    assert ".runs" not in user.error


def test_an_error_about_the_data_is_a_whole_sentence_and_keeps_a_users_name():
    ours = vv.InputError(argument("model") + " has 1 observation.")
    assert str(ours) == "model has 1 observation."
    assert error_for_panel(ours, {}) == "The model has 1 observation."
    theirs = 'size (3) has no column Pass nan_policy="omit".'
    assert error_for_panel(vv.InputError(theirs), {"size": "Size"}) == theirs


def test_every_reading_option_that_advice_names_is_a_control():
    labels = {label for label, _ in (picker_side._CHOICES | picker_side._TYPED).values()}
    source = "".join(p.read_text(encoding="utf-8") for p in (ROOT / "vvwidgets").rglob("*.py"))
    names = set(re.findall(r'\boption\("(\w+)"\) *[+\n)]', source)) - {"sheet"}
    assert len(names) > 8
    for name in names:
        named = re.findall("“(.+)”", for_panel(option(name)))[0]
        assert any(label.startswith(named) for label in labels), name


def test_the_terms_can_be_explained_before_the_reveal_but_the_answers_not_exported(opened):
    user = User(opened(vv.TuringPanel()))
    shown = [getattr(part, "description", "") for part in user.visible()]
    user.set("Explain the terms", True)
    assert "<dt>Turing test</dt>" in user.html
    assert "Export…" not in shown


def test_each_page_of_methods_explains_its_terms(opened):
    user = User(opened(vv.MethodPanel()))
    for step in range(4):
        user.panel.step = step
        user.set("Explain the terms", True)
        assert "<dt>" in user.html


def test_a_doubt_about_one_output_of_one_side_names_both_in_plain_order():
    model, system = vv.examples.airport.validation_days()
    outputs = ["mean_delay", "late_percent"]
    found = vv.apply_technique(model, system, technique="manova", outputs=outputs)
    assert found.warnings[0].startswith("The observations of mean_delay in the model are")
