"""`vvwidgets demo`: copies the notebooks and opens them."""

import argparse
import json
import os
import re
import shutil
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from vvwidgets.cli.launch import launch

_ANSWER = re.compile(r"\n*<details><summary>Answer</summary>.*?</details>", re.DOTALL)


def _shipped_notebooks() -> list[Path]:
    package = Path(__file__).parent.parent
    # A wheel has them inside the package, and a checkout has them beside it.
    folder = (
        package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"
    )
    return sorted(folder.glob("*.ipynb"))


def _copy_without_answers(notebook: Path, copy: Path) -> None:
    content = json.loads(notebook.read_text(encoding="utf-8"))
    cells = [cell for cell in content["cells"] if "answers" not in cell["metadata"].get("tags", ())]
    for cell in cells:
        cell["source"] = _ANSWER.sub("", "".join(cell["source"]))
    copy.write_text(json.dumps(content | {"cells": cells}, indent=1), encoding="utf-8")


def _copy_notebooks(folder: Path, *, with_answers: bool) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    copies = []
    for notebook in _shipped_notebooks():
        if not (with_answers or notebook.name[0].isdigit()):
            continue  # Only the numbered notebooks are the students'.
        copies.append(folder / notebook.name)
        if copies[-1].exists():
            print(f"Kept your {copies[-1]}")
        else:
            (shutil.copyfile if with_answers else _copy_without_answers)(notebook, copies[-1])
            print(f"Copied {copies[-1]}")
    return copies


def _server_records() -> set[Path]:
    from jupyter_core.paths import jupyter_runtime_dir

    return set(Path(jupyter_runtime_dir()).glob("jpserver-*.json"))


def _show_link(records: set[Path], pid: int, notebook: Path) -> bool:
    """Print the link, if the server has written down its port and its token by now."""
    for path in records:
        with suppress(OSError, ValueError):
            server = json.loads(path.read_text(encoding="utf-8"))
            # On Windows, a virtual environment starts the server as a further process.
            if server["pid"] == pid or notebook.parent.samefile(server["root_dir"]):
                time.sleep(0.5)  # Jupyter's own last words come first.
                token = f"?token={server['token']}" if server["token"] else ""
                print(
                    "\nThe course is running at:\n\n"
                    f"    {server['url']}lab/tree/{notebook.name}{token}\n\n"
                    "Open that link if your browser has not. To stop, press Ctrl-C twice here.",
                    flush=True,
                )
                return True
    return False


def _demo(arguments: argparse.Namespace) -> int:
    notebooks = _copy_notebooks(arguments.folder, with_answers=not arguments.no_answers)
    if arguments.copy_only:
        return 0
    command = [sys.executable, "-m", "jupyterlab", notebooks[0].name]
    # Without a browser to launch, Jupyter prints a link, which should lead to the notebook too.
    command.append(f"--LabApp.default_url=/lab/tree/{notebooks[0].name}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        print("You are root, as in a container, so JupyterLab starts with --allow-root.")
        command.append("--allow-root")
    if not any(option.startswith(("--log-level", "--debug")) for option in arguments.passed_on):
        command.append("--log-level=WARN")  # Or the link would scroll away.
    print("Starting JupyterLab.")
    earlier = _server_records()
    return launch(
        [*command, *arguments.passed_on],
        arguments.folder,
        lambda pid: _show_link(_server_records() - earlier, pid, notebooks[0]),
    )


def register(add_command: Callable[..., argparse.ArgumentParser]) -> None:
    demo = add_command(
        "demo",
        help="copy the notebooks and open them in JupyterLab",
        description="Copy the notebooks, keeping any that are already there, and open the first.",
        epilog="Options after -- go to JupyterLab, as in: vvwidgets demo -- --no-browser",
    )
    demo.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("vvwidgets-demo"),
        metavar="FOLDER",
        help="where the notebooks go (default: %(default)s)",
    )
    demo.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    demo.add_argument(
        "--no-answers", action="store_true", help="leave out the answers to the exercises"
    )
    demo.set_defaults(run=_demo)
