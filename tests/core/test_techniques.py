import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats
from statsmodels.stats.diagnostic import anderson_statistic

import vvwidgets as vv
from tests.helpers import assert_rate, reference_values
from vvwidgets.core.results import workings
from vvwidgets.core.techniques import TECHNIQUES, distributions

CASE, R = reference_values("multivariate_case"), reference_values("techniques")
M, S = (np.array(CASE[side]) for side in ("model", "reference"))
m, s = M[:, 0], S[:, 0]


def apply(technique, *data, **options):
    return vv.apply_technique(*data, technique=technique, **{"rng": 0} | options)


@pytest.mark.parametrize(
    ("key", "technique", "data", "options"),
    [
        ("t", "t", (m, s), {}),
        ("t_paired", "t", (m, s), {"paired": True}),
        ("t_one", "t", (m, 10.5), {}),
        ("anova", "anova", ({"a": m, "b": M[:, 1]}, s), {}),
        ("manova", "manova", (M, S), {}),
        ("manova_ranks", "manova", (M, S), {"variant": "ranks"}),
        ("pca", "pca", (M,), {}),
        ("factor", "factor", (M,), {}),
        ("ks", "kolmogorov-smirnov", (m, s), {}),
        ("ks_one", "kolmogorov-smirnov", (m, stats.norm(10.5, 1)), {}),
        ("chi", "chi-square", (m > 10, s > 10), {}),
        ("chi_one", "chi-square", (m > 10, {False: 0.6, True: 0.4}), {}),
        ("r_squared", "r-squared", (m, s), {}),
        ("mann_whitney", "mann-whitney", (m, s), {}),
        ("white", "white", (m, s), {}),
        ("glejser", "glejser", (m, s), {}),
        ("durbin_watson", "durbin-watson", (m, s), {}),
    ],
)
def test_matches_r(key, technique, data, options):
    r = apply(technique, *data, **options)
    assert [r.statistic, r.pvalue][: len(R[key])] == pytest.approx(R[key])


def test_hotelling_and_simultaneous_intervals_match_r():
    assert apply("hotelling", M, S).pvalue == pytest.approx(CASE["hotelling"]["pvalue"])
    intervals = workings(apply("simultaneous", M, S, alpha=0.1)).picture
    assert intervals.low == pytest.approx(np.array(CASE["approach_I"])[:, 0])


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")
def test_statistics_of_fit_match_scipy_and_statsmodels():
    normal = stats.norm(10.5, 1)
    assert apply("anderson-darling", m, normal).statistic == pytest.approx(
        anderson_statistic(m, stats.norm, fit=False, params=(10.5, 1))
    )
    assert apply("cramer-von-mises", m, s).statistic == pytest.approx(
        stats.cramervonmises_2samp(m, s).statistic
    )
    for other, scipys in ((s, s), (normal, normal.cdf)):
        sides = [
            stats.kstest(m, scipys, alternative=side).statistic for side in ("less", "greater")
        ]
        assert apply("kuiper", m, other).statistic == pytest.approx(sum(sides))
    # SciPy standardizes A² by a deviation that depends only on the sizes.
    ratios = [
        (apply("anderson-darling", m + shift, s).statistic - 1)
        / stats.anderson_ksamp([m + shift, s], midrank=False).statistic
        for shift in (0, 0.7777)
    ]
    assert ratios[0] == pytest.approx(ratios[1])


def test_tails_match_stephens_table():
    # Stephens (1974), upper 10%, 5% and 1% points.
    for tail, points in (
        (distributions._anderson_tail, (1.933, 2.492, 3.857)),
        (distributions._kuiper_tail, (1.620, 1.747, 2.001)),
    ):
        assert list(map(tail, points)) == pytest.approx([0.1, 0.05, 0.01], abs=3e-4)


def normals(rng):
    return rng.normal(size=41), rng.normal(size=30)


def counts(rng):
    return rng.poisson(2, 60), rng.poisson(2, 50)


def against_normal(rng):
    return rng.normal(size=40), stats.norm()


def tables(rng):
    return rng.normal(size=(25, 3)), rng.normal(size=(20, 3))


def pairs(rng):
    model = rng.normal(size=60)
    return model, model + rng.normal(size=60)


def sparse_categories(rng):
    return [[f"c{k}" for k in side] for side in rng.integers(100, size=(2, 100))]


def rounded(rng):
    return rng.exponential(3, 300).round(), stats.expon(scale=3)


FITS = ["kolmogorov-smirnov", "anderson-darling", "cramer-von-mises", "kuiper", "chi-square"]


@pytest.mark.long
@pytest.mark.parametrize(
    ("technique", "draw", "options"),
    [
        *((name, normals, {}) for name in ["t", "anova", "mann-whitney", *FITS]),
        *((name, counts, {}) for name in ["mann-whitney", *FITS]),
        *((name, against_normal, {}) for name in FITS),
        *(("chi-square", draw, {}) for draw in (sparse_categories, rounded)),
        ("hotelling", tables, {}),
        ("factor", lambda rng: tables(rng)[:1], {}),
        *(
            ("manova", tables, {"variant": variant})
            for variant in ("standard", "permutation", "ranks")
        ),
        *((name, pairs, {}) for name in ("white", "glejser", "durbin-watson")),
        ("r-squared", lambda rng: rng.normal(size=(2, 30)), {}),
    ],
)
def test_error_rates_are_nominal(technique, draw, options, monkeypatch):
    monkeypatch.setattr(distributions, "_PERMUTATIONS", 99)
    rng = np.random.default_rng(1)
    n = 100 if technique in ("manova", "factor") else 250
    # A level of 20% shows a wrong null distribution in far fewer trials than 5% would.
    assert_rate(
        [apply(technique, *draw(rng), **options, rng=rng).pvalue <= 0.2 for _ in range(n)], 0.2
    )


@pytest.mark.parametrize("technique", TECHNIQUES)
def test_each_has_an_effect_a_picture_and_a_careful_sentence(technique):
    model, real = vv.examples.airport.validation_days()
    outputs = (
        ["mean_delay", "late_percent", "longest_delay"]
        if "many" in TECHNIQUES[technique].options
        else "late_percent"
    )
    r = apply(technique, model, real[real.columns[::-1]], outputs=outputs)
    assert np.isfinite([r.statistic, r.effect]).all()
    assert vv.plot_technique(r, ax=Figure().add_subplot()).has_data()
    assert "valid" not in r._sentence().lower()


def test_sparse_categories_are_merged_and_ordered_ones_ranked():
    model, real = list("a" * 30 + "b" * 20 + "cd" * 3), list("a" * 20 + "b" * 30 + "ce" * 3)
    r = apply("chi-square", model, real)
    assert r.pvalue == pytest.approx(stats.chi2_contingency([[30, 20, 6], [20, 30, 6]]).pvalue)
    assert "merged" in str(r)
    ordered = [
        pd.Series(pd.Categorical(side, list("abcde"), ordered=True)) for side in (model, real)
    ]
    expected = stats.mannwhitneyu(list(map(ord, model)), list(map(ord, real)))
    assert apply("mann-whitney", *ordered).pvalue == pytest.approx(expected.pvalue)


@pytest.mark.parametrize(
    ("technique", "data", "options", "message"),
    [
        ("chi-square", ([1, 2, 3], [2, 3, 4]), {}, "too few"),
        (
            "chi-square",
            (list("ab" * 9), {"a": 0.5, "c": 0.5}),
            {},
            "'b', which the reference gives no",
        ),
        ("kuiper", (m, stats.poisson(3)), {}, "continuous"),
        ("kuiper", (m, s), {"paired": True}, "no paired form"),
        ("manova", (M[:2], S[:2]), {}, "more rows"),
        ("pca", (np.c_[M, M[:, 0]],), {}, "'Output 4' follows exactly from 'Output 1'"),
        ("t", (pd.DataFrame(M), pd.DataFrame(S)), {}, "takes one output"),
        ("t", (m, s), {"bins": 4}, "no option bins"),
        ("white", (m, 3.0), {}, "needs observations"),
        (
            "manova",
            (np.c_[m, m * 0 + 0.95], np.c_[s, s * 0 + 0.85]),
            {},
            "'Output 2' has no variance",
        ),
        (
            "t",
            (pd.DataFrame({"a": m, "b": m}), pd.DataFrame({"a": s})),
            {"outputs": "b"},
            "no column 'b'",
        ),
    ],
)
def test_bad_input(technique, data, options, message):
    with pytest.raises(vv.InputError, match=message):
        apply(technique, *data, **options)


def test_rare_values_keep_bins_of_their_own():
    model, real = np.repeat([0, 1], [4800, 200]), np.repeat([0, 2], [4800, 200])
    expected = stats.chi2_contingency([[4800, 200, 0], [4800, 0, 200]]).statistic
    assert apply("chi-square", model, real).statistic == pytest.approx(expected)
    assert apply("chi-square", 1 - model, stats.bernoulli(0.96)).pvalue == pytest.approx(1)


def test_equal_means_and_dates_out_of_order():
    assert apply("manova", M, M).pvalue == 1
    dated = [pd.Series(side, pd.date_range("2020", periods=18)) for side in (m, s)]
    assert apply("durbin-watson", dated[0].sort_values(), dated[1]).statistic == pytest.approx(
        R["durbin_watson"][0]
    )


def test_groups_that_lie_far_apart_are_never_called_alike():
    for shift in 10.0 ** np.arange(7, 12):
        assert apply("manova", M + np.array([shift, 0, 0]), S).pvalue < 1e-12


def test_numbers_held_as_objects_are_no_categories():
    sides = np.random.default_rng(0).normal(size=(2, 100))
    as_objects = (pd.Series(side, dtype=object) for side in sides)
    assert apply("chi-square", *as_objects).pvalue == apply("chi-square", *sides).pvalue


@pytest.mark.parametrize(
    ("reference", "stray"),
    [(stats.randint(1, 7), 7), (stats.randint(1, 7), 2.5), (stats.uniform(0.5, 6), -3)],
)
def test_a_value_that_the_reference_never_gives_rejects_it(reference, stray):
    r = apply("chi-square", [1, 2, 3, 4, 5, 6] * 50 + [stray], reference)
    assert (r.pvalue, "1 value that the reference never gives" in str(r)) == (0, True)
