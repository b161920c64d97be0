from dataclasses import replace

import pytest

import vvwidgets as vv


def changed(name, status):
    return [
        replace(e, status=status(e.status)) if e.name == name else e for e in vv.examples.hospital()
    ]


def test_the_hospital_case():
    cases = {
        0.7769: vv.examples.hospital(),
        0.7936: changed("Tests", lambda _: {"goodness of fit": "passed"}),
        0.8346: changed("WaitingTime", lambda status: status | {"model comparison": "passed"}),
    }
    for published, elements in cases.items():
        assert vv.validation_coverage(elements).score == pytest.approx(published, abs=5e-5)


def test_aspects_threshold_and_next_checks():
    found = vv.validation_coverage(vv.examples.hospital(), threshold=0.75)
    assert found.meets_threshold
    assert found.by_aspect["requests"] == pytest.approx(0.7)
    best = next(found.next_checks.itertuples())
    assert (best.Index, best.technique, best.gain) == (
        "WaitingTime",
        "model comparison",
        pytest.approx(0.8346 - 0.7769, abs=1e-4),
    )


def test_only_a_pass_earns_its_weight():
    element = vv.Element(
        "x", kind="input", status={"face validation": "passed", "goodness of fit": "applied"}
    )
    assert vv.validation_coverage([element], weights={"goodness of fit": 8}).score == 0.2


@pytest.mark.parametrize(
    "bad",
    [
        {"weight": 0},
        {"aspect": "staff"},
        {"applicable": []},
        {"status": {"goodness of fit": "passed"}},
    ],
)
def test_bad_elements(bad):
    with pytest.raises(vv.InputError):
        vv.Element("x", **bad)


def test_a_score_is_not_rounded_across_its_threshold():
    hospital = vv.validation_coverage(vv.examples.hospital(), threshold=0.777)
    assert "77.69%, which is below the threshold of 77.7%" in str(hospital)
