"""`vvwidgets report`: a saved study's exports."""

import argparse
from collections.abc import Callable
from pathlib import Path

# The study's method, the metavar and the help of each flag.
_EXPORTS = {
    "html": ("export_report", "FILE", "the report"),
    "markdown": ("export_markdown", "FILE", "the report, with a folder of pictures"),
    "notebook": ("export_notebook", "FILE", "a notebook that recomputes it"),
    "csv": ("export_tables", "FOLDER", "its tables"),
}


def register(add_command: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_command(
        "report",
        help="export a saved study",
        description="Export a study. With no option, write the HTML report beside it.",
    )
    parser.add_argument("study", type=Path, metavar="STUDY")
    for name, (_, metavar, told) in _EXPORTS.items():
        parser.add_argument(f"--{name}", type=Path, metavar=metavar, help=told)
    parser.set_defaults(run=_report)


def _report(arguments: argparse.Namespace) -> int:
    from vvwidgets.study.study import Study

    study = Study.load(arguments.study)
    targets = {name: target for name in _EXPORTS if (target := getattr(arguments, name))}
    for name, target in (targets or {"html": arguments.study.with_suffix(".html")}).items():
        getattr(study, _EXPORTS[name][0])(target)
        print(f"Wrote {target}")
    return 0
