"""`vvwidgets report`: a saved study's exports."""

import argparse
from pathlib import Path
from typing import Any


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "report",
        help="export a saved study",
        description="Export a study. With no option, write the HTML report beside it.",
        allow_abbrev=False,
    )
    parser.add_argument("study", type=Path, metavar="STUDY")
    parser.add_argument("--html", type=Path, metavar="FILE", help="the report")
    parser.add_argument(
        "--markdown", type=Path, metavar="FILE", help="the report, with a folder of pictures"
    )
    parser.add_argument(
        "--notebook", type=Path, metavar="FILE", help="a notebook that recomputes it"
    )
    parser.add_argument("--csv", type=Path, metavar="FOLDER", help="its tables")
    parser.set_defaults(run=_report)


def _report(arguments: argparse.Namespace) -> int:
    from vvwidgets.study.study import Study

    study = Study.load(arguments.study)
    others = arguments.markdown or arguments.notebook or arguments.csv
    html = arguments.html or (None if others else arguments.study.with_suffix(".html"))
    exports = [
        (study.export_report, html),
        (study.export_markdown, arguments.markdown),
        (study.export_notebook, arguments.notebook),
        (study.export_tables, arguments.csv),
    ]
    for export, target in exports:
        if target is not None:
            export(target)
            print(f"Wrote {target}")
    return 0
