"""The one answer to a comparison, in the words that every front end uses."""

from vvwidgets.core.notes import Note

SIGNS = {"passed": "✓", "failed": "✗", "inconclusive": "?"}
LABELS = {outcome: f"{sign} {outcome.capitalize()}" for outcome, sign in SIGNS.items()}
"""For a table or a chart."""
HEADLINES = {
    "passed": f"{LABELS['passed']}: close enough",
    "failed": f"{LABELS['failed']}: too far off",
    "inconclusive": f"{LABELS['inconclusive']}: the data cannot tell yet",
}


def headline(outcome: str, reason: str = "") -> Note:
    """Open a result's sentence. `reason` is for what is judged by no range, such as a crash."""
    title = f"{LABELS[outcome]}: {reason}" if reason else HEADLINES[outcome]
    return Note(f"{title}.", "headline", title=title, outcome=outcome)


def headline_of_test(*, found: bool, sought: str = "difference") -> Note:
    """Open the sentence of a test that has no range. It is never a pass."""
    return plain_headline(f"{sought.capitalize()} found" if found else f"No {sought} found")


def plain_headline(title: str) -> Note:
    """Open a sentence with a headline that gives no outcome."""
    stop = "" if title.endswith("?") else "."
    return Note(title + stop, "headline", title=title, outcome=None)
