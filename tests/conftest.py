import gc
import os

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import settings
from scipy import stats

from vvwidgets.plots.touch import TouchFigure

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


class _UnfittedFigure(TouchFigure):
    def set_layout_engine(self, layout=None, **options):
        super().set_layout_engine(None)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep tests that share a costly fixture, such as JupyterLab, on one worker.

    A browser test is slow unless it is marked otherwise.
    """
    for item in items:
        is_in_browser = "browser" in item.fixturenames
        item.add_marker(pytest.mark.xdist_group("browser" if is_in_browser else item.path.stem))
        if is_in_browser and not item.get_closest_marker("everyday"):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="module", autouse=True)
def _small_heap():
    """Spare the collector from walking the libraries, and what earlier tests left, every time."""
    gc.set_threshold(50_000)
    gc.collect()
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skipped test fails in CI. {report.longrepr[-1]}"
    return report


@pytest.fixture
def opened():
    """Pass a panel through this, and it is closed when the test ends."""
    panels = []
    yield lambda panel: panels.append(panel) or panel
    for panel in panels:
        panel.close()


@pytest.fixture
def without_layout(monkeypatch):
    """Draw live figures without fitting their margins, which is half their cost."""
    monkeypatch.setattr("vvwidgets.plots.layers.TouchFigure", _UnfittedFigure)


@pytest.fixture
def river(tmp_path):
    """Two daily files in different dialects, and the paired t statistic of their yearly means."""
    rng, days = np.random.default_rng(0), pd.date_range("2001-01-01", "2010-12-31", name="date")
    flows = pd.DataFrame(rng.normal([98, 100], 20, (len(days), 2)).round(2), days)
    flows[0].rename("flow")[3:].to_csv(tmp_path / "model.csv")
    flows[1].rename("Observed")[::-1].to_csv(
        tmp_path / "gauge.csv", sep=";", decimal=",", date_format="%d/%m/%Y"
    )
    yearly = flows[3:].groupby(days[3:].year).mean()
    return (
        tmp_path / "model.csv",
        tmp_path / "gauge.csv",
        stats.ttest_rel(yearly[0], yearly[1]).statistic,
    )
