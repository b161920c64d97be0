import pytest

import vvwidgets as vv
from tests.data.test_suspects import REQUESTS, STAYS, named, river
from tests.helpers import User, run_code
from tests.panels.loading.test_picker import picking
from tests.panels.workbench.test_intake import file
from tests.panels.workbench.test_pages import drafts, drop  # noqa: F401

pytestmark = pytest.mark.usefixtures("without_layout", "drafts")
PRESS = "Leave out the doubtful values"


def sides():
    table = river()
    return [table[[name]].set_axis(["flow"], axis=1) for name in ("model", "gauge")]


def real_mean():
    return river().query("gauge > 0")["gauge"].mean()


@pytest.mark.parametrize(
    ("written", "column", "mean"), [(REQUESTS, "Request Count", 75), (STAYS, "duration", 20)]
)
def test_one_press_in_the_loader(opened, written, column, mean):
    user = picking(opened(vv.IntervalPanel()))
    for side, pasted in enumerate((written, "x\n1\n2\n4\n")):
        user.set("From", "Pasted text", side)
        user.set("Text", pasted, side)
    user.set("Column", column)
    user.click(PRESS)
    user.click("Use the loaded data")
    assert user.panel.result.model.mean == pytest.approx(mean)
    assert run_code(user.panel) == user.panel.result


def test_one_press_on_a_scorecard(opened):
    model, real = sides()
    user = User(opened(vv.ScorecardPanel(model, real, paired=False)))
    assert named(user.panel.result)
    user.click(PRESS)
    assert user.panel.result.to_frame()["reference"][0] == pytest.approx(real_mean())
    assert not named(user.panel.result)
    assert real["flow"].min() == -1.2345


def test_one_press_in_the_workbench_changes_the_study_and_its_recipe(opened):
    user = User(opened(vv.Workbench()))
    drop(user, *map(file, ("sim.csv", "real.csv"), sides()))
    for presses in ([PRESS], ["Change the data…", "Use the loaded data"]):
        for label in presses:
            user.click(label)
        assert not user.error
        found = user.panel.study.scorecard.to_frame()["reference"][0]
        assert found == pytest.approx(real_mean())
