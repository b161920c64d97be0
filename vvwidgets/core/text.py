"""Numbers as people read them."""

import math
from numbers import Integral, Real

import pandas as pd


def number(value: float, *, resolution: float | None = None) -> str:
    """Write a computed value to three decimals, or three significant digits when it is small.

    `resolution` is the size of the differences that matter, such as a standard error. It keeps
    large values that lie close together apart.
    """
    if math.isinf(value):
        return exact(value)
    size = min(abs(value), resolution or math.inf) or resolution or 1.0
    last_digit = math.floor(math.log10(size * 1.0005)) - 2  # 0.09999 rounds up to 0.100.
    if value and not 1e-4 <= abs(value) < 1e12:
        digits = math.floor(math.log10(abs(value))) - last_digit
        return f"{value:.{min(digits, 15)}e}".replace("-", "−")
    decimals = 0 if size >= 1e4 else min(max(3, -last_digit), 15)
    return f"{value + 0.0:,.{decimals}f}".replace("-", "−")


def span(low: float, high: float) -> str:
    """Write an interval with digits enough to tell its ends apart."""
    if math.isnan(high - low):
        return "–"
    width = abs(high - low)
    return " to ".join(
        number(end, resolution=width if width < math.inf else None) for end in (low, high)
    )


def rounded(value: float) -> str:
    """Write a value to three digits, or to the unit if it is large, for a table that is scanned."""
    if not value or not 1e-4 <= abs(value) < 1e12:
        return exact(float(f"{value:.3g}"))
    decimals = max(0, 2 - math.floor(math.log10(abs(value))))
    return f"{value:,.{decimals}f}".replace("-", "−")


def exact(value: float) -> str:
    """Write a setting as the user gave it."""
    return f"{value + 0.0:.12g}".replace("inf", "∞").replace("-", "−")


def short(value: float) -> str:
    """Write a round value as it is, and any other to six digits."""
    return exact(float(f"{value:.6g}"))


def percent(probability: float, *, under: str = "under ", over: str = "over ") -> str:
    """Write a probability without rounding it to a certainty."""
    if probability < 0.001:
        return f"{under}0.1%"
    if probability > 0.999:
        return f"{over}99.9%"
    decimals = 0 if 0.095 <= probability <= 0.99 else 1
    return f"{100 * probability:.{decimals}f}".removesuffix(".0") + "%"


def about(probability: float) -> str:
    written = percent(probability)
    return f"about {written}" if 0.001 <= probability <= 0.999 else written


def pvalue(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"


def pvalue_cell(value: float) -> str:
    """Write a p-value under a heading that already names it."""
    return "–" if math.isnan(value) else "under 0.001" if value < 0.001 else f"{value:.3f}"


def count(n: int, noun: str, plural: str = "") -> str:
    return f"{n:,} {noun if n == 1 else plural or noun + ('es' if noun.endswith('tch') else 's')}"


def side(name: str) -> str:
    """Write an argument's name as it stands in a sentence. Any other name is the user's own."""
    is_ours = name in ("model", "Model", "reference", "Reference", "series", "pilot", "data")
    return f"the {name.lower()}" if is_ours else name


def cell(value: object) -> str:
    if pd.isna(value) is True:
        return "–"
    if isinstance(value, Real) and not isinstance(value, bool):
        return (
            f"{int(value):,}".replace("-", "−")
            if isinstance(value, Integral)
            else number(float(value))
        )
    return str(value)


def cells(table: pd.DataFrame) -> list[list[str]]:
    """Write a table as rows of text: the header first, and the index first in each row."""
    header = [str(table.index.name or ""), *map(str, table.columns)]
    return [header, *([str(key), *map(cell, row)] for key, *row in table.itertuples())]


def off_by(difference: float, size: str = "") -> str:
    """Write an error as "0.68 too low". `size` stands for the number, as a percentage may."""
    if not difference:
        return "exactly right"
    return f"{size or rounded(abs(difference))} too {'high' if difference > 0 else 'low'}"
