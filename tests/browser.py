"""A headless Chromium, and `qcm explore` in it."""

import re
import select
import shutil
import socket
import socketserver
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Thread

from playwright.sync_api import Page, Route, expect, sync_playwright

# Milliseconds. A wait ends as soon as the page is ready, so only a hang takes this long.
_PATIENCE = 300_000
expect.set_options(timeout=_PATIENCE)


@contextmanager
def opened(address: str, allowed: str) -> Iterator[Page]:
    """Yield the page at `address` in a headless browser.

    Fail if the page has an error, or asks for any address that does not start with `allowed`.
    """
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        context = browser.new_context(viewport={"width": 1280, "height": 800})
        context.set_default_timeout(_PATIENCE)
        page, problems = context.new_page(), []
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
def exploring(folder: Path, *arguments: str) -> Iterator[Page]:
    """Start `qcm explore` in `folder`, and yield its page once the plots are drawn."""
    command = [
        sys.executable,
        "-m",
        "qcm",
        "explore",
        *arguments,
        "--no-browser",
        "--allow-host",
        "hub.example",
    ]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            (address,) = re.findall(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())
            with opened(address, address) as page:
                page.get_by_text("Showing").wait_for()
                yield page
        finally:
            # A job in the background ignores SIGINT.
            server.terminate()


@contextmanager
def forwarded(port: int, prefix: str) -> Iterator[int]:
    """Yield another local port that leads to `port`, as `ssh -L` gives.

    With a `prefix` it acts as a proxy, which takes the prefix off each path and drops a request
    without it.
    """

    class Relay(socketserver.BaseRequestHandler):
        def handle(self) -> None:
            with socket.create_connection(("127.0.0.1", port)) as server:
                ends = {self.request: server, server: self.request}
                while data := (source := select.select(list(ends), [], [])[0][0]).recv(65536):
                    if data.startswith(b"GET "):
                        if not data.startswith(f"GET {prefix}/".encode()):
                            return
                        data = b"GET " + data[4 + len(prefix) :]
                    ends[source].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.daemon_threads, relay.block_on_close = True, False
        Thread(target=relay.serve_forever, daemon=True).start()
        yield relay.server_address[1]
        relay.shutdown()
