"""A class visits one app, ten at a time. `python -m benchmarks.classroom 4` makes four visits."""

import asyncio
import contextlib
import os
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

import psutil
from playwright.async_api import TimeoutError as Late
from playwright.async_api import async_playwright

from benchmarks.findings import Finding
from tests.browser.lab import QUIET_CHROMIUM, find_chromium, free_port, running

AT_ONCE = 10
PATIENCE_SECONDS = 240
FREED_SECONDS = 60


def kernels():
    found = 0
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            found += "ipykernel_launcher" in child.cmdline()
    return found


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


async def arrive(browser, address):
    """Open the app in a browser profile of its own."""
    page = await browser.new_page()
    page.set_default_timeout(1000 * PATIENCE_SECONDS)
    await page.goto(address, wait_until="commit")
    await button(page, "Try the example").wait_for()
    return page


async def visit(browser, address, number, seats):
    """Save as study.json, then make one more change and leave before it can be in the draft."""
    async with seats:
        start, seen = time.monotonic(), {}
        with contextlib.suppress(Late):
            page = await arrive(browser, address)
            seen["wait"] = time.monotonic() - start
            await button(page, "Try the example").click()
            await button(page, "Export").click()
            await page.get_by_label("Title", exact=True).fill(f"Visitor {number} saved")
            await page.get_by_role("heading", name=f"Visitor {number} saved").wait_for()
            await button(page, "Save the file").click()
            await page.get_by_text("Saved in study").wait_for()
            await button(page, "New or open…").click()
            await button(page, "Try the example").wait_for()
            seen["others"] = await button(page, "Go on with it").count()
            await button(page, "Export").click()
            await page.get_by_label("Title", exact=True).fill(f"Visitor {number} left")
            await page.get_by_role("heading", name=f"Visitor {number} left").wait_for()
            await page.close(run_before_unload=True)
        return seen


async def lesson(address, visits, stop_server):
    """Return what each visitor saw, the kernels left, and whether an idle page behaved."""
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=find_chromium(), args=QUIET_CHROMIUM
        )
        idle, seats = await arrive(browser, address), asyncio.Semaphore(AT_ONCE)
        seen = await asyncio.gather(*(visit(browser, address, n, seats) for n in range(visits)))
        start = time.monotonic()
        while kernels() > 1 and time.monotonic() - start < FREED_SECONDS:
            await asyncio.sleep(1)
        left, freed, answers = kernels() - 1, time.monotonic() - start, False
        with contextlib.suppress(Late):
            await button(idle, "Try the example").click()
            await button(idle, "Export").wait_for()
            await idle.get_by_text("Draft kept").wait_for()
            await asyncio.to_thread(stop_server)
            await idle.locator(".vv-app:is(.vv-lost, .vv-gone)").wait_for()
            answers = True
        await browser.close()
    return seen, left, freed, answers


def run(visits=30):
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        (served := home / "served").mkdir()
        command = [sys.executable, "-m", "vvwidgets", "app", "--", "--no-browser"]
        with contextlib.chdir(served), contextlib.ExitStack() as server:
            log = server.enter_context(running([*command, f"--port={free_port()}"], home))
            address = re.search(r"http://localhost:\d+/\?token=\w+", log)[0]
            seen, left, freed, answers = asyncio.run(lesson(address, visits, server.close))
        saved, drafts = (
            "".join(path.read_text(encoding="utf-8") for path in place.rglob("*.json"))
            for place in (served, home / "drafts")
        )
    waits = [one["wait"] for one in seen if "wait" in one]
    lost = sum(
        f"Visitor {n} saved" not in saved or f"Visitor {n} left" not in drafts
        for n in range(visits)
    )
    opened = (
        f"median {statistics.median(waits or [0]):.0f} s to open, load {os.getloadavg()[0]:.0f}"
    )
    yield Finding(f"Blank pages in {visits} visits", visits - len(waits), opened, at_most=0)
    yield Finding("Kernels left", left, f"after {freed:.0f} s", at_most=0)
    yield Finding(
        "Idle pages that lost their kernel, or missed the server's end", int(not answers), at_most=0
    )
    yield Finding("Visitors whose file or last change was lost", lost, at_most=0)
    yield Finding("Drafts shown to another", sum(one.get("others", 0) for one in seen), at_most=0)


if __name__ == "__main__":
    findings = list(run(*map(int, sys.argv[1:])))
    print(*findings, sep="\n")
    sys.exit(not all(finding.met for finding in findings))
