import sys
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.browser.lab import serving
from vvwidgets.cli import main


def test_demo_keeps_the_users_edits(tmp_path, capsys):
    assert main(["demo", str(tmp_path), "--copy-only"]) == 0
    first = min(tmp_path.glob("*.ipynb"))
    first.write_text("my work", encoding="utf-8")
    main(["demo", str(tmp_path), "--copy-only"])
    assert first.read_text(encoding="utf-8") == "my work"
    assert f"Kept your {first}" in capsys.readouterr().out


def test_demo_names_a_folder_that_it_cannot_use(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["demo", str(tmp_path / "file")]) == 2
    assert "file" in capsys.readouterr().err


@pytest.mark.slow
def test_demo_serves_the_first_notebook_on_loopback_behind_a_token(tmp_path):
    command = [sys.executable, "-m", "vvwidgets", "demo", tmp_path / "demo", "--", "--no-browser"]
    fetch = build_opener(ProxyHandler({})).open
    with serving(command, tmp_path) as server:
        link = (tmp_path / "server.log").read_text(encoding="utf-8").splitlines()[-3].strip()
        assert link.startswith(f"{server['url']}lab/tree/01-")
        assert link.endswith(f".ipynb?token={server['token']}")
        assert server["hostname"] == "localhost"
        with pytest.raises(HTTPError, match="403"):
            fetch(f"{server['url']}api/contents")
        with fetch(f"{server['url']}api/contents?token={server['token']}") as listing:
            assert b"01-" in listing.read()
