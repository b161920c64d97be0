import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import vvwidgets as vv


@pytest.mark.parametrize("outputs", [["a", "b"], ["c", "a"], ["a", "b", "c"]])
def test_the_edge_lies_at_hotellings_critical_distance(outputs):
    model, system = (
        pd.DataFrame(side, columns=list("abc"))
        for side in np.random.default_rng(0).normal(size=(2, 12, 3))
    )
    given = Figure().add_subplot(projection="3d" if len(outputs) == 3 else None)
    ax = vv.plot_joint_region(
        vv.joint_region(model, system, paired=True), outputs=outputs, ax=given
    )
    centre, zero, edge = (
        np.transpose(line.get_data_3d() if len(outputs) == 3 else line.get_data())
        for line in ax.lines
    )
    differences = (model - system)[outputs]
    gaps = edge[np.isfinite(edge).all(axis=1)] - differences.mean().to_numpy()
    distances = (gaps @ np.linalg.inv(differences.cov() / 12) * gaps).sum(axis=1)
    assert distances == pytest.approx(11 * 3 / 9 * stats.f.ppf(0.9, 3, 9))
    assert centre[0] == pytest.approx(differences.mean().to_numpy())
    assert not zero.any()
    assert ax is given
    assert ax.get_xlabel() == f"Error in {outputs[0]}"


def test_plot_joint_region_refuses_the_wrong_thing():
    with pytest.raises(vv.InputError, match=r"vv\.joint_region.* given a list"):
        vv.plot_joint_region([1, 2])
