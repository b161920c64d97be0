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
