"""`vvwidgets app`: the workbench as a web page, with no code in sight."""

import argparse
import json
import sys
import tempfile
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from vvwidgets.cli.launch import launch

# Voilà's page links to style sheets on a CDN, which the browser is told to leave alone.
_POLICY = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline' blob: data:"
_PATIENCE_SECONDS = 300
_SETTINGS = {
    "Voila": {"tornado_settings": {"headers": {"Content-Security-Policy": _POLICY}}},
    "VoilaConfiguration": {"multi_kernel_manager_class": "vvwidgets.cli.kernels.PageKernels"},
    "MappingKernelManager": {
        "cull_idle_timeout": 20,
        "cull_interval": 5,
        "kernel_info_timeout": _PATIENCE_SECONDS,
    },
    # A page is blank if a busy server gives up on its messages, or drops some of a burst.
    "VoilaExecutor": {"iopub_timeout": _PATIENCE_SECONDS, "startup_timeout": _PATIENCE_SECONDS},
    "ZMQChannelsWebsocketConnection": {"limit_rate": False},
}


def register(add_command: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_command(
        "app",
        help="serve the workbench through Voilà",
        description="Serve the workbench on this computer only, behind a token.",
        epilog="Options after -- go to Voilà, as in: vvwidgets app -- --port 9000 --no-browser",
    )
    parser.add_argument(
        "study",
        nargs="?",
        metavar="STUDY",
        help="a study file to open, or to start under that name",
    )
    parser.add_argument(
        "--allow",
        action="append",
        default=[],
        metavar="FOLDER",
        help="let visitors read and save in this folder too, besides this one and the study's",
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
    served = [Path.cwd(), *(Path(more).expanduser().resolve() for more in arguments.allow)]
    if file:
        served.append(Path(file).parent)
    for place in served:
        if not place.is_dir():
            raise ValueError(f"The folder {place} does not exist.")
    allowed = list(dict.fromkeys(map(str, served)))
    print(f"Visitors can read files and save studies in {', '.join(allowed)}.")
    code = f"from vvwidgets.panels.workbench.app import serve\nserve({file!r}, {allowed!r})"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)], metadata=kernel)
    with tempfile.TemporaryDirectory() as folder:
        nbformat.write(notebook, Path(folder) / "vvwidgets.ipynb")
        (Path(folder) / "voila.json").write_text(json.dumps(_SETTINGS), encoding="utf-8")
        command = [sys.executable, "-m", "voila", "vvwidgets.ipynb", "--token"]
        return launch([*command, *arguments.passed_on], Path(folder))
