import numpy as np

import vvwidgets as vv
from vvwidgets.core.techniques import TECHNIQUES

PURPOSES = ["mean equality", "goodness-of-fit"]


def counts(selection):
    return [n for _, n in selection.steps]


def test_the_railway_cases_methods():
    answers = {"source_code": False, "only_real_data": True}
    operational = vv.select_methods(**answers, purpose="operational validation")
    assert counts(operational) == [75, 42, 9, 7]
    assert operational.names == [
        "Face Validation",
        "Field Testing",
        "Graphical Comparisons",
        "Predictive Validation",
        "Real-Time Input Testing",
        "Turing Test",
        "Visualization/Animation",
    ]
    assert len(vv.select_methods(**answers, purpose="conceptual model validation")) == 1


def test_the_railway_cases_techniques_by_answers_and_by_data():
    answered = vv.select_techniques(datasets=2, variables=1, purpose=PURPOSES, sample_size="large")
    assert counts(answered) == [18, 16, 12, 8, 7]
    assert (
        vv.select_techniques(np.arange(500.0), np.arange(400.0), purpose=PURPOSES).names
        == answered.names
    )
    assert vv.select_techniques(list("abab"), list("abba")).names == [
        "Chi-squared Test",
        "Mann-Whitney-Wilcoxon Test",
    ]


def test_having_code_and_data_removes_nothing_and_puts_real_data_first():
    table = vv.select_methods(source_code=True, real_data=True).to_frame()
    assert len(table) == 75
    assert table["needs_real_data"].is_monotonic_decreasing
    assert set(table["class"]) == {"informal", "static", "dynamic", "formal"}
    assert set(table["panel"]) - {""} <= set(vv.__all__)
    assert list(vv.select_techniques().to_frame()["key"]) == list(TECHNIQUES)
