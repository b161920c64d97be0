"""Each slider against the same slider in release 0.1.0, which is taken from git's history."""

import statistics
import subprocess
import tempfile
from dataclasses import replace

from benchmarks.findings import Finding
from benchmarks.sliders import PREVIEWED, cell_of, chosen_panels, subjects_of
from benchmarks.stopwatch import handle_in_view, notebooks, press, there_and_back

RELEASE = "931e0a6"
KEYS = 4 * there_and_back(12)
# Two pages with the same code differ by up to this much. Over all sliders it averages out.
NOISE = 0.1
RELEASED_LABELS = {"True error": "True D", "β, user’s risk": "β"}


def run():
    ratios = []
    with tempfile.TemporaryDirectory() as folder, notebooks() as open_notebook:
        archive = subprocess.check_output(["git", "archive", RELEASE, "vvwidgets"])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        for name in (name for name in chosen_panels() if name != PREVIEWED):
            # New pages for each panel, since one page can be a little slower than its twin.
            with open_notebook("") as ours, open_notebook("") as released:
                released.python(f"import sys; sys.path.insert(0, {folder!r}); import vvwidgets")
                assert folder in released.python(value="vvwidgets.__file__")
                for opened in (ours, released):
                    opened.show(cell_of(name))
                for subject in subjects_of(name):
                    yield (finding := _side_by_side(subject, ours, released))
                    ratios.append(finding.value)
    overall = statistics.geometric_mean(ratios)
    yield Finding(f"all {len(ratios)} sliders: time over the release's", overall, at_most=1)


def _side_by_side(subject, *both):
    """The two take single steps in turn, so that a busy moment hits them alike."""
    labels = subject.label, RELEASED_LABELS.get(subject.label, subject.label)
    now, before = subjects = [replace(subject, label=label, steps=[]) for label in labels]
    for opened in both:
        opened.python(subject.setup)
    both[0].page.wait_for_timeout(2000)  # A panel renews its still picture after a second.
    handles = list(map(handle_in_view, both, subjects))
    for key in KEYS:
        for handle, timed in zip(handles, subjects, strict=True):
            press(handle, timed, [key])
    return Finding(
        f"{subject.name}: time over the release's",
        statistics.median(a[0] / b[0] for a, b in zip(now.steps, before.steps, strict=True)),
        f"{now.times} against {before.times}",
        at_most=1 + NOISE,
    )
