import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import ciw
import joblib
import numpy as np
import pandas as pd
import pytest
import simpy
from dask.distributed import Client, LocalCluster
from scipy import stats

import vvwidgets as vv


def simpy_queue(rng, customers=1500):
    env, waits = simpy.Environment(), []
    server = simpy.Resource(env)

    def customer():
        arrived = env.now
        with server.request() as turn:
            yield turn
            waits.append(env.now - arrived)
            yield env.timeout(rng.exponential(1))

    def source():
        for _ in range(customers):
            yield env.timeout(rng.exponential(2))
            env.process(customer())

    env.process(source())
    env.run()
    return {"wait": np.mean(waits)}


class CiwQueue:
    def single_run(self, replication_number):
        ciw.seed(replication_number)
        network = ciw.create_network(
            arrival_distributions=[ciw.dists.Exponential(0.5)],
            service_distributions=[ciw.dists.Exponential(1)],
            number_of_servers=[1],
        )
        simulation = ciw.Simulation(network)
        simulation.simulate_until_max_customers(1500)
        return np.mean([record.waiting_time for record in simulation.get_all_records()])


@pytest.mark.slow
@pytest.mark.parametrize("model", [simpy_queue, CiwQueue()])
def test_real_simulators_agree_with_theory_on_any_number_of_workers(model):
    runs = vv.replicate(model, 12, rng=0)
    # M/M/1 at load 0.5 has a mean wait of 1.
    assert vv.interval_test(runs, 1.0, lower=-0.2, upper=0.2).verdict == "valid"
    pd.testing.assert_frame_equal(vv.replicate(model, 12, rng=0, workers=2), runs, check_exact=True)


def test_streams_are_independent_and_longer_series_start_the_same():
    runs = vv.replicate(lambda rng: rng.random(), 2000, rng=1)["value"]
    assert stats.kstest(runs, "uniform").pvalue > 0.01
    assert abs(runs.autocorr()) < 0.07
    assert vv.replicate(lambda rng: rng.random(), 20, rng=1)["value"].equals(runs[:20])
    assert vv.replicate(lambda rng: rng.random(), [33], rng=1)["value"][33] == runs[33]
    assert not set(vv.replicate(lambda rng: rng.random(), 50, rng=2)["value"]) & set(runs)


def test_the_seed_of_an_unseeded_call_is_recorded():
    runs = vv.replicate(lambda rng: rng.random(), 3)
    assert vv.replicate(lambda rng: rng.random(), 3, rng=runs.attrs["seed"]).equals(runs)


@pytest.mark.slow
def test_every_executor_gives_the_same_numbers():
    def run(rng):  # Local, as a function in a notebook is, so plain pickle cannot carry it.
        return {"draw": rng.normal(), "process": os.getpid()}

    expected = vv.replicate(run, 30, rng=7)["draw"]
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    processes = ProcessPoolExecutor(2, get_context("spawn"))
    with cluster, Client(cluster) as client, processes, ThreadPoolExecutor(2) as threads:
        for executor in (client.get_executor(), processes, threads):
            runs = vv.replicate(run, 30, rng=7, executor=executor)
            assert runs["draw"].equals(expected)
            assert (os.getpid() in set(runs["process"])) == (executor is threads)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failure_keeps_the_finished_runs_and_can_be_repeated(workers):
    def run(rng):
        draw = rng.random()
        return draw if draw < 0.97 else 1 / 0

    with pytest.raises(vv.ReplicationError, match="ZeroDivisionError") as caught:
        vv.replicate(run, 300, rng=3, workers=workers)
    error = caught.value
    assert len(error.runs) > 0
    assert sorted([*error.runs.index, *error.remaining]) == list(range(300))
    assert f"vv.replicate(run, [{error.failed}], rng=3)" in str(error)
    with pytest.raises(vv.ReplicationError, match=f"Run {error.failed} failed"):
        vv.replicate(run, [error.failed], rng=3)


def test_an_interrupt_keeps_the_finished_runs():
    seen = []

    def run(rng):
        if len(seen) == 5:
            raise KeyboardInterrupt
        return 1.0

    with pytest.raises(KeyboardInterrupt, match="Kept 5 finished runs") as caught:
        vv.replicate(run, 10, progress=lambda done, total: seen.append((done, total)))
    assert len(caught.value.runs) == 5
    assert seen[-1] == (5, 10)


def test_no_run_sees_another_runs_state():
    class Counter:
        calls = 0

        def single_run(self, replication_number):
            self.calls += 1
            return {"calls": self.calls, "number": replication_number}

    assert vv.replicate(Counter(), 3).to_dict("list") == {"calls": [1] * 3, "number": [0, 1, 2]}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"run": 5}, "function of rng"),
        ({"n": 0}, "at least 1"),
        ({"n": [1, 1]}, "twice"),
        ({"rng": -1}, "rng"),
        ({"workers": 0}, "workers"),
        ({"executor": "dask"}, "get_executor"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(vv.InputError, match=message):
        vv.replicate(**{"run": lambda rng: 1, "n": 2} | arguments)


def test_a_model_that_returns_nothing_is_named():
    with pytest.raises(vv.ReplicationError, match="returned None"):
        vv.replicate(lambda rng: None, 2)


@pytest.mark.slow
def test_workers_under_joblibs_multiprocessing_backend():
    def run(rng):
        return rng.random()

    with joblib.parallel_config(backend="multiprocessing"):
        parallel = vv.replicate(run, 4, rng=0, workers=2)
    assert parallel.equals(vv.replicate(run, 4, rng=0))
