"""Run as `python -m benchmarks [NAME ...]`. Exits with 1 if a target is missed."""

import sys
from importlib import import_module

NAMES = [
    "sliders",
    "release",
    "histogram",
    "simulation",
    "reading",
    "reading_limits",
    "screening",
    "techniques",
    "workbench",
    "classroom",
    "scorecard",
    "diagnosis",
    "study",
    "risks",
    "like_risks",
    "pass_curve",
]


def main(names):
    missed = 0
    for name in names or NAMES:
        print(f"\n{name}", flush=True)
        for finding in import_module(f"benchmarks.{name}").run():
            print(f"  {finding}", flush=True)
            missed += not finding.met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
