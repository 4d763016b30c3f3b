"""Serving the page, to this machine alone."""

import logging
import socket
import webbrowser
from threading import Thread

from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from bokeh.settings import settings
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop

from qcm.base.errors import InputError
from qcm.explore.page import Page
from qcm.explore.scene import Explorer

_LOOPBACK = "127.0.0.1"


def serve(explorer: Explorer, port: int, open_browser: bool) -> None:
    """Until interrupted. Port 0 takes any that is free."""
    # Whatever the environment asks of Bokeh, its scripts come from this server.
    settings.resources = "server"
    logging.getLogger("tornado.access").setLevel(logging.ERROR)
    try:
        listening = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise InputError(f"cannot listen on port {port}: {error.strerror}") from None
    listening.setblocking(False)
    origins = [f"{host}:{listening.getsockname()[1]}" for host in (_LOOPBACK, "localhost")]
    pages = BokehTornado(lambda document: Page(explorer, document), extra_websocket_origins=origins)
    listener, loop = HTTPServer(pages), IOLoop.current()
    listener.add_socket(listening)
    BaseServer(loop, pages, listener).start()
    address = f"http://{origins[0]}/"
    print(f"Open {address} and stop with Ctrl-C.", flush=True)
    if open_browser:
        Thread(target=webbrowser.open, args=[address], daemon=True).start()
    loop.start()
