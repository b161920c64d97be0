"""SciPy's newer distribution objects are taken wherever a frozen one is."""

import numpy as np
import pytest
from scipy import stats

import vvwidgets as vv
from tests.helpers import run_code

NEWER = {
    "normal": (lambda: stats.Normal(mu=5, sigma=2), stats.norm(5, 2)),
    "uniform": (lambda: stats.Uniform(a=1, b=3), stats.uniform(1, 2)),
    "binomial": (lambda: stats.Binomial(n=9, p=0.3), stats.binom(9, 0.3)),
    "poisson": (lambda: stats.make_distribution(stats.poisson)(mu=3), stats.poisson(3)),
    "gamma": (lambda: 3 * stats.make_distribution(stats.gamma)(a=2) + 1, stats.gamma(2, 1, 3)),
    "half normal": (lambda: stats.truncate(stats.Normal(), lb=0), stats.halfnorm()),
    "lognormal": (lambda: stats.exp(stats.Normal(mu=1, sigma=0.5)), stats.lognorm(0.5, 0, np.e)),
}

pytestmark = pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="Needs SciPy 1.16.")


@pytest.mark.parametrize("name", NEWER)
def test_a_check_matches_the_frozen_twin_and_is_saved_in_a_study(name, tmp_path):
    build, frozen = NEWER[name]
    sampled = frozen.rvs(300, random_state=0)
    result = vv.check_input(sampled, build())
    assert result.pvalue == pytest.approx(vv.check_input(sampled, frozen).pvalue)
    study = vv.Study()
    study.add(result, element="Arrivals")
    study.save(tmp_path / "study.json")
    assert len(vv.Study.load(tmp_path / "study.json").evidence) == 1


def test_a_square_of_a_normal_is_not_taken_for_a_lognormal():
    squared, sampled = stats.Normal() ** 2, stats.chi2(1).rvs(300, random_state=0)
    found = vv.apply_technique(sampled, squared, technique="kolmogorov-smirnov")
    assert found.pvalue == pytest.approx(stats.kstest(sampled, stats.chi2(1).cdf).pvalue)


def test_a_mixture_is_checked_and_a_study_says_that_it_cannot_save_one():
    mixture = stats.Mixture([stats.Normal(mu=4, sigma=1), stats.Normal(mu=9, sigma=1)])
    result = vv.check_input(60 * mixture.sample(300, rng=0), mixture)
    assert "60" in result.slips[0]
    with pytest.raises(vv.InputError, match="cannot save Mixture"):
        vv.Study().add(result, element="Arrivals")


def test_a_factor_is_drawn_as_from_its_frozen_twin():
    runs = [
        vv.risk_analysis(lambda rng, x: x, {"x": x}, n=20, rng=0).runs
        for x in (stats.Normal(mu=5, sigma=2), stats.norm(5, 2))
    ]
    assert runs[0].equals(runs[1])


def test_a_panel_writes_code_for_one(opened):
    sampled = stats.norm(5, 2).rvs(50, random_state=0)
    panel = opened(vv.InputPanel(sampled, intended=stats.Normal(mu=5, sigma=2)))
    assert run_code(panel).pvalue == pytest.approx(panel.result.pvalue)


@pytest.mark.parametrize("sigma", [-1, [1, 2]])
def test_bad_parameters_are_refused(sigma):
    with pytest.raises(vv.InputError, match="one allowed value"):
        vv.check_input(range(20), stats.Normal(mu=0, sigma=sigma))
