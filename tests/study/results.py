"""One result of every kind that a study can hold."""

import numpy as np
import pandas as pd
from scipy import stats

import vvwidgets as vv
from tests.helpers import AWKWARD_LABEL


def every_kind():
    rng, days = (
        np.random.default_rng(0),
        pd.date_range("2020-01-01", periods=40, name="day", tz="Europe/Paris"),
    )
    model, real = (
        pd.DataFrame(rng.normal(9, 1, (40, 2)).round(2), days, ["wait", AWKWARD_LABEL]).assign(
            site=list("ab") * 20
        )
        for _ in range(2)
    )
    outputs, key = {"outputs": ["wait", AWKWARD_LABEL]}, ["real", "simulated"] * 3
    factors = {"a": (1, 3), "b": stats.norm(0, scale=2), "rule": ["x", "y"]}

    def run(rng, a, b, rule):
        return {"out": a + b + rng.normal()}

    holed = model["wait"].mask(model["wait"] > 10.5)
    return [
        vv.interval_test(
            holed,
            real["wait"][2:],
            lower=-np.inf,
            upper=1,
            beta=(0.1, 0.2),
            paired=True,
            nan_policy="omit",
        ),
        vv.interval_test(vv.Summary(n=9, mean=1, variance=2), 1.5, lower=-2, upper=2),
        vv.range_of_accuracy(
            model, real, lower={"wait": -1}, upper=1, method="bootstrap", **outputs
        ),
        vv.validity_domain(model, real, condition="site", lower=-1, upper=1),
        vv.joint_region(model, real, **outputs),
        vv.trace_test(model["wait"], real["wait"]),
        vv.skill_scores(model["wait"], real["wait"], by=model["site"], limits={"nse": (0.5, None)}),
        vv.compare_spectra(list(model["wait"]), real["wait"].to_numpy()),
        vv.apply_technique(model, stats.norm(9, 1), technique="kuiper", outputs="wait"),
        vv.reference_distribution(lambda rng: rng.normal(), [0.1, 0.5], n_samples=30),
        vv.compare({AWKWARD_LABEL: model}, real, output=AWKWARD_LABEL, where={"site": "a"}),
        vv.behavior(model, x=("wait", "mean"), y=("wait", 0.9), window="week"),
        vv.turing_test(key, {AWKWARD_LABEL: key}, reasons={AWKWARD_LABEL: ["=1+1"] * 6}),
        vv.sensitivity_analysis(run, factors, replications=2, expected={"a": "+"}),
        vv.sweep(run, factors, factor="a", replications=2),
        vv.risk_analysis(run, factors, n=10),
        vv.extreme_conditions(run, factors, assertions={"positive": lambda row: row["out"] > 0}),
        vv.fit_inputs(real["wait"], families=["gamma", "normal"], n_resamples=19),
        vv.check_input(real["wait"], stats.norm(9, 1)),
        vv.check_stream(rng.random(100).round(4)),
        vv.batch_means(model["wait"], period="week"),
        vv.warm_up(model["wait"]),
        vv.required_replications(vv.batch_means(model["wait"], size=4), 0.1),
        vv.queue_means(arrival_rate=1, service_rate=2),
        vv.examples.queue_exercise(),
        vv.validate(
            model,
            real,
            [
                vv.Check(AWKWARD_LABEL, AWKWARD_LABEL, by="site", upper={"a": 2, "b": np.inf}),
                vv.Check("Median", ("wait", "wait"), statistic=0.5, where={"site": ["a"]}),
            ],
            run="week",
        ),
    ]


def full_study():
    study = vv.Study(AWKWARD_LABEL, purpose=AWKWARD_LABEL, elements=[vv.Element("=1+1", weight=3)])
    for result in every_kind():
        is_input = type(result).__name__.startswith("Input")
        study.add(
            result, element="Arrivals" if is_input else "=1+1", condition="$x$", note=AWKWARD_LABEL
        )
    study.add_review(element=AWKWARD_LABEL, reviewer=AWKWARD_LABEL, outcome="passed")
    study.tick("Principle 13", note=AWKWARD_LABEL)
    return study
