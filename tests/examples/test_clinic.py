import numpy as np
import pytest
from scipy import stats

import vvwidgets as vv

FILES = vv.examples.clinic_files()


@pytest.mark.parametrize("kind", ["booked", "walk-in"])
@pytest.mark.parametrize(
    ("statistic", "limit"),
    [("mean", 3), (lambda wait: wait.quantile(0.9), 7), (lambda wait: (wait > 15).mean(), 0.12)],
)
def test_version_2_is_plainly_within_a_range_and_version_1_outside(kind, statistic, limit):
    def daily(name, **options):
        table = vv.read_table(FILES[name], where={"patient_type": kind}, **options)
        return table.groupby("replication")["wait"].agg(statistic)

    derive = {"wait": "service_start - arrived in minutes", "replication": "day number of arrived"}
    real = daily("log", derive=derive)
    first, second = (
        stats.ttest_ind(daily(name), real, equal_var=False).confidence_interval(0.9)
        for name in ("model_v1", "model_v2")
    )
    assert first.high < -limit < second.low < second.high < limit


def test_the_files_are_runs_of_the_model_which_replicate_can_run():
    stored = vv.read_table(FILES["model_v1"], where={"replication": 1})
    np.testing.assert_allclose(
        stored["wait"], vv.examples.clinic_model(1001, version=1)["wait"], atol=0.0051
    )
    runs = vv.replicate(vv.examples.clinic_model, 2, rng=0)
    assert set(runs["patient_type"][1]) == {"booked", "walk-in"}
    assert len(runs["wait"][1]) == len(runs["patient_type"][1])
