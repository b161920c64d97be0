import vvwidgets as vv


def test_each_cell_passes_in_the_interval_procedure_exactly_when_it_is_valid(opened):
    panel = opened(vv.DomainPanel())
    verdicts = panel.result.verdicts.loc["mean_delay"]
    for month in verdicts.drop_duplicates().index:
        cell = opened(panel.interval_panel("mean_delay", month))
        assert (cell.result.verdict == "valid") == (verdicts[month] == "valid")
    assert verdicts.nunique() > 1
