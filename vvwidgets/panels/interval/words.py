"""What the interval panel says at each step."""

import math

from vvwidgets.core import answers, text
from vvwidgets.core.interval.decision import Beta, IntervalResult, require_beta
from vvwidgets.core.interval.plan import IntervalPlan, ideal_difference, is_open, why_empty
from vvwidgets.core.notes import worded
from vvwidgets.core.observations.samples import Side, Summary
from vvwidgets.core.ranges import Range
from vvwidgets.core.results import facts_of, sentence_of, workings
from vvwidgets.panels import markup

STEP_NAMES = ("0 Formulate", "1 Hypotheses", "2 Samples", "3 Risks", "4 Sizes", "5 Test")

_GUIDES = (
    (
        "Say what “close enough” means",
        "D is the model’s mean minus the reference’s. From the model’s purpose, choose the lowest "
        "(L) and highest (U) D that you could accept, before you look at the results. For no "
        "limit on one side, type inf or -inf.",
    ),
    (
        "State the hypotheses and the test",
        "No model is exact, so the question is whether D lies in your range, not whether it is 0.",
    ),
    (
        "Look at the initial samples",
        "Their variances set the risks. The test needs independent, roughly "
        "normal observations, such as one mean for each replication.",
    ),
    (
        "Trade one risk against the other",
        "β is the chance of passing a model whose error is right at L or U. Lowering it protects "
        "the model’s user, but fails more valid models (the builder’s risk, α).",
    ),
    (
        "Decide how much data to collect",
        "Only more data lowers both risks at once. These curves are projections: they assume that "
        "the variances stay as they are.",
    ),
    (
        "Test the model",
        "The test says “valid” if the estimate of D falls in the acceptance region. The headline "
        "also allows for skewed or correlated data, so rely on that. It rests "
        "only on the data in hand.",
    ),
)

_STATUS = {"ok": "✓ No sign of trouble", "doubt": "⚠ In doubt", "unchecked": "– Not checked"}


def guide(step: int) -> tuple[str, str]:
    title, explanation = _GUIDES[step]
    return f"Step {step}. {title}", explanation


def beta_in_words(beta: Beta) -> str:
    at_lower, at_upper = map(text.exact, require_beta(beta))
    return at_lower if at_lower == at_upper else f"{at_lower} at L, {at_upper} at U"


def formulation(result: IntervalResult, *, percent: bool) -> str:
    said = f"These choices call for the {workings(result).test_name}."
    if percent:
        said += (
            f" In the data’s units the range is {Range(result.lower, result.upper).in_words()}. "
            "It follows the reference’s mean if that changes."
        )
    return markup.note(said)


def hypotheses(result: IntervalResult) -> str:
    lower, upper = text.short(result.lower), text.short(result.upper)
    has_lower, has_upper = math.isfinite(result.lower), math.isfinite(result.upper)
    within = f"{lower} ≤ " * has_lower + "D" + f" ≤ {upper}" * has_upper
    beyond = " or ".join([f"D < {lower}"] * has_lower + [f"D > {upper}"] * has_upper)
    claims = [f"{within}   (the model is valid)", f"{beyond}   (the model is invalid)"]
    rule = "Sargent’s interval procedure takes its acceptance region from the noncentral t."
    if result.method == "tost":
        claims.reverse()
        rule = "Two one-sided tests reverse Sargent’s hypotheses, and use the central t."
    estimate = "mean of the paired differences"
    if workings(result).pairs is None:
        estimate = (
            "("
            + " − ".join(
                f"{name}’s sample mean" if isinstance(side, Summary) else text.exact(side)
                for name, side in (("model", result.model), ("reference", result.reference))
            )
            + ")"
        )
    return (
        markup.paragraph(f"H₀:  {claims[0]}", "formula")
        + markup.paragraph(f"H₁:  {claims[1]}", "formula")
        + markup.paragraph(f"The statistic is that of the {workings(result).test_name}:")
        + markup.paragraph(f"T = {estimate} / standard error", "formula")
        + markup.paragraph(
            f"With {workings(result).sizes_in_words}, it has {text.short(result.df)} degrees "
            f"of freedom. {rule} The region is set so that a model at either limit passes with "
            f"probability at most β, now {beta_in_words(result.beta)}."
        )
    )


def summaries(result: IntervalResult) -> str:
    sides: dict[str, Side] = {"Model": result.model, "Reference": result.reference}
    if (pairs := workings(result).pairs) is not None:
        sides = {} if pairs is result.model else sides
        sides["Differences"] = pairs
    rows = [
        [name, "analytic", text.exact(side), "", ""]
        if not isinstance(side, Summary)
        else [
            name,
            f"{side.n:,}",
            text.number(side.mean, resolution=result.standard_error),
            text.number(side.variance),
            text.number(math.sqrt(side.variance)),
        ]
        for name, side in sides.items()
    ]
    if workings(result).is_pooled:
        pooled = result.pooled_variance
        rows.append(["Pooled", "", "", text.number(pooled), text.number(math.sqrt(pooled))])
    return markup.table(["", "Observations", "Mean", "Variance", "Standard deviation"], rows)


def checks(result: IntervalResult) -> str:
    rows = [
        [
            check.assumption.capitalize()
            + ("" if check.subject == "both" else f", {check.subject}"),
            _STATUS[check.status]
            + (", see below" if check.status == "doubt" else f": {check.message}"),
        ]
        for check in workings(result).checks
    ]
    table = markup.table(["Assumption", "Check"], rows, numeric=False)
    return table + markup.warnings(result.warnings)


def risks(plan: IntervalPlan, *, achieved: bool) -> str:
    projected = not isinstance(plan, IntervalResult)
    lead = f"Projection for {workings(plan).sizes_in_words}. " if projected else ""
    if not is_open(plan):
        return markup.note(
            f"{'Projection' if projected else 'Too few data'}: {why_empty(plan)}", "warning"
        )
    said = f"{lead}An estimate of D inside {plan.difference_region} would pass."
    if (ideal := ideal_difference(plan)) is not None:
        model = "A perfect model (D = 0)" if ideal == 0 else f"A model with D = {text.short(ideal)}"
        said += (
            f" {model} would fail {text.about(1 - plan.acceptance_probability(ideal))} of the time."
        )
    if achieved:
        ends = [
            f"{text.percent(plan.achieved_acceptance_probability(limit))} at {name}"
            for name, limit in (("L", plan.lower), ("U", plan.upper))
            if math.isfinite(limit)
        ]
        said += f" The user’s risk achieved in repeated use is {' and '.join(ends)}."
    return markup.paragraph(said)


def headline(result: IntervalResult, cautions: tuple[str, ...]) -> str:
    return markup.answer(answers.headline(result.outcome))


def verdict(result: IntervalResult, cautions: tuple[str, ...], notes: tuple[str, ...]) -> str:
    explanation = worded(sentence_of(result), {"headline": lambda **_: ""}).lstrip()
    numbers = (
        f"T = {text.number(result.statistic)}, and the region for T is "
        f"{facts_of(result)['Region for T']}. The standard error is "
        f"{text.number(result.standard_error)}, on {text.short(result.df)} degrees of freedom."
    )
    return (
        markup.paragraph(explanation)
        + markup.paragraph(" ".join((numbers, *notes)), "small")
        + markup.warnings((*cautions, *result.warnings))
    )
