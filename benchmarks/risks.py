"""The measured risks. `python -m benchmarks.risks` writes their table into docs/risks.md."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np

import vvwidgets as vv
from benchmarks import scorecard_risks, series_risks, skill_risks
from benchmarks.findings import Finding
from benchmarks.risk_cases import cases, hard_cases, results_of_looks

TRIALS = 4000
MOST_FALSE, MOST_DOUBTED = 0.07, 0.15
# The range is 3.5 standard errors each way, so that Sargent's test passes about nine in ten.
CLEAN = [
    (5, 5),
    (10, 10),
    (15, 15),
    (30, 30),
    (100, 100),
    (100, 20),
    (20, 0),
    (10, 0),
    (20, "pairs"),
    (15, "pairs"),
    (10, "pairs"),
]


def results(test, trials=TRIALS):
    rng = np.random.default_rng(2)
    for _ in range(trials):
        with suppress(vv.InputError):  # A sample with no event at all is refused.
            yield test(rng)


def false_rows(case, function, test):
    found = [(result.verdict, result.outcome) for result in results(test)]
    valid, passed, failed = (
        sum(word in pair for pair in found) / TRIALS for word in ("valid", "passed", "failed")
    )
    yield (
        case.data,
        function,
        f"False pass (verdict alone: {valid:.0%})",
        passed,
        TRIALS,
        MOST_FALSE,
    )
    yield "", "", "False failure", failed, TRIALS, MOST_FALSE


def clean_test(n_model, n_reference):
    paired = n_reference == "pairs"
    n_reference = n_model if paired else n_reference
    reach = 3.5 * (1 / n_model + (n_reference and 1 / n_reference)) ** 0.5

    def test(rng):
        reference = rng.normal(10, 1, n_reference) if n_reference else 10
        return vv.interval_test(
            rng.normal(10, 1, n_model), reference, lower=-reach, upper=reach, paired=paired
        )

    return test


def rows():
    for case in [*cases(), *hard_cases()]:
        yield from false_rows(case, "interval_test", case.test)
        if case.data in ("Lognormal, 200 + 10", "Yes or no, 1% against 3%, 5,000 + 50"):
            yield from false_rows(case, "range_of_accuracy", case.accuracy)
    for planned in (False, True):
        rng = np.random.default_rng(2)
        passes = [
            any(r.outcome == "passed" for r in results_of_looks(rng, planned=planned))
            for _ in range(TRIALS)
        ]
        data = f"Tested after each of 5 additions, {'planned' if planned else 'unplanned'}"
        yield data, "interval_test", "False pass", np.mean(passes), TRIALS, MOST_FALSE
    for sizes in CLEAN:
        valid = [r.outcome for r in results(clean_test(*sizes)) if r.verdict == "valid"]
        data = "A perfect model, normal, " + "{} + {}".format(*sizes).replace(
            "+ 0", "in one sample"
        ).replace("+ pairs", "pairs")
        doubted = 1 - valid.count("passed") / len(valid)
        yield data, "interval_test", "Good pass doubted", doubted, len(valid), MOST_DOUBTED
    yield from scorecard_risks.rows()
    yield from series_risks.rows()
    yield from skill_risks.rows()


def run():
    for data, function, counted, rate, trials, limit in rows():
        yield Finding(
            f"{data} {function}: {counted}, %",
            100 * rate,
            f"{trials:,} trials",
            at_most=100 * limit,
        )


def table():
    lines = ["| Data | Function | Counted | Rate | Aim |", "|---|---|---|---|---|"]
    for data, function, counted, rate, _, limit in rows():
        written = f"{rate:.1%}" if rate <= limit else f"**{rate:.1%}**"
        if data:
            lines.append(f"| {data} | `{function}` | {counted} | {written} | {limit:.0%} |")
        else:  # It shares the row above.
            lines[-1] = re.sub(r" (\| [^|]+ \|)$", f"; false failure {written} \\1", lines[-1])
    return "\n".join(lines)


if __name__ == "__main__":
    page = Path(__file__).parent.parent / "docs" / "risks.md"
    written, measured = page.read_text(encoding="utf-8"), table()
    written = re.sub(
        r"\| Data \| Function \| Counted .*?(?=\n\n)", lambda _: measured, written, flags=re.S
    )
    page.write_text(written, encoding="utf-8")
    print(measured)
