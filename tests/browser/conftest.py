"""These end with this package: Playwright's event loop would catch later panels' timers."""

import pytest

from tests.browser.lab import chromium, find_chromium, jupyter_lab


@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        pytest.skip("No chromium on PATH. On Debian: apt-get install chromium")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def lab(browser, tmp_path_factory):
    with jupyter_lab(tmp_path_factory.mktemp("lab"), browser) as started:
        yield started


@pytest.fixture(scope="package")
def show(lab):
    """Run code in a notebook that the tests share, and return that notebook."""
    with lab.notebook("") as notebook:
        yield notebook.show
