"""What the interval panel says at each step."""

import math
from html import escape

from vvwidgets.core import text
from vvwidgets.core.interval.decision import Beta, IntervalResult, papers_verdict, require_beta
from vvwidgets.core.interval.plan import IntervalPlan, ideal_difference, is_open, why_empty
from vvwidgets.core.observations.samples import Side, Summary
from vvwidgets.core.ranges import Range
from vvwidgets.core.results import facts_of, workings
from vvwidgets.panels import markup

STEP_NAMES = ("0 Formulate", "1 Hypotheses", "2 Samples", "3 Risks", "4 Sizes", "5 Test")

PROJECTED = "At the planned sizes. The faint curve and the outcome are for the data in hand."
EXPLORER_GUIDE = (
    "The model passes if the whole bar lies between L and U, and fails if all of it lies outside. "
    "The curves show how often a model with each true error would get the wrong answer. Lowering "
    "β protects the model’s user, but raises the builder’s risk. Only more data lowers both. "
    "Planned sizes move the curves, and never the outcome."
)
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
        "the model’s user, but fewer good models pass (the builder’s risk).",
    ),
    (
        "Decide how much data to collect",
        "Only more data lowers both risks at once. These curves are projections: they assume that "
        "the variances stay as they are.",
    ),
    (
        "Test the model",
        "Sargent’s test says valid if the estimate of D falls in its acceptance region. The "
        "headline also allows for skewed or correlated data, so rely on that.",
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
    claims = [f"{within}   (the model is close enough)", f"{beyond}   (the model is too far off)"]
    rule = "Sargent’s interval procedure takes its acceptance region from the noncentral t."
    if result.method == "tost":
        claims.reverse()
        rule = "Two one-sided tests reverse Sargent’s hypotheses, and use the central t."
    estimate = "mean of the paired differences"
    if workings(result).pairs is None:
        model, reference = (
            f"{name}’s sample mean" if isinstance(side, Summary) else text.exact(side)
            for name, side in (("model", result.model), ("reference", result.reference))
        )
        estimate = f"({model} − {reference})"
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
    rows = []
    for check in workings(result).checks:
        subject = "" if check.subject == "both" else f", {check.subject}"
        reason = ", see below" if check.status == "doubt" else f": {check.message}"
        rows.append([check.assumption.capitalize() + subject, _STATUS[check.status] + reason])
    table = markup.table(["Assumption", "Check"], rows, numeric=False)
    return table + markup.warnings(result.warnings)


def region(plan: IntervalPlan, *, achieved: bool) -> str:
    sizes = workings(plan).sizes_in_words
    lead = f"With {sizes}" if isinstance(plan, IntervalResult) else f"Projection for {sizes}"
    if not is_open(plan):
        return markup.paragraph(f"Too few data for Sargent’s test: {why_empty(plan)}")
    said = f"{lead}: Sargent’s test says valid for an estimate inside {plan.difference_region}."
    if achieved:
        ends = [
            f"{text.percent(plan.achieved_acceptance_probability(limit))} at {name}"
            for name, limit in (("L", plan.lower), ("U", plan.upper))
            if math.isfinite(limit)
        ]
        said += f" Its user’s risk in repeated use is {' and '.join(ends)}."
    return markup.paragraph(said)


def big_numbers(plan: IntervalPlan) -> str:
    """The two risks of the outcome, at the sizes that the curves show."""
    at_limit = max(plan.pass_probability(d) for d in (plan.lower, plan.upper) if math.isfinite(d))
    numbers = [("user", at_limit, "of models at a limit pass")]
    if (ideal := ideal_difference(plan)) is not None:
        models = "perfect models" if ideal == 0 else f"models off by {text.rounded(ideal)}"
        numbers.insert(0, ("builder", 1 - plan.pass_probability(ideal), f"of {models} do not pass"))
    cells = "".join(
        f'<div class="vv-{risk}"><b>{escape(text.percent(chance, under="<", over=">"))}'
        f"</b>{said}</div>"
        for risk, chance, said in numbers
    )
    note = "" if isinstance(plan, IntervalResult) else PROJECTED
    return f'<div class="vv-risks">{cells}<p>{note}</p></div>'


def statistic(result: IntervalResult) -> str:
    region = facts_of(result)["Region for T"]
    return markup.paragraph(
        f"{papers_verdict(result)}: T = {text.number(result.statistic)}, and the region for T is "
        f"{region}.",
        "small",
    )
