import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.cbook import boxplot_stats
from matplotlib.figure import Figure

import vvwidgets as vv
from vvwidgets.core.graphs.comparison import box
from vvwidgets.core.graphs.histograms import Binning
from vvwidgets.core.results import workings

RNG = np.random.default_rng(0)
SHAPES = {
    "normal": RNG.normal(size=3000),
    "counts": RNG.poisson(3, 500),
    "heavy": RNG.standard_cauchy(2000),
    "mostly zero": RNG.exponential(size=500) * (RNG.random(500) < 0.1),
    "constant": np.full(9, 0.3),
    "single": np.array([2.5]),
    "tiny": RNG.random(50) * 1e-8,
}


@given(
    st.sampled_from(list(SHAPES)), st.sampled_from(list(SHAPES)), st.integers(1, 90), st.booleans()
)
def test_every_value_is_in_a_bin_or_beside_them(first, second, bins, log):
    binning = Binning([np.sort(SHAPES[name]).astype(float) for name in (first, second)], log=log)
    found = binning.histogram(bins)
    binned = found.heights @ np.diff(np.log10(found.edges) if log else found.edges)
    assert binned + sum(np.array(a.shares) for a in binning.asides) == pytest.approx([1, 1])


def test_bins_match_numpy_and_suit_the_data():
    found = Binning([np.sort(SHAPES["normal"])]).histogram(17)
    assert found.heights[0] == pytest.approx(np.histogram(SHAPES["normal"], 17, density=True)[0])
    assert set(Binning([np.sort(SHAPES["counts"])]).edges(4) % 1) == {0.5}
    assert Binning([np.sort(SHAPES["mostly zero"])]).asides[0].label == "= 0"
    assert np.ptp(Binning([np.sort(SHAPES["heavy"])]).edges(9)) < 40


def test_the_box_is_tukeys():
    (expected,), found = boxplot_stats(SHAPES["heavy"]), box(np.sort(SHAPES["heavy"]))
    for name in ("q1", "med", "q3", "whislo", "whishi"):
        assert found[name] == pytest.approx(expected[name])
    assert set(found["fliers"]) == set(expected["fliers"])


@pytest.mark.parametrize("kind", ["histogram", "box", "violin", "ecdf", "qq", "path"])
def test_every_display_takes_every_shape(kind):
    for name, values in SHAPES.items():
        result = vv.compare({"$a{$": values, "b": values * 2}, values)
        ax = vv.plot_comparison(result, kind=kind, ax=Figure().add_subplot())
        assert np.isfinite([*ax.get_xlim(), *ax.get_ylim()]).all()
        assert ("no spread" in str(result)) == (name in ("constant", "single"))


def test_a_condition_and_an_output_are_picked_by_name():
    model = pd.DataFrame({"site": list("aabb"), "x": [1, 2, 3, 5], "y": 0})
    summary = vv.compare(
        model, model[["y", "x", "site"]], output="x", where={"site": "b"}
    ).to_frame()
    expected = pd.Series([3, 5]).describe().to_numpy()
    assert summary.loc["Reference"].to_numpy() == pytest.approx(expected)


def test_paths_have_a_band_over_replications():
    runs = vv.replicate(lambda rng: rng.normal(size=6), 50, rng=0)
    path, rows = workings(vv.compare(runs)).paths["Model"], np.stack(runs["value"])
    assert path["high"].to_numpy() == pytest.approx(np.quantile(rows, 0.95, axis=0))
    assert path["mean"].to_numpy() == pytest.approx(rows.mean(axis=0))


TABLE = pd.DataFrame({"wait": [1.0, 2], "site": ["a", "b"]})


@pytest.mark.parametrize(
    ("model", "reference", "options", "message"),
    [
        ([], [1], {}, "Model is empty"),
        (TABLE, TABLE.add_prefix("x"), {}, "share no numeric column"),
        (TABLE, TABLE, {"output": "Wiat"}, "Did you mean 'wait'"),
        (TABLE, TABLE, {"where": {"site": "c"}}, "no rows where site is 'c'"),
        ([1, np.nan], [1], {}, "nan_policy"),
    ],
)
def test_bad_input(model, reference, options, message):
    with pytest.raises(vv.InputError, match=message):
        vv.compare(model, reference, **options)
