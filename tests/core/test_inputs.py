import numpy as np
import pytest
from scipy import stats

import vvwidgets as vv
from tests.helpers import assert_rate

TRUTHS = {
    "exponential": stats.expon(scale=3),
    "gamma": stats.gamma(2.5, scale=4),
    "weibull": vv.examples.lane(11),
    "lognormal": vv.examples.lane(9),
    "normal": stats.norm(5, 2),
    "triangular": stats.triang(0.3, 2, 6),
    "uniform": stats.uniform(2, 3),
    "poisson": stats.poisson(4),
}


@pytest.mark.long
@pytest.mark.parametrize("family", TRUTHS)
def test_p_values_are_uniform_under_the_true_family(family):
    rng = np.random.default_rng(0)
    found = [
        vv.fit_inputs(sample, families=[family], n_resamples=99, rng=rng).pvalue
        for sample in TRUTHS[family].rvs((250, 50), random_state=rng)
    ]
    assert stats.kstest(found, "uniform").pvalue > 0.005


@pytest.mark.parametrize("family", [name for name in TRUTHS if name != "exponential"])
def test_the_true_family_ranks_first(family):
    assert vv.fit_inputs(TRUTHS[family].rvs(3000, random_state=1), n_resamples=19).best == family


@pytest.mark.parametrize("family", ["gamma", "weibull", "lognormal"])
def test_estimates_match_scipys_maximum_likelihood(family):
    data = TRUTHS[family].rvs(200, random_state=2) + 2
    shape, _, scale = TRUTHS[family].dist.fit(data, floc=2)
    fitted = vv.fit_inputs(data, families=[family], location=2).distributions[family]
    assert list(fitted.kwds.values()) == pytest.approx([shape, scale, 2], rel=1e-3)


def test_families_that_cannot_apply_are_named():
    assert "Not fitted were exponential, gamma" in str(vv.fit_inputs(np.linspace(-1, 1, 20)))


@pytest.mark.parametrize(
    ("sampled", "intended", "slip"),
    [
        (stats.expon(scale=180), stats.expon(scale=3), "60 too large"),
        (stats.gamma(2, scale=0.05), stats.gamma(2, scale=3), "60 too small"),
        (stats.norm(10, 4), stats.norm(10, 2), "the variance in the place"),
        (stats.norm(10, 3), stats.norm(10, 9), "the standard deviation in the place"),
        (stats.expon(scale=1 / 3), stats.expon(scale=3), "a rate in the place"),
        (stats.poisson(1 / 4), stats.poisson(4), "a rate in the place"),
    ],
)
def test_a_planted_slip_is_named(sampled, intended, slip):
    (found,) = vv.check_input(sampled.rvs(400, random_state=3), intended).slips
    assert slip in found


@pytest.mark.slow
def test_correct_inputs_and_streams_are_flagged_at_about_the_nominal_rate():
    streams, lane = np.random.default_rng(4).random((400, 300)), vv.examples.lane(6)
    assert (
        0.015 < np.mean([vv.check_input(lane.ppf(u), lane).pvalue <= 0.05 for u in streams]) < 0.075
    )
    tests = np.array([vv.check_stream(u).to_frame()["pvalue"] for u in streams])
    for pvalues in tests.T:
        assert_rate(pvalues <= 0.2, 0.2)


def test_randu_fails_on_triples():
    states = [pow(65539, k, 2**31) / 2**31 for k in range(1, 120_001)]
    assert vv.check_stream(states).to_frame()["pvalue"].idxmin() == "Independent: triples"


def test_kleijnens_exercise():
    exercise = vv.examples.queue_exercise
    light = {"load": 0.5, "run_length": 1000, "warm_up": 100}
    assert exercise(**light, replications=30).builder_risk == pytest.approx(0.05, abs=0.04)
    assert (
        exercise(**light, replications=100).user_risk
        < 0.05
        < exercise(**light, replications=4).user_risk
    )
    assert (
        exercise(replications=50).builder_risk
        > 3 * exercise(replications=50, warm_up=1000).builder_risk
    )


@pytest.mark.slow
@pytest.mark.parametrize("decimals", [0, 1, 2])
def test_rounding_alone_does_not_fail_a_correct_input(decimals):
    truth = TRUTHS["exponential"]
    samples = truth.rvs((200, 200), random_state=5).round(decimals)
    assert np.mean([vv.check_input(sample, truth).pvalue <= 0.05 for sample in samples]) < 0.09


@pytest.mark.slow
def test_a_value_rounded_to_zero_does_not_reject_the_exponential():
    samples = TRUTHS["exponential"].rvs((200, 100), random_state=6).round(2)
    found = [vv.fit_inputs(s, families=["exponential"], n_resamples=99, rng=0) for s in samples]
    assert_rate([fit.pvalue <= 0.05 for fit in found], 0.05)


def test_parameters_are_written_finely_enough_to_copy():
    fit = vv.fit_inputs(stats.norm(1013.25, 0.05).rvs(400, random_state=0), families=["normal"])
    assert "loc=1013.24" in fit.to_frame().loc["normal", "scipy"]


@pytest.mark.parametrize("decimals", [1, 2, 15])
def test_one_zero_does_not_rule_out_the_gamma(decimals):
    data = np.append(TRUTHS["gamma"].rvs(500, random_state=1).round(decimals), 0)
    fit = vv.fit_inputs(data, n_resamples=19, rng=0)
    assert (fit.best, len(fit.values)) == ("gamma", 501)
    assert "1 of the 501 values is exactly 0" in str(fit)


@pytest.mark.parametrize("location", [0, 5])
def test_true_zeros_are_set_apart_and_their_share_is_given(location):
    rest = stats.gamma(1.5, scale=4).rvs(350, random_state=1).round(2)
    fit = vv.fit_inputs(np.append(rest, [0] * 150) + location, location=location, n_resamples=19)
    assert fit.distributions["gamma"].kwds["a"] == pytest.approx(stats.gamma.fit(rest, floc=0)[0])
    assert f"For the 350 values above {location}" in str(fit)
    assert "with probability 0.3," in str(fit)


@pytest.mark.slow
@pytest.mark.parametrize("step", [0.1, 1 / 60])
def test_zeros_from_rounding_seldom_reject_the_true_family(step):
    samples = (stats.gamma(0.8, scale=2).rvs((120, 150), random_state=2) / step).round() * step
    fits = [
        vv.fit_inputs(s, families=["gamma"], n_resamples=59, rng=k) for k, s in enumerate(samples)
    ]
    assert np.mean([fit.pvalue <= 0.05 for fit in fits]) < 0.1
    assert np.mean(["does not explain" in str(fit) for fit in fits]) < 0.03
    assert np.mean([f.distributions["gamma"].kwds["a"] for f in fits]) == pytest.approx(0.8, 0.1)


@pytest.mark.parametrize("mean", [0.3, 2])
def test_the_zeros_of_counts_are_kept(mean):
    counts = stats.poisson(mean).rvs(2000, random_state=0)
    fit = vv.fit_inputs(counts, n_resamples=19, rng=0)
    assert fit.distributions["poisson"].mean() == pytest.approx(counts.mean())
    assert fit.best == "poisson"


def test_a_broken_generator_is_told_its_fault_and_what_to_do():
    numbers = np.random.default_rng(0).random(2000)
    uneven, dependent = str(vv.check_stream(numbers**2)), str(vv.check_stream(np.sort(numbers)))
    assert "are not spread evenly" in uneven
    assert "they depend on those before them." in dependent
    assert "replace the generator" in dependent


def test_a_slip_of_units_names_the_unit_used_and_the_one_meant():
    minutes = stats.expon(scale=3).rvs(500, random_state=0)
    said = str(vv.check_input(minutes, stats.expon(scale=180)))
    assert "minutes where seconds were meant" in said
