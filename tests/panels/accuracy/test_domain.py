import vvwidgets as vv


def test_each_cell_passes_in_the_interval_procedure_exactly_when_it_is_valid(opened):
    panel = opened(vv.DomainPanel(condition="load"))
    verdicts = panel.result.verdicts.loc["mean_delay"]
    for load in verdicts.drop_duplicates().index:
        cell = opened(panel.interval_panel("mean_delay", load))
        assert (cell.result.verdict == "valid") == (verdicts[load] == "valid")
    assert verdicts.nunique() > 1


def test_the_example_agrees_with_theory_and_has_no_warning(opened):
    result = opened(vv.DomainPanel(condition="load")).result
    delays = result.to_frame().query("output == 'mean_delay'")
    # By Pollaczek and Khinchine the error is load / (1 - load) / 3, which is the limit at 0.6.
    assert delays["outcome"].tolist() == ["passed"] * 3 + ["inconclusive"] + ["failed"] * 2
    assert result.warnings == ()
