"""The emergency department of Raunak and Olsen (2014), Table 2."""

from vvwidgets.core.coverage import Element

_FACE, _FIT = "face validation", "goodness of fit"
_USUAL = (_FACE, "extreme conditions", "result validation")


def hospital() -> list[Element]:
    """Return the parts of an emergency department's model, with the checks that they passed.

    Returns
    -------
    list of Element
        The six elements of the paper's Table 2, for `validation_coverage`.

    References
    ----------
    Raunak and Olsen (2014). Quantifying validation of discrete event simulation models.

    Examples
    --------
    >>> import vvwidgets as vv
    >>> round(vv.validation_coverage(vv.examples.hospital()).score, 4)
    0.7769
    """

    def passed(*techniques: str) -> dict[str, str]:
        return dict.fromkeys(techniques, "passed")

    def output(name: str, aspect: str, *more: str) -> Element:
        applicable = (*_USUAL, "model comparison", "sensitivity analysis")
        return Element(
            name, aspect=aspect, weight=3, applicable=applicable, status=passed(*_USUAL, *more)
        )

    return [
        Element(
            "ResMix", aspect="resources", kind="input", applicable=[_FACE], status=passed(_FACE)
        ),
        output("ResUtil", "resources", "model comparison"),
        Element("Arrival", aspect="requests", kind="input", status=passed(_FACE, _FIT)),
        Element("Tests", aspect="requests", kind="input", status=passed(_FACE)),
        output("WaitingTime", "workflow"),
        output("LOS", "workflow", "model comparison"),
    ]
