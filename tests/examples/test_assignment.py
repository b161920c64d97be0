import pandas as pd
import pytest

import vvwidgets as vv
from vvwidgets.examples.office import FAULTS


def test_a_student_s_data_follow_the_id_and_the_seed_alone():
    first = vv.examples.assignment("Ab1", seed="secret")
    again = vv.examples.assignment(" ab1 ", seed="secret")
    pd.testing.assert_frame_equal(first.model, again.model)
    for other in (vv.examples.assignment("ab2", seed="secret"), vv.examples.assignment("ab1")):
        assert not first.reference.equals(other.reference)
    with pytest.raises(vv.InputError, match="ID"):
        vv.examples.assignment(" ")


@pytest.mark.slow
def test_the_key_has_the_true_errors_and_the_student_s_outcomes():
    tasks = {task._fault: task for task in map(vv.examples.assignment, range(40))}
    assert not tasks[None].key()["true_error"].any()
    task = tasks["load"]
    key = task.key().set_index("check")
    assert key.loc["Visitors a day", "true_error"] == pytest.approx(145 - 120, abs=2)
    assert key.loc["Visitors a day", "outcome"] == "failed"
    waits = task.model["wait"].mean() - task.reference["wait"].mean()
    assert key.loc["Mean wait", "difference"] == pytest.approx(waits)
    assert FAULTS["load"].words not in repr(task)
