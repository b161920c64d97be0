from matplotlib.figure import Figure

import vvwidgets as vv


def rows(result):
    ax = vv.plot_samples(result, ax=Figure().add_subplot())
    return [label.get_text() for label in ax.get_yticklabels()]


def test_a_summary_of_differences_is_not_called_the_model():
    differences = vv.Summary(n=12, mean=0.2, variance=1)
    limits = {"lower": -1, "upper": 1}
    assert rows(vv.interval_test(differences, 0, paired=True, **limits)) == ["Difference", "Target"]
    assert rows(vv.interval_test(differences, 0, **limits)) == ["Model", "Reference"]
