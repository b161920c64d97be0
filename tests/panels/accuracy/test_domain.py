import pytest

import vvwidgets as vv


@pytest.mark.slow
def test_an_opened_cell_has_the_outcome_that_the_map_shows(opened):
    panel = opened(vv.DomainPanel(condition="load"))
    cells = panel.result.to_frame().drop_duplicates(["verdict", "outcome"])
    for cell in cells.itertuples():
        result = opened(panel.interval_panel(cell.output, cell.condition)).result
        assert result.outcome == cell.outcome
        assert (result.verdict == "valid") == (cell.verdict == "valid")
    assert cells["outcome"].nunique() == 3


def test_the_example_agrees_with_theory_and_has_no_warning(opened):
    result = opened(vv.DomainPanel(condition="load")).result
    delays = result.to_frame().query("output == 'mean_delay'")
    # By Pollaczek and Khinchine the error is load / (1 - load) / 3, which is the limit at 0.6.
    assert delays["outcome"].tolist() == ["passed"] * 3 + ["inconclusive"] + ["failed"] * 2
    assert result.warnings == ()
