"""A wheel, and a git URL, each work from outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.slow


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_package_has_all_that_it_needs(source, tmp_path):
    """With VV_CLEAN_INSTALL set, the dependencies are installed too, and not borrowed."""
    is_clean = bool(os.environ.get("VV_CLEAN_INSTALL"))
    if source == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=tmp_path)
        target = next(tmp_path.glob("*.whl"))
    elif (ROOT / ".git").exists():
        target = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("This copy is no git checkout.")
    run(sys.executable, "-m", "venv", "--without-pip", "env", cwd=tmp_path)
    python = tmp_path / "env" / "bin" / "python"
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        target,
        *["--no-deps"] * (not is_clean),
        cwd=tmp_path,
    )
    packages = Path(
        run(python, "-c", "import site; print(site.getsitepackages()[0])", cwd=tmp_path).strip()
    )
    if not is_clean:
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")

    command = python.with_name("vvwidgets")
    run(command, "demo", "course", "--copy-only", cwd=tmp_path)
    assert len(list((tmp_path / "course").iterdir())) == len(
        list((ROOT / "notebooks").glob("*.ipynb"))
    )
    waits = ROOT / "tests/data/files/no_header.txt"
    assert "Passed" in run(command, "check", waits, "12", "--lower=-3", "--upper=3", cwd=tmp_path)
    shutil.copy(ROOT / "tests/study/version-1.json", tmp_path)
    assert run(command, "report", "version-1.json", cwd=tmp_path) == "Wrote version-1.html\n"
    uses_data = "import vvwidgets as vv; vv.TracePanel(); vv.select_methods(); print(vv.__file__)"
    assert run(python, "-c", uses_data, cwd=tmp_path).startswith(str(packages))
    assert (packages / "vvwidgets" / "py.typed").exists()
    for script in ROOT.glob("vvwidgets/**/*.js"):
        assert (packages / script.relative_to(ROOT)).exists()
