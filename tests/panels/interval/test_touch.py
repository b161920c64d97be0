import base64
import math
import re

import pytest
from scipy import stats

import vvwidgets as vv
from tests.helpers import User

MODEL, SYSTEM = vv.Summary(n=9, mean=51, variance=9), vv.Summary(n=14, mean=50, variance=4)


def user_at(step, model=MODEL, reference=SYSTEM, **options):
    panel = vv.IntervalPanel(model, reference, **{"lower": -3, "upper": 3} | options)
    panel.step = step
    return User(panel)


def test_a_dragged_percent_limit_is_converted_and_the_axes_hold_still():
    user = user_at(5, lower=-6, upper=6, percent=True)
    frame = user.frame
    user.drag("upper", 4, 0.5)
    assert (user.panel.upper, user.panel.result.upper) == (8, 4)
    assert user.frame == frame


def test_the_limit_that_is_the_origin_has_no_grip():
    user = user_at(3)
    user.panel.view = "D-U"
    assert "upper" not in [handle["name"] for handle in user.grips()]
    user.drag("lower", -5, 0.5)
    assert user.panel.lower == -2


@pytest.mark.parametrize(("beta", "dragged"), [(0.1, 0.3), ((0.1, 0.2), (0.1, 0.3))])
def test_beta_is_dragged_at_one_end_or_both(beta, dragged):
    user = user_at(3, beta=beta)
    user.drag("beta_upper", 3, 0.3)
    assert user.panel.beta == dragged


def test_the_limits_share_a_scale_and_stop_short_of_each_other():
    user = user_at(3)
    lower, upper = user.find("L"), user.find("U")
    assert (lower.min, lower.max) == (upper.min, upper.max)
    user.set("L", lower.max)
    assert (user.panel.lower, lower.value) == (2.9, upper.value - 1)
    user.drag("upper", -4, 0.5)
    assert (user.panel.upper, user.error) == (3, "")


def test_hover_gives_the_risk_at_that_difference():
    user = user_at(3, reference=50, lower=-math.inf, upper=3, beta=0.1, unit="min")
    fails = stats.t.sf(3 - 1 - stats.t.ppf(0.9, 8), 8)
    said = user.hover(1, 0.5)
    assert "min is close enough" in said
    assert float(re.search(r"does not pass ([\d.]+)%", said)[1]) == pytest.approx(
        100 * fails, abs=0.5
    )
    assert "too far off.\nIt passes" in user.hover(3.5, 0.5)


def test_hover_counts_the_observations_in_a_bin():
    user = user_at(2, [1, 2, 2.5, 8, 10], [3, 5, 6, 9])
    assert "3 of the model’s 5 observations" in user.hover(2, 1)
    assert "2 of the reference’s 4 observations" in user.hover(5, 0)


@pytest.mark.slow
def test_the_export_offers_the_page_that_save_html_writes(tmp_path):
    user = user_at(5, [1.234567, 2, 3], [2, 3, 2.5], lower=-math.inf)
    user.panel.save_html(tmp_path / "page.html")
    user.click("Export…")
    offered = base64.b64decode(re.search(r'text/html;base64,([^"]+)', user.html)[1]).decode()
    saved = (tmp_path / "page.html").read_text(encoding="utf-8")
    verdicts = [re.search(r'id="verdict">.*', page)[0] for page in (offered, saved)]
    assert verdicts[0] == verdicts[1]
    assert "1.234567" not in saved
    with pytest.raises(vv.InputError, match="could not be saved"):
        user.panel.save_html(tmp_path / "no folder" / "page.html")
