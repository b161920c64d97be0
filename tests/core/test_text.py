import pytest

from vvwidgets.core import text


@pytest.mark.parametrize(
    ("value", "resolution", "written"),
    [
        (-0.68, None, "−0.680"),
        (-290.5891, None, "−290.589"),
        (0.0012345, None, "0.00123"),
        (1.2345e-8, None, "1.23e−08"),
        (7.12e9, None, "7,120,000,000"),
        (1e9 + 0.25, 0.5, "1,000,000,000.250"),
        (-0.0, None, "0.000"),
    ],
)
def test_number(value, resolution, written):
    assert text.number(value, resolution=resolution) == written


def test_percent_never_claims_certainty():
    written = [text.percent(p) for p in (0, 0.031, 0.05, 0.3998, 0.996, 1)]
    assert written == ["under 0.1%", "3.1%", "5%", "40%", "99.6%", "over 99.9%"]
