"""What a result established, kept with its entry so that a conclusion need not compute it again."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from vvwidgets.core.notes import coded
from vvwidgets.core.results import Claim, Grade, Result, Verdict, claims_of, grade_of
from vvwidgets.study.entries.places import Place


@dataclass(frozen=True, kw_only=True)
class Basis:
    """`doubts` concern the whole entry."""

    grade: Grade
    is_valid: bool = False
    claims: tuple[Claim, ...] = ()
    doubts: tuple[str, ...] = ()
    place: Place = field(default_factory=Place)

    @property
    def is_example(self) -> bool:
        return any(coded(doubt, "example") for doubt in self.doubts)


def basis_of(result: Result, cautions: Iterable[str]) -> Basis:
    claims = claims_of(result)
    return Basis(
        grade=grade_of(result),
        is_valid=getattr(result, "verdict", None) is Verdict.VALID,
        claims=claims,
        # Each claim carries its own doubts.
        doubts=(*(() if claims else result.warnings), *cautions),
    )
