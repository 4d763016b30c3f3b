"""A headless Chromium, and `qcm explore` in it."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, Route, sync_playwright


@contextmanager
def opened(address: str, allowed: str) -> Iterator[Page]:
    """Fails if the page has an error, or asks for anything that does not start with `allowed`."""
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page, problems = browser.new_page(viewport={"width": 1366, "height": 768}), []
        page.on("pageerror", lambda error: problems.append(str(error)))
        outside = re.compile(f"^(?!{re.escape(allowed)})")

        def refuse(route: Route) -> None:
            problems.append(route.request.url)
            route.abort()

        page.route(outside, refuse)
        page.goto(address)
        yield page
        assert not problems


@contextmanager
def exploring(folder: Path) -> Iterator[Page]:
    command = [sys.executable, "-m", "qcm", "explore", "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            (address,) = re.findall(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())
            with opened(address, address) as page:
                page.get_by_text("efficiency 0.").wait_for()
                yield page
        finally:
            # A job in the background ignores SIGINT.
            server.terminate()
