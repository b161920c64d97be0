import numpy as np
import pytest

import vvwidgets as vv
from tests.helpers import User, run_code

MODEL, REAL = np.random.default_rng(3).normal(10, 1, (2, 60))


@pytest.fixture
def user(opened):
    return User(opened(vv.IntervalPanel(MODEL[:20], REAL[:20], lower=-0.7, upper=0.7, unit="min")))


def add(user, at):
    user.panel.add_observations(model=MODEL[at : at + 20], reference=REAL[at : at + 20])


def test_step_5_counts_the_looks_and_the_result_carries_them(user):
    user.panel.step = 5
    assert "first look" not in user.text
    add(user, 20)
    add(user, 40)
    assert "This is look 3" in user.text
    assert "about 10% of the time, not 5%" in user.text
    assert "looks=3" in user.panel.code()
    assert run_code(user.panel).outcome == user.panel.result.outcome


def test_the_explorer_counts_the_looks_once_someone_works_it(user):
    user.click("Step by step")
    user.click("Explore")
    add(user, 20)
    add(user, 40)
    assert "looks=3" in user.panel.code()


def test_undo_does_not_unsee_a_verdict(user):
    user.panel.step = 5
    add(user, 20)
    user.set("Add further observations", True)
    user.click("Undo")
    assert "This is look 2" in user.text


def test_passing_step_5_on_the_way_to_the_planned_sizes_is_no_look(user):
    user.panel.n_model = user.panel.n_reference = 40
    user.panel.step = 5
    add(user, 20)
    assert "first look" in user.text


def test_planned_looks_pay_in_advance_until_beta_is_raised(user):
    user.panel.step = 4
    user.click("Plan the looks")
    assert user.panel.beta == 0.0232
    user.panel.step = 5
    add(user, 20)
    assert "look 2 of the 3 that you planned" in user.text
    assert "looks=" not in user.panel.code()
    user.panel.beta = 0.05
    assert "looks=2" in user.panel.code()
