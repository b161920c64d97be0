"""`vvwidgets app`: the workbench as a web page, with no code in sight."""

import argparse
import json
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from vvwidgets.cli.launch import launch


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "app",
        help="serve the workbench through Voilà",
        description="Serve the workbench on this computer only, behind a token.",
        epilog="Options after -- go to Voilà, as in: vvwidgets app -- --port 9000 --no-browser",
        allow_abbrev=False,
    )
    parser.add_argument(
        "study",
        nargs="?",
        metavar="STUDY",
        help="a study file to open, or to start under that name",
    )
    parser.set_defaults(run=_app)


def _app(arguments: argparse.Namespace) -> int:
    import nbformat

    if find_spec("voila") is None:
        raise ValueError("The app needs Voilà. Install it with: pip install voila")
    file = str(Path(arguments.study).expanduser().resolve()) if arguments.study else ""
    if file and Path(file).exists():
        from vvwidgets.study.study import Study

        Study.load(file)  # A damaged file is better reported here than in the browser.
    elif file and not Path(file).parent.is_dir():
        raise ValueError(f"The folder {Path(file).parent} does not exist.")
    # The kernel starts beside its notebook, but the user's paths are relative to this folder.
    code = (
        "import os\nfrom vvwidgets.panels.workbench.app import App\n"
        f"os.chdir({str(Path.cwd())!r})\nApp({file!r})"
    )
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)], metadata=kernel)
    with tempfile.TemporaryDirectory() as folder:
        nbformat.write(notebook, Path(folder) / "vvwidgets.ipynb")
        # Voilà's page links to style sheets on a CDN, which the browser is told to leave alone.
        policy = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline' blob: data:"
        settings = {"tornado_settings": {"headers": {"Content-Security-Policy": policy}}}
        (Path(folder) / "voila.json").write_text(json.dumps({"Voila": settings}), encoding="utf-8")
        command = [
            sys.executable,
            "-m",
            "voila",
            "vvwidgets.ipynb",
            "--token",
            *arguments.passed_on,
        ]
        return launch(command, Path(folder))
