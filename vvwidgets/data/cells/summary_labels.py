"""The words with which a file labels a total, an average or another summary."""

import re

TOTALS = r"(grand |sub-?)?totals?|sum|summe|gesamt\w*|\w*ergebnis|somme|suma|totaal|totale"
AVERAGES = "average|avg|mean|overall|mittelwert|durchschnitt|moyenne|promedio|média|gemiddelde"
_OTHERS = (
    r"median|media|min(imum)?|max(imum)?|count|n|all( \w+)?|range|"
    r"var(iance)?|s\.?[de]\.?|sem|summary|cv|"
    r"std?\.? ?(dev|err)?(\.[sp]?)?|standard ?(deviation|error|abweichung)|[ée]cart.type|"
    r"half.?width|(\d+ ?% ?)?(ci|confidence.*)|\d+%|"
    r"(lower|upper)(\W*(\d|c[il]\b|conf|bound|limit|quart).*)?"
)
CERTAIN = re.compile(rf"\W*({TOTALS}|{AVERAGES})\W*", re.IGNORECASE)
_LABEL = re.compile(
    rf".{{0,40}}\b({TOTALS}|{AVERAGES})\b.{{0,40}}|\W*({_OTHERS})\W*([:=(].*)?", re.IGNORECASE
)


def is_summary_label(label: object) -> bool:
    return isinstance(label, str) and bool(_LABEL.fullmatch(label))
