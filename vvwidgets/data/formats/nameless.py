"""A name that stands over two columns of numbers, the second of which has none of its own."""

from dataclasses import replace

from vvwidgets.data.cells.columns import Column
from vvwidgets.data.cells.times import doubt
from vvwidgets.data.formats.layout import Layout


def with_shared_names(layout: Layout, columns: list[Column]) -> Layout:
    """Give each name to its values if all are pairs of times and values. Else note the doubt."""
    names, aliases = list(layout.names), list(layout.aliases)
    shared = [
        at
        for at in range(min(len(names), len(columns)) - 1)
        if names[at]
        and not names[at + 1]
        and all(c.values.dtype.kind in "fi" and c.values.count() for c in columns[at : at + 2])
    ]

    def all_rise(offset: int) -> bool:
        return all(columns[at + offset].values.dropna().is_monotonic_increasing for at in shared)

    are_pairs = len(shared) == sum(map(bool, names)) > 1 and all_rise(0) and not all_rise(1)
    for at in shared:
        if are_pairs:
            names[at : at + 2] = f"time of {names[at]}", names[at]
            aliases[at : at + 2] = [], aliases[at]
            note = f"its name stands over column {at + 1}, which was taken as its times"
        else:
            note = f'the name may be meant for the next column, "column {at + 2}", which has none'
        columns[at + are_pairs].notes.append(doubt(note))
    return replace(layout, names=names, aliases=aliases)
