"""The `vvwidgets` command."""

import argparse
import io
import json
import sys
from collections.abc import Sequence
from functools import partial

from vvwidgets import __version__
from vvwidgets.cli import app, check, demo, report, validate

_BAD_INPUT = 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="vvwidgets",
        description="Is this simulation model close enough to the real system?",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"vvwidgets {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (demo, app, check, validate, report):
        command.register(partial(commands.add_parser, allow_abbrev=False))
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    split = words.index("--") if "--" in words else len(words)
    arguments = _parser().parse_args(words[:split])
    arguments.passed_on = words[split + 1 :]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # An old console may have no β.
    try:
        return int(arguments.run(arguments))
    except Exception as error:
        # Any escaping exception would exit with 1, which means "invalid".
        kind = "" if isinstance(error, ValueError | OSError) else f"{type(error).__name__}: "
        if getattr(arguments, "json", None) in (True, validate.SCREEN):
            print(json.dumps({"error": f"{kind}{error}"}))
        print(f"vvwidgets: {kind}{error}", file=sys.stderr)
        return _BAD_INPUT
