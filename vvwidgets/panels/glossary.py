"""The terms of art, and how to find them in a text. A test holds docs/glossary.md to this list."""

import re
from functools import cache
from typing import NamedTuple


class Term(NamedTuple):
    """`forms` is a pattern for the ways in which the panels write the term."""

    name: str
    forms: str
    meaning: str


TERMS = (
    Term(
        "Acceptable range, L to U",
        r"acceptable (range|D)s?|(?-i:L (and|or) U)",
        (
            "The errors that you can live with, from the lowest, L, to the highest, U. Choose it "
            "from the model's purpose, before you see the results."
        ),
    ),
    Term(
        "Acceptance region",
        r"acceptance region",
        (
            "The estimates of the difference at which the test says “valid”. The test places it, "
            "while you choose the acceptable range."
        ),
    ),
    Term(
        "Achieved risk",
        r"achieved risk",
        "The risk in repeated use, where each new sample places the acceptance region anew.",
    ),
    Term(
        "AIC",
        r"(?-i:AIC)",
        (
            "A score for choosing among fitted distributions. Lower is better, and a gap under 2 "
            "tells nothing."
        ),
    ),
    Term(
        "Analytic value",
        r"analytic (value|model)",
        "An exact answer from a formula, with no randomness in it.",
    ),
    Term(
        "Autocorrelation",
        r"autocorrelat\w+",
        (
            "How much each value resembles an earlier one, from −1 to 1. The lag is how many "
            "steps earlier."
        ),
    ),
    Term(
        "Batch mean",
        r"batch(es| means?| size)",
        (
            "The mean of a stretch of one run, long enough to be nearly independent of the next "
            "stretch."
        ),
    ),
    Term(
        "Bonferroni's rule",
        r"Bonferroni",
        "Dividing a risk among several tests, so that the chance of any mistake stays within it.",
    ),
    Term(
        "Bootstrap",
        r"bootstrap|resampl\w+",
        "Drawing from your own data many times, to see how much a result could vary by chance.",
    ),
    Term(
        "Builder's risk, α",
        r"builder['’]s risk",
        "The chance of failing a model whose error is within the acceptable range.",
    ),
    Term(
        "Calibration",
        r"calibrat\w+",
        "Fitting a model to data. Those data cannot then validate it.",
    ),
    Term(
        "Cautious interval, plain interval",
        r"(cautious|plain) intervals?|(?<=difference )could be",
        (
            "A plain interval assumes independent, bell-shaped data. The cautious one, shown as "
            "“Could be”, assumes less, and decides the outcome."
        ),
    ),
    Term(
        "Common random numbers",
        r"common random numbers",
        "Using the same random numbers at each setting of an experiment, so that luck cancels out.",
    ),
    Term(
        "Condition",
        r"conditions?",
        (
            "The circumstances under which model and reference are compared, such as a month or "
            "a type of patient."
        ),
    ),
    Term(
        "Confidence",
        r"confidence|hold (all )?together",
        (
            "How often intervals made this way all contain the true values. For one interval, "
            "90% leaves 5% at each end, so it matches a user's risk β of 0.05."
        ),
    ),
    Term(
        "Corner",
        r"corners?",
        "A setting of an experiment in which every factor is at its low end or its high end.",
    ),
    Term(
        "Coverage",
        r"coverage",
        (
            "The share of the applicable checks that have passed, with more weight on those that "
            "matter more."
        ),
    ),
    Term(
        "Cross-validated R²",
        r"cross-validated",
        "How well the effects predict a setting that was left out of the fit. 1 is perfect.",
    ),
    Term(
        "Curvature",
        r"curvature",
        (
            "How far the output at mid-range lies from the straight line between the extremes, "
            "as a share of the output's spread over them."
        ),
    ),
    Term(
        "D",
        r"(?-i:D(?= is| lies|,| =)|(?<=of )D)",
        "The model's true mean minus the reference's. It is above 0 if the model is too high.",
    ),
    Term(
        "Degrees of freedom",
        r"degrees of freedom",
        (
            "Roughly, the number of independent values behind an estimate of spread. Few of them "
            "make an interval wide."
        ),
    ),
    Term(
        "Density",
        r"density",
        (
            "The height of a histogram whose area is 1, so that samples of different sizes can "
            "be compared."
        ),
    ),
    Term(
        "Distribution function",
        r"distribution functions?|ECDF",
        "For each value, the share of the data at or below it.",
    ),
    Term(
        "Effect",
        r"effects?",
        (
            "How much an output changes, on average, when a factor goes from its low setting to "
            "its high one."
        ),
    ),
    Term(
        "Effect size",
        r"size of the effect|Cohen’s d|Mahalanobis|η²|Cramér’s V",
        (
            "How large a difference is, on a scale with no units, where 0 is none. Cohen's d and "
            "the Mahalanobis distance count standard deviations. η² and Cramér's V go up to 1."
        ),
    ),
    Term(
        "Eigenvalue, loading",
        r"eigenvalues?|loadings?(?= exceeds| on)",
        (
            "When outputs move together in a pattern, its eigenvalue says how many outputs' worth "
            "of variance it carries. A loading says how closely one output follows it."
        ),
    ),
    Term(
        "Element",
        r"elements?",
        (
            "A part of a model that needs validating: an input, or an output that emerges from "
            "the model."
        ),
    ),
    Term(
        "Face validation",
        r"face validation",
        (
            "People who know the system look at the model's behaviour, and judge whether it is "
            "reasonable."
        ),
    ),
    Term("Factor", r"factors", "An input or setting of the model that an experiment varies."),
    Term(
        "Goodness of fit",
        r"goodness[- ]of[- ]fit|misfit|Kolmogorov-Smirnov|chi-squared?",
        (
            "How well a distribution describes some data. Tests such as Kolmogorov-Smirnov and "
            "chi-square look for a misfit."
        ),
    ),
    Term(
        "Half-width",
        r"half-(width|length)s?",
        "Half the width of an interval: the number after the ± sign.",
    ),
    Term(
        "Heteroscedasticity",
        r"heteroscedasticity",
        "The errors are more spread out for some values than for others.",
    ),
    Term(
        "Hypotheses, H₀ and H₁",
        r"hypothes[ei]s|H₀",
        (
            "The two claims that a test decides between. In the interval procedure, H₀ says that "
            "D is in the acceptable range."
        ),
    ),
    Term(
        "Inconclusive",
        r"inconclusive|not shown",
        (
            "The data show neither that the model is close enough nor that it is too far off. It "
            "is not a pass."
        ),
    ),
    Term(
        "Independent",
        r"independen(t|ce)",
        (
            "One value tells nothing about the next. Separate runs are independent, but "
            "customers in one queue are not."
        ),
    ),
    Term(
        "Interaction",
        r"interactions?",
        "The effect of one factor depends on the setting of another.",
    ),
    Term(
        "Joint region",
        r"joint region|Hotelling",
        (
            "An interval for several outputs at once, drawn as an ellipse. Hotelling's T² is the "
            "test behind it."
        ),
    ),
    Term(
        "Look",
        r"(the|first|your) looks?|look \d+",
        (
            "One test of data that are still growing. Each look is one more chance for a poor "
            "model to pass."
        ),
    ),
    Term(
        "MAE, RMSE",
        r"(?-i:MAE|RMSE)",
        (
            "The mean absolute error is the typical miss, in the data's units. In the root mean "
            "squared error, large misses count for more."
        ),
    ),
    Term(
        "Metamodel",
        r"metamodel",
        "A simple formula, fitted to runs, for how a model's output follows its factors.",
    ),
    Term(
        "MSER-5",
        r"MSER(-5)?",
        "A rule that ends the warm-up where the rest of the run gives the most precise mean.",
    ),
    Term(
        "Naive forecast",
        r"naive forecast",
        "A yardstick that just repeats an earlier real value. A useful forecast beats it.",
    ),
    Term(
        "Noncentral t",
        r"noncentral t",
        "The distribution that T follows when the true difference is not 0.",
    ),
    Term(
        "Normal",
        r"normal(ity)?|Shapiro-Wilk",
        "Bell-shaped. The Shapiro-Wilk test looks for signs that data are not.",
    ),
    Term(
        "Operating characteristic",
        r"operating characteristic",
        "The chance of passing, drawn against the model's true error.",
    ),
    Term(
        "Outcome",
        r"outcome",
        (
            "What the data establish, allowing for skewed or correlated data: passed, failed or "
            "inconclusive. Rely on this."
        ),
    ),
    Term(
        "p-value",
        r"p-values?|p [=<] 0|tail probability",
        (
            "The chance of a result at least this extreme if there were no true difference. It "
            "does not say how large a difference is."
        ),
    ),
    Term(
        "Paired",
        r"paired|pairs",
        (
            "Each model value has a real partner, such as the same day, and the two are compared "
            "directly."
        ),
    ),
    Term(
        "Percentile, quantile",
        r"percentiles?|quantiles?",
        (
            "The value below which a given share of the data lies. The 90th percentile is the "
            "0.9 quantile."
        ),
    ),
    Term(
        "Pooled test, Welch's test",
        r"pooled|Welch(?!['’]s (plot|moving))",
        (
            "Two t tests. The pooled one assumes that both sides have the same spread, and "
            "Welch's does not."
        ),
    ),
    Term(
        "Projection",
        r"project(ions?|ed)",
        (
            "What further data would give if the estimates stayed as they are. It is a plan, and "
            "no evidence."
        ),
    ),
    Term(
        "Q-Q plot",
        r"Q-Q",
        (
            "The quantiles of one distribution against those of another. Points on the line mean "
            "that they agree."
        ),
    ),
    Term(
        "Rank correlation",
        r"rank correlation",
        (
            "How steadily one value rises with another, from −1 to 1. The rise need not be a "
            "straight line."
        ),
    ),
    Term(
        "Reference",
        r"reference",
        "What the model is compared with: the real system, an analytic value or a trusted model.",
    ),
    Term(
        "Result validation",
        r"result validation|operational validation",
        (
            "Checking the model's outputs, usually against those of the real system. It is also "
            "called operational validation."
        ),
    ),
    Term(
        "Run, replication",
        r"replications?|runs",
        (
            "One execution of a model on its own random numbers. An experiment's replication is "
            "one run at every setting. In a real log, a day often serves as a run."
        ),
    ),
    Term("Self-driven", r"self-driven", "The model draws its own inputs at random."),
    Term(
        "Significance level, α",
        r"significance level|(?-i:Risk α)",
        "In a test of no difference, the chance of reporting a difference that is not there.",
    ),
    Term(
        "Skewness",
        r"skew(ed|ness)",
        (
            "How far data lean to one side. Waiting times have a long tail to the right, so "
            "theirs is above 0."
        ),
    ),
    Term(
        "Skill score",
        r"skill scores?|(?-i:NSE|KGE|GEH)",
        (
            "One number for how closely paired values agree. NSE and KGE are 1 for a perfect "
            "model, and errors such as RMSE and GEH are 0."
        ),
    ),
    Term(
        "Spectrum",
        r"spectr(um|a|al)",
        "How a series' variation divides between slow swings and fast ones.",
    ),
    Term(
        "Standard deviation, variance",
        r"standard deviations?|variances?",
        (
            "The standard deviation is how far values typically lie from their mean. The "
            "variance is its square."
        ),
    ),
    Term(
        "Standard error",
        r"standard errors?",
        "How much an estimate would typically change with a fresh sample of the same size.",
    ),
    Term(
        "Steady state",
        r"steady state|stationary",
        (
            "How a system behaves once its start no longer matters. Its output is then "
            "stationary: it swings, but does not drift."
        ),
    ),
    Term("T", r"(?-i:T(?= =))", "The estimated difference divided by its standard error."),
    Term(
        "Theil's coefficient",
        r"Theil",
        "How far paired values disagree, from 0 for a perfect match to 1.",
    ),
    Term(
        "TOST",
        r"TOST",
        "Two one-sided tests: a model passes if its error is shown to be both above L and below U.",
    ),
    Term(
        "Trace-driven",
        r"trace-driven|trace",
        "The model replays a trace, which is a record of the real system's inputs.",
    ),
    Term(
        "Turing test",
        r"Turing",
        "People who know the system try to tell its records from the model's.",
    ),
    Term(
        "User's risk, β",
        r"user['’]s risk|β",
        (
            "The chance of passing a model whose error is right at a limit of the acceptable "
            "range. A worse model passes less often."
        ),
    ),
    Term(
        "Verdict",
        r"verdict",
        (
            "The published method's own decision. Its “valid” rests on assumptions, and its "
            "“invalid” may only mean too few data. A scorecard's verdict is its outcome."
        ),
    ),
    Term(
        "Verification",
        r"verif(y|ications?)",
        (
            "Checking that the program does what its author meant. Validation asks whether that "
            "is close enough to the real system."
        ),
    ),
    Term(
        "Warm-up",
        r"warm-up",
        (
            "The start of a run, which is not yet typical because it still depends on how the "
            "run began."
        ),
    ),
)


@cache
def _pattern() -> re.Pattern[str]:
    forms = "|".join(f"(?P<term{number}>{term.forms})" for number, term in enumerate(TERMS))
    return re.compile(rf"(?<![\w-])(?:{forms})(?![\w-])", re.IGNORECASE)


def first_uses(content: str) -> dict[Term, tuple[int, int]]:
    """Return where each term in a text first starts and ends, in the order of the text."""
    places: dict[Term, tuple[int, int]] = {}
    for match in _pattern().finditer(content):
        places.setdefault(TERMS[int(str(match.lastgroup).removeprefix("term"))], match.span())
    return places
