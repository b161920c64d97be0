import re

import matplotlib.pyplot as plt
import pytest

import vvwidgets as vv
from tests.helpers import ROOT
from vvwidgets.core.answers import HEADLINES

PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
}


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(PAGES), ids=lambda path: str(path.relative_to(ROOT)))
def test_the_code_runs_and_the_links_lead_somewhere(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGES[path], re.DOTALL)), names)
    for name in [name for name in names if name.startswith("test_")]:
        names[name]()
    plt.close("all")
    for link in re.findall(r"\]\(([^)#]+)\)", PAGES[path]):
        assert (path.parent / link).exists(), link


def test_every_public_name_is_documented():
    reference = PAGES[ROOT / "docs" / "api.md"]
    names = {*vv.__all__, *vv.examples.__all__} - {"examples", "results"}
    assert [name for name in names if f"`{name}`" not in reference] == []


@pytest.mark.parametrize(("version", "outcome"), [("v1", "failed"), ("v2", "passed")])
def test_the_first_example_fails_the_first_model_and_passes_the_second(version, outcome, capsys):
    code = re.findall(r"```python\n(.*?)```", PAGES[ROOT / "README.md"], re.DOTALL)[0]
    exec(code.replace("model_v1", f"model_{version}"), {})
    assert capsys.readouterr().out.startswith(HEADLINES[outcome])
