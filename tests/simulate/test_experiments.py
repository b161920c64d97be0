import numpy as np
import pytest
from scipy import stats
from statsmodels.api import OLS, add_constant

import vvwidgets as vv
from tests.helpers import assert_rate
from vvwidgets.core.experiments.designs import terms, two_level
from vvwidgets.core.notes import coded
from vvwidgets.core.results import grade_of, lead_of

FACTORS = {"a": (0.0, 2.0), "b": (-1.0, 1.0), "c": (0.0, 1.0)}


def linear(rng, a, b, c):
    # The noise is shared by all settings, but not additively, so it does not cancel.
    shared = rng.normal(size=2)
    return 3 * a - 2 * b + 0.5 * (a - 1) * b + shared[0] * (1 + a) + shared[1] * b * c


@pytest.mark.slow
def test_effects_of_a_known_model_have_nominal_coverage():
    truth, covered = {"a": 6, "b": -4, "a × b": 1}, []
    for seed in range(150):
        table = vv.sensitivity_analysis(
            linear, FACTORS, replications=5, confidence=0.8, rng=seed
        ).to_frame()
        covered.append([table["low"][name] <= truth[name] <= table["high"][name] for name in "ab"])
    assert table["effect"]["a × b"] == pytest.approx(1)
    for hits in np.transpose(covered):
        assert_rate(hits, 0.8)


def test_a_planted_wrong_sign_is_caught():
    r = vv.sensitivity_analysis(linear, FACTORS, expected={"a": "+", "b": "+"}, rng=0)
    assert (r.contradictions, r.verdict) == (["b"], "invalid")
    assert (
        vv.sensitivity_analysis(r.runs, FACTORS, expected={"a": "+", "b": "-"}).verdict == "valid"
    )
    assert vv.sensitivity_analysis(r.runs, FACTORS, expected={"c": "+"}).verdict == "inconclusive"


@pytest.mark.parametrize(
    ("design", "k", "n"),
    [
        ("full", 5, 32),
        ("resolution V", 5, 16),
        ("resolution V", 8, 64),
        ("resolution V", 11, 128),
        ("resolution IV", 16, 32),
    ],
)
def test_fractions_have_their_size_and_resolution(design, k, n):
    corners = two_level(design, k)
    columns = np.column_stack(
        list(terms(corners, list(map(str, range(k))), interactions=True).values())
    )
    clear = k if design == "resolution IV" else columns.shape[1]
    assert len(corners) == n
    assert (columns[:, :clear].T @ columns == n * np.eye(clear, columns.shape[1])).all()


def test_cross_validation_matches_statsmodels_and_sees_a_poor_fit():
    factors = dict.fromkeys("abcd", (-1.0, 1.0))
    r = vv.sensitivity_analysis(
        lambda rng, a, b, c, d: a + a * b * c + d * d, factors, replications=2
    )
    corners = r.runs[(r.runs["replication"] == 0) & (r.runs["a"] != 0)]
    x = np.column_stack(
        list(terms(corners[list("abcd")].to_numpy(), list("abcd"), interactions=True).values())
    )
    press = OLS(corners["value"], add_constant(x)).fit().get_influence().ess_press
    assert r.cross_validated_r2 == pytest.approx(1 - press / (16 * corners["value"].var(ddof=0)))
    assert r.curvature == pytest.approx(1 / 4)
    assert "predict this output poorly" in str(r)


def test_scenarios_get_effects_of_their_own():
    def run(rng, x, rule):
        return x * {"fifo": 1, "lifo": -3}[rule]

    effects = vv.sensitivity_analysis(run, {"x": (0, 2), "rule": ["fifo", "lifo"]}).to_frame()[
        "effect"
    ]
    assert effects.to_dict() == {
        "x (rule = lifo)": -6,
        "rule = lifo, against rule = fifo": -4,
        "x (rule = fifo)": 2,
    }


@pytest.mark.slow
def test_a_crash_at_a_corner_is_a_finding_and_the_runs_go_on():
    def run(rng, servers, load):
        return {"wait": load / servers - 0.1}

    r = vv.extreme_conditions(
        run,
        {"servers": (0, 4), "load": (0.1, 0.9)},
        assertions={"no negative wait": lambda row: row["wait"] >= 0},
        workers=2,
    )
    assert (len(r.runs), r.verdict) == (4, "invalid")
    assert sorted(finding[:22] for finding in r.findings["finding"]) == [
        "Broke: no negative wai",
        *["Crashed. ZeroDivisionE"] * 2,
    ]


def test_a_crash_in_a_design_names_the_setting_and_keeps_the_runs():
    with pytest.raises(vv.ReplicationError, match="failed at a = 2: ZeroDivisionError") as caught:
        vv.sensitivity_analysis(lambda rng, a: 1 / (2 - a), {"a": (0, 2)})
    assert caught.value.runs["a"].tolist() == [0]


def test_a_sweep_holds_the_rest_at_mid_range():
    curve = vv.sweep(lambda rng, a, b, c: a**2 + c, FACTORS, factor="a", n_points=3).to_frame()
    assert curve["mean"].tolist() == [0.5, 1.5, 4.5]


def test_risk_analysis_stratifies_each_input():
    factors = {"a": stats.norm(10, 3), "b": stats.norm(0, 4), "n": (1, 4)}
    r = vv.risk_analysis(lambda rng, a, b, n: a + b, factors, n=400, rng=0)
    assert sorted((factors["a"].cdf(r.runs["a"]) * 400).astype(int)) == list(range(400))
    assert r.runs["n"].value_counts().tolist() == [100] * 4
    assert (r.values.mean(), r.values.std()) == pytest.approx((10, 5), rel=0.06)
    assert list(r.correlations.index) == ["b", "a", "n"]


@pytest.mark.parametrize("broken", [{"w": None}, {"w": 1j}, {"w": np.array([1, np.nan])}, {}])
def test_any_broken_output_at_a_corner_is_a_finding(broken):
    found = vv.extreme_conditions(lambda rng, n: {"w": 1.0} if n else broken, {"n": (0, 5)})
    assert found.findings["n"].tolist() == [0]


def test_a_sweeps_shape_ignores_rounding_and_is_told_for_each_scenario():
    flat = vv.sweep(lambda rng, a: (a + 0.1) - a, {"a": (0.0, 7.0)}, factor="a")
    assert "does not change" in str(flat)
    factors = {"a": (0.0, 7.0), "way": ["up", "down"]}
    both = vv.sweep(lambda rng, a, way: a if way == "up" else -a, factors, factor="a")
    assert "never rises for way = down and never falls for way = up" in str(both)


def test_infinite_recorded_outputs_and_nan_answers_are_findings():
    factors = {"a": (1.0, 2.0)}
    runs = vv.extreme_conditions(lambda rng, a: a, factors).runs
    assert vv.extreme_conditions(runs.assign(value=np.inf), factors).verdict == "invalid"
    unsure = {"unsure": lambda row: np.nan}
    assert vv.extreme_conditions(lambda rng, a: a, factors, assertions=unsure).verdict == "invalid"


def test_a_discrete_factor_arrives_as_a_whole_number():
    r = vv.sensitivity_analysis(lambda rng, n: len(range(n)), {"n": stats.randint(1, 7)})
    assert r.to_frame().loc["n", "effect"] == 5


UNIT = dict.fromkeys("abc", (0.0, 1.0))


def signs(run, factors=UNIT, expected="a", **options):
    expected = dict.fromkeys(expected, "+")
    return vv.sensitivity_analysis(run, factors, expected=expected, **{"rng": 0} | options)


def test_a_sign_that_changes_with_another_factor_is_a_contradiction():
    r = signs(lambda rng, a, b, c: a * (3 * b - 1))
    assert (r.contradictions, r.verdict, r.outcome) == (["a"], "invalid", "failed")
    assert "on average, but −1" in str(r)
    assert "at b = 0" in str(r)
    assert signs(lambda rng, a, b, c: a * (1 - 2 * b * c)).outcome == "failed"
    assert signs(lambda rng, a, b, c: a * b * c, expected="abc").outcome == "passed"


@pytest.mark.parametrize("design", ["resolution V", "resolution IV"])
def test_a_fraction_doubts_a_changing_sign_but_cannot_prove_it(design):
    factors = dict.fromkeys("abcdef", (0.0, 1.0))
    r = signs(lambda rng, a, b, **_: a * (3 * b - 1), factors, design=design)
    assert r.outcome == "inconclusive"
    assert "Passed" not in str(r)
    assert signs(lambda rng, **x: sum(x.values()), factors, design=design).outcome == "passed"


@pytest.mark.slow
@pytest.mark.parametrize("noise", ["normal", "exponential", "poisson"])
def test_noise_seldom_fails_a_monotone_model_or_passes_a_reversal(noise):
    rng, runs = np.random.default_rng(0), signs(lambda rng, a, b, c: 0).runs
    a, b, c = (runs[name] for name in "abc")

    def share(mean, outcome, expected):
        tables = (runs.assign(value=mean + getattr(rng, noise)(size=len(runs))) for _ in range(80))
        return np.mean([signs(table, expected=expected).outcome == outcome for table in tables])

    assert share(3 * a * b * c, "failed", "abc") <= 0.075
    assert share(a * (3 * b - 1), "passed", "a") <= 0.05


@pytest.mark.slow
def test_skewed_noise_at_one_end_seldom_fails_a_nil_effect():
    rng, runs = np.random.default_rng(0), signs(lambda rng, a, b, c: 0).runs
    values = np.where(runs["a"] > 0, rng.exponential(size=(150, len(runs))), 1)
    assert np.mean([signs(runs.assign(value=v)).outcome == "failed" for v in values]) < 0.1


@pytest.mark.parametrize("run", [lambda rng, **_: 7, lambda rng, **_: rng.normal()])
def test_a_constant_output_is_named_and_establishes_nothing(run):
    extremes = vv.extreme_conditions(run, UNIT, assertions={"any": bool}, replications=2)
    for r in (signs(run), signs(run, expected=""), extremes):
        assert ("constant" in str(r), r.outcome, grade_of(r)) == (True, *["inconclusive"] * 2)


@pytest.mark.parametrize(("slope", "verdict"), [(1, "valid"), (-1, "invalid")])
def test_one_replication_establishes_no_sign(slope, verdict):
    r = signs(lambda rng, a, b, c: slope * a, replications=1)
    assert (r.verdict, r.outcome) == (verdict, "inconclusive")


def test_extremes_pass_only_on_an_assertion():
    def extremes(least=None):
        assertions = None if least is None else {"enough": lambda row: row["value"] >= least}
        return vv.extreme_conditions(lambda rng, a, b, c: a - b, UNIT, assertions=assertions)

    assert [grade_of(extremes(x)) for x in (None, -1, 0)] == ["inconclusive", "passed", "failed"]
    assert extremes().verdict == "valid"
    assert vv.extreme_conditions(extremes(-1).runs, UNIT).outcome == "passed"


def test_each_headline_is_that_of_the_outcome():
    results = [
        signs(lambda rng, a, b, c, slope=slope: slope * a, replications=n)
        for slope in (1, 0, -1)
        for n in (1, 3)
    ] + [
        vv.extreme_conditions(lambda rng, a, b, c: a - b, UNIT, assertions=assertions)
        for assertions in (None, {"any": bool}, {"positive": lambda row: row["value"] > 0})
    ]
    for result in results:
        assert coded(lead_of(result), "headline").values["outcome"] == result.outcome
    assert len({result.outcome for result in results}) == 3
