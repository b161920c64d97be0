"""Brings the entries of an older study file up to date, and leaves their record as it was."""

from dataclasses import replace

from vvwidgets.core.calls import CHANGED_LATE, ON_EXAMPLE, call_of
from vvwidgets.data.provenance import filters_of
from vvwidgets.study.entries.basis import Basis, basis_of
from vvwidgets.study.entries.evidence import Evidence, recorded_basis

# Doubts that a panel added, and that the call alone cannot give again.
_CAUTIONS = (ON_EXAMPLE, CHANGED_LATE)


def from_version_1(entry: Evidence) -> Evidence:
    """Version 1 kept no claims, so compute the result again to learn what it establishes."""
    if (call := call_of(entry)) is None:
        return entry
    cautions = [warning for warning in entry.warnings if warning.startswith(_CAUTIONS)]
    try:
        basis = basis_of(call.run(), cautions)
    except Exception:  # Whatever the cause, the rest of the study must still open.
        basis = Basis(grade="failed" if recorded_basis(entry).grade == "failed" else "inconclusive")
    filters = filters_of({}, entry.settings.get("where"))
    return replace(entry, _basis=replace(basis, filters=filters))
