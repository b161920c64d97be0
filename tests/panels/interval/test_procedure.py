"""The procedure's state, with no panel."""

import subprocess
import sys
from dataclasses import asdict

import numpy as np
import pytest
from scipy import stats

import vvwidgets as vv
from vvwidgets.panels.interval.procedure import Procedure
from vvwidgets.panels.settings import Setting

MODEL, REAL = np.random.default_rng(0).normal(5, 1, (2, 12))


def started(model=MODEL, reference=REAL, **choices):
    procedure = Procedure(lower=-1, upper=1, **choices)
    procedure.start(model, reference)
    return procedure


@pytest.mark.slow
def test_it_needs_no_widgets():
    script = "import sys, vvwidgets.panels.interval.procedure; sys.exit('traitlets' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_its_fields_are_the_traits_of_the_panel():
    traits = vv.IntervalPanel.class_traits().items()
    assert asdict(Procedure()) == {n: t.default_value for n, t in traits if isinstance(t, Setting)}


def test_the_published_case_keeps_its_further_runs_for_the_last_step():
    procedure = Procedure(step=3)
    procedure.start_published()
    assert procedure.tested().model.n < procedure.result().model.n == 25
    procedure.choose(step=5)
    assert procedure.tested().statistic == pytest.approx(-1.369, abs=5e-4)


def test_beta_moves_the_region_and_reuses_the_comparison():
    procedure = started()
    comparison = procedure.compared()
    procedure.choose(beta=0.2)
    error = np.sqrt((MODEL.var(ddof=1) + REAL.var(ddof=1)) / 12)
    assert procedure.tested().region.high == pytest.approx(stats.nct.ppf(0.2, 22, 1 / error))
    assert procedure.compared() is comparison


def test_a_change_after_the_verdict_is_reported():
    procedure = started()
    procedure.choose(beta=0.1)
    procedure.see_verdict(procedure.result())
    assert not procedure.cautions()
    procedure.choose(beta=0.3)
    assert "β from 0.1 to 0.3" in procedure.cautions()[0]


def test_pairs_are_planned_together_and_a_new_design_drops_the_plan():
    procedure = started(paired=True)
    procedure.choose(n_reference=40)
    assert (procedure.n_model, "12 of 40 pairs" in procedure.cautions()[0]) == (40, True)
    procedure.choose(paired=False)
    assert (procedure.n_model, procedure.n_reference) == (12, 12)


def test_refused_data_change_nothing_and_undo_takes_back_the_rest():
    procedure = started()
    procedure.add(model=[5.0, 6.0])
    with pytest.raises(vv.InputError):
        procedure.add(model=[np.nan])
    assert procedure.result().model.n == procedure.n_model == 14
    procedure.undo()
    assert (procedure.result().model.n, procedure.n_model, procedure.earlier) == (12, 12, [])


def test_runs_fulfil_the_plan():
    procedure = started(lambda rng: rng.normal(5), 5.0)
    procedure.choose(n_model=16)
    assert procedure.runs_wanted() == {"model": 6}
    procedure.run(procedure.runs_wanted(), False)
    assert len(set(procedure.result().model.values)) == 16


def test_sizes_found_for_a_summary_of_differences_become_the_plan():
    procedure = started(vv.Summary(n=5, mean=0, variance=4), 0, paired=True)
    found = procedure.find_sizes(0.1, "both")
    assert procedure.n_model == procedure.n_reference == found.model > 5
