"""Serving the page on this machine's loopback address, also through a tunnel or a proxy."""

import logging
import secrets
import socket
import sys
import webbrowser
from collections.abc import Collection
from threading import Thread
from typing import Any
from urllib.parse import urlsplit

from bokeh.resources import Resources
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.web import RequestHandler

from qcm.base.errors import InputError
from qcm.explore.explorer import Explorer
from qcm.explore.page import ExplorerPage

_LOOPBACK = "127.0.0.1"
_LOCAL_NAMES = {_LOOPBACK, "localhost", "::1"}


class _Refusal(RequestHandler):
    """The answer to a request from a host that is not allowed."""

    def initialize(self, name: str) -> None:
        self._name = name

    def prepare(self) -> None:
        text = (
            f"qcm explore does not serve pages of {self._name!r}. If that is your JupyterHub, "
            "start it with --allow-host and that name."
        )
        print(text, file=sys.stderr, flush=True)
        self.set_status(403)
        self.set_header("Content-Type", "text/plain")
        self.finish(text)


class _Site(BokehTornado):
    """The Bokeh application, which serves only requests whose host and origin are in `names`.

    It checks the host's name alone, since a tunnel changes the port and a proxy the path. A
    WebSocket also needs the signed token in the page, which no other page can read.
    """

    def __init__(self, explorer: Explorer, names: Collection[str]) -> None:
        super().__init__(
            lambda document: ExplorerPage(explorer, document),
            extra_websocket_origins=["*"],
            sign_sessions=True,
            secret_key=secrets.token_bytes(32),
        )
        self._names = names

    def find_handler(self, request: Any, **options: Any) -> Any:
        for address in (request.host, request.headers.get("Origin", request.host)):
            if (name := _host_name(address)) not in self._names:
                return self.get_handler_delegate(request, _Refusal, {"name": name})
        _, static, rest = request.path.partition("/static/")
        if static or request.path.endswith("/"):
            request.path = static + rest if static else "/"
        else:
            request.path = "/ws" if request.path.endswith("/ws") else "/missing"
        return super().find_handler(request, **options)

    def resources(self, absolute_url: Any = None) -> Resources:
        """Return Bokeh's scripts as links to this server, relative to the page.

        Bokeh's environment variables, which could point to another server, are ignored.
        """
        return Resources(mode="server", root_url="./")


def _host_name(address: str) -> str:
    try:
        return urlsplit(address if "//" in address else f"//{address}").hostname or ""
    except ValueError:
        return ""


def listen(port: int) -> socket.socket:
    """Return a socket that listens on the loopback address. Port 0 takes any free port."""
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise InputError(
            f"cannot listen on port {port}: {error.strerror}; choose another --port, or leave it "
            "out to get a free one"
        ) from None


def serve(
    explorer: Explorer, listening: socket.socket, host: str | None, open_browser: bool
) -> None:
    """Serve the page until the user interrupts. `host` names a proxy that is allowed too."""
    logging.getLogger("tornado.access").setLevel(logging.ERROR)
    listening.setblocking(False)
    pages = _Site(explorer, _LOCAL_NAMES | ({_host_name(host)} - {""} if host else set()))
    listener, loop = HTTPServer(pages), IOLoop.current()
    listener.add_socket(listening)
    BaseServer(loop, pages, listener).start()
    address = f"http://{_LOOPBACK}:{listening.getsockname()[1]}/"
    print(f"Open {address} and stop with Ctrl-C.", flush=True)
    if open_browser:
        Thread(target=webbrowser.open, args=[address], daemon=True).start()
    loop.start()
