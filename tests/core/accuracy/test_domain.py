import numpy as np
import pandas as pd
import pytest
from scipy import stats

import vvwidgets as vv
from tests.helpers import User

RNG = np.random.default_rng(0)
SITES = np.repeat(["near", "edge", "far"], 20)
REAL = pd.DataFrame({"site": SITES, "a": RNG.normal(size=60), "b": RNG.normal(size=60)})
MODEL = REAL.assign(
    a=REAL.a + RNG.normal(np.repeat([0, 1, 4], 20), 0.3), b=REAL.b + RNG.normal(0, 0.3, 60)
)
LONG = pd.concat([MODEL.assign(source="model"), REAL.assign(source="System")]).melt(
    ["site", "source"], var_name="output"
)
RANGE = {"condition": "site", "lower": -1, "upper": 1}


@pytest.mark.parametrize("data", [(LONG,), (MODEL, REAL)])
def test_the_map_uses_bonferroni_over_all_cells(data):
    r = vv.validity_domain(*data, **RANGE, paired=True)
    assert r.verdicts.loc["a"].tolist() == ["valid", "inconclusive", "invalid"]
    assert r.valid_conditions == ["near"]
    expected = stats.ttest_rel(MODEL.a[:20], REAL.a[:20]).confidence_interval(1 - 0.1 / 6)
    assert r.to_frame().loc[0, ["low", "high"]].tolist() == pytest.approx(list(expected))
    assert "All 6 intervals hold together with 90%" in str(r)


@pytest.mark.slow
def test_a_model_at_the_limit_seldom_gets_any_wrong_verdict():
    wrong = []
    for _ in range(200):
        model, real = (
            REAL.assign(a=RNG.normal(mean, 0.3, 60), b=RNG.normal(mean, 0.3, 60)) for mean in (1, 0)
        )
        wrong.append(
            (vv.validity_domain(model, real, **RANGE).verdicts != "inconclusive").any(axis=None)
        )
    assert 0.03 < np.mean(wrong) < 0.16


def test_a_cell_without_data_is_inconclusive_and_named():
    r = vv.validity_domain(MODEL, REAL[:40], **RANGE)
    assert r.verdicts["far"].tolist() == ["inconclusive"] * 2
    assert "a at site far" in str(r)
    with pytest.raises(vv.InputError, match="not 'sim'"):
        vv.validity_domain(LONG.replace("model", "sim"), **RANGE)


def test_no_output_escapes_the_verdict(opened):
    assert vv.validity_domain(MODEL.astype({"a": object}), REAL, **RANGE).verdict == "invalid"
    misnamed = REAL.rename(columns={"a": "A"})
    with pytest.raises(vv.InputError, match="Did you mean 'A'"):
        vv.validity_domain(MODEL, misnamed, **RANGE)
    with pytest.raises(vv.InputError, match="has text"):
        vv.validity_domain(MODEL.assign(a="1O"), REAL, **RANGE)
    assert (
        "only one side has numbers for a, A"
        in User(opened(vv.DomainPanel(MODEL, misnamed, **RANGE))).text
    )


def test_a_panel_s_map_follows_a_new_range_and_confidence_as_a_new_call_does(opened):
    panel = opened(vv.DomainPanel(MODEL, REAL, **RANGE, paired=True))
    seen = set()
    for upper, confidence in [(1, 0.5), (1.25, 0.5), (1.25, 0.999), (6, 0.999), (0.1, 0.9)]:
        panel.upper, panel.confidence = upper, confidence
        options = RANGE | {"upper": upper, "confidence": confidence, "paired": True}
        fresh = vv.validity_domain(MODEL, REAL, **options).to_frame()
        pd.testing.assert_frame_equal(panel.result.to_frame(), fresh)
        seen.add(tuple(fresh.outcome))
    assert len(seen) >= 4
