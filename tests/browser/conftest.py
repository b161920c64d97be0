import pytest

from tests.browser.lab import chromium, find_chromium, jupyter_lab


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        pytest.skip("No chromium on PATH. On Debian: apt-get install chromium")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def lab(browser, tmp_path_factory):
    with jupyter_lab(tmp_path_factory.mktemp("lab"), browser) as started:
        yield started


@pytest.fixture(scope="session")
def show(lab):
    """Run code in a notebook that the tests share, and return that notebook."""
    with lab.notebook("") as notebook:
        yield notebook.show
