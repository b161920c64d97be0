from dataclasses import asdict, replace

import numpy as np
import pytest

import vvwidgets as vv
from scripts.airport_calibrate import misfit
from tests.helpers import ROOT
from vvwidgets.examples import airport, transit


@pytest.mark.parametrize(
    ("network", "run", "mean"),
    [
        (transit.SYSTEM, vv.examples.transit_system, 7.76),
        (transit.MODEL, vv.examples.transit_model, 6.89),
    ],
)
def test_the_transit_networks_have_the_papers_means(network, run, mean):
    chances, times = np.array(transit.routes(network)).T
    assert chances @ times == pytest.approx(mean, abs=1e-12)
    assert 2.233 < chances @ (times - mean) ** 2 < 2.777
    assert run(0, n=100_000).mean() == pytest.approx(mean, abs=0.02)


@pytest.mark.parametrize(("service", "wait"), [("exponential", 4), ("uniform", 8 / 3)])
def test_the_queues_match_pollaczek_and_khinchine(service, wait):
    assert vv.examples.queue_theory(service=service).wait == pytest.approx(wait)
    simulated = vv.examples.queue(0, n=2_000_000, service=service)["wait"].mean()
    assert simulated == pytest.approx(wait, rel=0.03)


def test_a_trace_driven_queue_follows_lindley():
    arrivals = [0.5, 0.6, 0.7, 9, 9.1]
    run, free = vv.examples.queue(0, arrivals=arrivals), 0
    for arrival, customer in zip(arrivals, run.itertuples(), strict=True):
        assert customer.wait == pytest.approx(max(0, free - arrival))
        free = max(free, arrival) + customer.service
    with pytest.raises(vv.InputError, match="rising order"):
        vv.examples.queue(arrivals=[2, 1])


def test_the_airport_extract_is_small_and_whole():
    assert (
        sum(f.stat().st_size for f in (ROOT / "vvwidgets/examples/data").glob("laguardia*"))
        < 500_000
    )
    days = vv.examples.airport_system()
    # nycflights13 has 101,509 LaGuardia flights that left, 10.347 minutes late on average.
    assert days["flights"].sum() == 101_509
    assert np.average(days["mean_delay"], weights=days["flights"]) == pytest.approx(
        10.347, abs=1e-3
    )


def test_the_airport_model_is_calibrated_and_misses_the_summer():
    system, runway = vv.examples.airport_system(), airport.Runway()
    for name, value in asdict(runway).items():
        assert misfit(replace(runway, **{name: 3 * value}), system) > misfit(runway, system)
    errors = (vv.examples.airport_model(0)["mean_delay"] - system["mean_delay"])[
        system["use"] == "validation"
    ]
    assert abs(errors.mean()) < 2
    assert errors[errors.index.month.isin([6, 7])].mean() < -5
