"""`qcm explore`, which serves the interactive page."""

from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path

from qcm.base.errors import InputError, integer_within
from qcm.base.paths import BUNDLE


def explore(arguments: Namespace) -> None:
    port = integer_within("the port", arguments.port, 0, 65535)
    if not find_spec("bokeh"):
        raise InputError("qcm explore needs Bokeh: pip install bokeh (qcm's extra 'explore')")
    from qcm.explore.explorer import Explorer
    from qcm.explore.server import listen, serve
    from qcm.explore.state import state_from_yaml
    from qcm.pipeline.campaign import Campaign
    from qcm.pipeline.config import load_config
    from qcm.reading.files.text import read_text

    saved = state_from_yaml(read_text(path), path) if (path := arguments.state) else None
    campaign = Campaign(BUNDLE, load_config(BUNDLE, Path(), {}))
    with listen(port) as listening:
        explorer = Explorer(campaign, saved)
        serve(explorer, listening, arguments.allow_host, not arguments.no_browser)
