"""Every headline, in print and in a panel, is that of the result's outcome."""

import numpy as np
import pandas as pd
import pytest

import vvwidgets as vv
from tests.helpers import User
from tests.panels.test_every_panel import NAMES, pages
from vvwidgets.core.answers import LABELS
from vvwidgets.core.results import grade_of, sentence_of

RANGES = [(-3, 3), (-0.8, 0.8), (-0.3, 0.3), (0, 3), (2, 3), (-9, -1), (-np.inf, 0.9)]
RNG = np.random.default_rng(3)
MODEL, REAL = (
    pd.DataFrame({"x": RNG.gamma(9, 0.4, n) + shift, "site": ["a", "b"] * (n // 2)})
    for n, shift in ((40, 0.4), (16, 0))
)


def interval(lower, upper):
    return vv.interval_test(MODEL["x"], REAL["x"], lower=lower, upper=upper)


def card(lower, upper):
    return vv.validate(MODEL, REAL, [vv.Check("x", "x", lower=lower, upper=upper)])


def accuracy(lower, upper):
    return vv.range_of_accuracy(MODEL[["x"]], REAL[["x"]], lower=lower, upper=upper)


def domain(lower, upper):
    return vv.validity_domain(MODEL, REAL, condition="site", lower=lower, upper=upper)


def conclusion(lower, upper):
    (study := vv.Study(threshold=0)).add(card(lower, upper))
    return study.conclusion


def labels_in(said):
    return {outcome for outcome, label in LABELS.items() if f"{label}:" in said}


@pytest.mark.parametrize("judge", [interval, card, accuracy, domain, conclusion])
def test_a_printed_result_opens_with_its_outcome(judge):
    results = [judge(*limits) for limits in RANGES]
    assert {result.outcome for result in results} == set(LABELS)
    for result in results:
        assert str(result).startswith(LABELS[result.outcome])
        assert labels_in(str(result)) == labels_in(result._repr_html_()) == {result.outcome}


@pytest.mark.parametrize("panel_of", [vv.IntervalPanel, vv.AccuracyPanel])
def test_a_panel_s_headline_follows_its_range(panel_of):
    for lower, upper in RANGES[::2]:
        panel = panel_of(MODEL[["x"]], REAL[["x"]], lower=lower, upper=upper)
        assert labels_in(User(panel).text) == {panel.result.outcome}
        panel.close()


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_no_page_of_any_panel_shows_another_answer(name):
    panel = getattr(vv, name)()
    for _ in pages(panel):
        shown, grade = labels_in(User(panel).text), grade_of(panel.result)
        assert shown <= {getattr(panel.result, "outcome", grade)}
        assert not sentence_of(panel.result).startswith(("Valid", "Invalid"))
    panel.close()
