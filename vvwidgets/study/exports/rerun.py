"""The notebook that computes a study again."""

from collections.abc import Iterator

from vvwidgets.core.calls import Call, call_of
from vvwidgets.core.errors import InputError
from vvwidgets.data.script import comment, literal, script
from vvwidgets.study.jobs import card_for
from vvwidgets.study.record import Record

_SIDE_BY_SIDE = """\
tables = {name: card.to_frame() for name, card in scorecards.items()}
versions = pd.concat(tables, names=["version"]).reset_index("version")
versions.pivot(index=["check", "condition"], columns="version", values=["difference", "verdict"])
"""


def _scorecards(record: Record) -> Iterator[tuple[str, str]]:
    """Yield a heading and a program for each version, and then for all side by side."""
    if not ((job := record.job) and job.checks):
        return
    n_found = 0
    for number, version in enumerate(job.versions, 1):
        heading = f"The scorecard of version {number}"
        notes = tuple(filter(None, (version.name, version.source.name, version.note)))
        try:
            call = call_of(card_for(job, version))
        except InputError as error:
            yield heading, comment(f"This cannot be computed again. {error}")
            continue
        assert call
        program = script(Call(call.function, call.data, call.options, notes))
        yield heading, f"{program}scorecards[{literal(version.name)}] = result"
        n_found += 1
    if n_found > 1:
        yield "The versions side by side", _SIDE_BY_SIDE


def _entries(record: Record) -> Iterator[tuple[str, str]]:
    for number, entry in enumerate(record.evidence, 1):
        labels = {
            "Element": entry.element,
            "Model version": record.version_name(entry),
            "Condition": entry.condition,
            "Note": entry.note,
            "Recorded": entry.summary,
            **{r.kind.capitalize(): r.words for r in record.rulings if r.number == number},
        }
        source = "\n".join(comment(f"{name}: {value}") for name, value in labels.items() if value)
        if call := call_of(entry):
            source += f"\n{script(call)}results[{number}] = result"
        older = ", on an older version" if record.is_outdated(entry) else ""
        yield f"Evidence {number}: {entry.outcome}{older}", source


def notebook(record: Record) -> str:
    import nbformat
    from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

    # Users' words go only into comments and strings, where neither Markdown nor Python reads them.
    about = map(comment, filter(None, (record.title, record.purpose, record.author)))
    cells = [
        new_markdown_cell(
            "# A validation study, computed again\n\nEach cell holds its saved data. The evidence "
            "gathers in `results`, by the numbers of the report, and the scorecard of each "
            "version of the model in `scorecards`."
        ),
        new_code_cell("\n".join([*about, "results, scorecards = {}, {}"])),
    ]
    for heading, source in (*_scorecards(record), *_entries(record)):
        cells += [new_markdown_cell(f"## {heading}"), new_code_cell(source)]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    return str(nbformat.writes(new_notebook(cells=cells, metadata=kernel)))
