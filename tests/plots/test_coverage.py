import pytest
from matplotlib.figure import Figure

import vvwidgets as vv


def test_each_bar_is_as_long_as_its_score_and_the_line_stands_at_the_threshold():
    elements = [
        vv.Element("Rate", aspect="requests", kind="input", status={"goodness of fit": "passed"}),
        vv.Element("Wait", weight=3, status={"result validation": "passed"}),
    ]
    ax = vv.plot_coverage(vv.validation_coverage(elements, threshold=0.7), ax=Figure().gca())
    names = [label.get_text() for label in ax.get_yticklabels()]
    drawn = {names[round(bar.get_center()[1])]: bar.get_width() for bar in ax.containers[1]}
    rate, wait = 3 / 5, 4 / 14  # By the weights in Table 1 of Raunak and Olsen.
    parts = {"Requests": rate, "Rate": rate, "Workflow": wait, "Wait": wait}
    assert drawn == pytest.approx(parts | {"Whole model": (rate + 3 * wait) / 4})
    assert [list(line.get_xdata()) for line in ax.lines] == [[0.7, 0.7]]


def test_elements_in_place_of_their_coverage_are_refused():
    with pytest.raises(vv.InputError, match=r"vv\.validation_coverage, but was given a list"):
        vv.plot_coverage(vv.examples.hospital())
