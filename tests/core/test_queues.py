import math

import pytest

import vvwidgets as vv


def test_mm1_and_md1():
    mm1 = vv.queue_means(arrival_rate=3, service_rate=4)
    assert (mm1.system_time, mm1.in_system) == pytest.approx((1 / (4 - 3), 3))
    md1 = vv.queue_means(arrival_rate=3, service_rate=4, service_variance=0)
    assert md1.wait == pytest.approx(mm1.wait / 2)


@pytest.mark.parametrize("servers", [2, 5, 40])
def test_mmc_matches_the_birth_and_death_chain(servers):
    offered, weights = 0.9 * servers, [1.0]
    for n in range(1, 2000):
        weights.append(weights[-1] * offered / min(n, servers))
    in_system = sum(n * weight for n, weight in enumerate(weights)) / math.fsum(weights)
    means = vv.queue_means(arrival_rate=2 * offered, service_rate=2, servers=servers)
    assert means.in_system == pytest.approx(in_system)


def test_an_unstable_queue_is_refused():
    with pytest.raises(vv.InputError, match="unstable"):
        vv.queue_means(arrival_rate=0.3, service_rate=0.1, servers=3)
