from collections import namedtuple

import numpy as np
import pandas as pd

import vvwidgets as vv
from tests.helpers import User


def test_playback_holds_each_sides_latest_value(opened):
    model = pd.DataFrame({"t": [0, 4, 10], "queue": [1, 5, 2]})
    user = User(opened(vv.PlaybackPanel(model, model[:2].assign(queue=np.array([7, 8])), time="t")))
    for position, words in (
        (0.3, "Time 3 Model 1.000 Reference 7.000"),
        (0.5, "Model 5.000 Reference –"),
    ):
        user.panel.position = position
        assert words in user.text


def test_named_tuples_of_numbers_are_runs_unless_a_field_is_named(opened):
    week = namedtuple("Week", ["mon", "tue", "wed"])
    runs = [week(1.0, 2.0, 4.0), week(2.0, 5.0, 3.0)]
    for panel in (vv.PlaybackPanel, vv.ComparisonPanel):
        assert opened(panel(runs, runs)).result.to_frame()["n"].tolist() == [6, 6]
        assert opened(panel(runs, runs, output="tue")).result.to_frame()["n"].tolist() == [2, 2]
