import pytest

import vvwidgets as vv
from tests.helpers import User, run_code
from vvwidgets.core.techniques import TECHNIQUES


@pytest.mark.slow
def test_all_18_techniques_run_from_the_panel(opened):
    user = User(opened(vv.TechniquePanel()))
    for technique in TECHNIQUES.values():
        user.set("Technique", technique.title)
        assert user.error == ""
        assert technique.assumptions in user.text


@pytest.mark.parametrize(
    ("technique", "label", "typed"),
    [
        ("t", "Or against values", "10"),
        ("hotelling", "Or against values", "10, 17, 200"),
        ("kuiper", "Or against a distribution", "gamma(3, scale=4)"),
    ],
)
def test_one_sample_forms(opened, technique, label, typed):
    user = User(opened(vv.TechniquePanel(technique=technique)))
    user.set(label, typed)
    assert "(one" in user.text
    assert run_code(user.panel).pvalue == user.panel.result.pvalue
