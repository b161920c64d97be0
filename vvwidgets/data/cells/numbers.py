"""Numbers in any national format. The format is decided for a column as a whole."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from vvwidgets.core.notes import option
from vvwidgets.data.cells.shapes import AMBIGUOUS, FORMATS, NUMBER, CellError, tidy
from vvwidgets.data.options import Options


class Numbers:
    """The distinct number cells of one column. `marks` are the decimal marks that fit them all."""

    def __init__(self, cells: Sequence[object]) -> None:
        self._cells = cells
        self._parts = {
            cell: parts
            for cell in cells
            if isinstance(cell, str) and (parts := NUMBER.fullmatch(tidy(cell)))
        }
        self._misfits = {
            mark: [
                cell
                for cell, parts in self._parts.items()
                if not pattern.fullmatch(parts["digits"])
                or (parts["exponent"] and ",."[mark == ","] in parts["digits"])
            ]
            for mark, pattern in FORMATS.items()
        }
        self.marks = [mark for mark, misfits in self._misfits.items() if not misfits]

    def read(
        self, options: Options, elsewhere: Collection[str], separator: str
    ) -> tuple[list[float], str, list[str]]:
        """Return the values, their unit and notes. `elsewhere` are the marks of other columns."""
        decimal, unit = self._decimal(options, elsewhere, separator), self._unit()
        values = [
            _value(self._parts[cell], decimal) if isinstance(cell, str) else float(cell)  # type: ignore[arg-type]
            for cell in self._cells
        ]
        digits = "".join(parts["digits"] for parts in self._parts.values())
        notes = ["decimal commas"] if decimal == "," and "," in digits else []
        notes += [
            f"thousands marked by {mark!r}" for mark in ",. '" if mark != decimal and mark in digits
        ]
        if unit == "%" and options.percentages == "fraction":
            notes.append("percentages, read as fractions (50% is 0.5)")
            return [float(f"{value / 100:.15g}") for value in values], "", notes
        return values, unit, notes + [f"in {unit}"] * bool(unit)

    def _decimal(self, options: Options, elsewhere: Collection[str], separator: str) -> str:
        if options.decimal or not self.marks:
            decimal = options.decimal or min(self._misfits, key=lambda m: len(self._misfits[m]))
            for cell in self._misfits[decimal]:
                name = "point" if decimal == "." else "comma"
                raise CellError(cell, f"does not fit a column that has a decimal {name}")
            return decimal
        if len(self.marks) == 1:
            return self.marks[0]
        for cell, parts in self._parts.items():
            if (point := _value(parts, ".")) != (comma := _value(parts, ",")):
                if len(elsewhere) == 1:
                    return next(iter(elsewhere))
                # 1.250 is a plain decimal unless something in the file points to a comma country.
                if elsewhere or separator == ";" or any("," in cell for cell in self._parts):
                    raise CellError(
                        cell,
                        AMBIGUOUS + f": it is {point:g} with a decimal point and {comma:g} with a "
                        "decimal comma. Set " + option("decimal") + ' to "." or "," to settle it',
                    )
        return "."

    def _unit(self) -> str:
        units = {cell: p["currency"] + (p["unit"] or "").strip() for cell, p in self._parts.items()}
        # A bare zero is the same in any unit.
        found = {
            cell: units.get(cell, "")  # type: ignore[call-overload]
            for cell in self._cells
            if cell not in (0, "0")
        }
        usual = min(Counter(found.values()).items(), key=lambda u: (-u[1], u[0]), default=("",))[0]
        for cell, unit in found.items():
            if unit != usual:
                cause = (
                    f"lacks the unit of the other cells, {usual}" if usual else "is not a number"
                )
                raise CellError(cell, cause)
        return str(usual)


def _value(parts: re.Match[str], decimal: str) -> float:
    digits = parts["digits"].replace("," if decimal == "." else ".", "").replace(",", ".")
    exponent = (parts["exponent"] or "").lower().replace("d", "e")
    value = float(digits.replace(" ", "").replace("'", "") + exponent)
    is_negative = parts["open"] or "-" in (parts["sign"], parts["inner"], parts["trailing"])
    return -value if is_negative else value
