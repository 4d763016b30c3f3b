"""The settings of a run that are not the paper's, in words for a figure or a page."""

from collections.abc import Collection

from qcm.model.model import Model
from qcm.model.settings import DEFAULTS
from qcm.model.tables import shipped_decays, shipped_hadrons


def departures(model: Model, ignored: Collection[str] = ()) -> list[str]:
    """Return phrases such as ``x = 2000``. The defaults of `Model` are the paper's settings.

    A run chooses the expansion and the decay stage for each curve, so those are left out.
    """
    shipped = {"decay_table": shipped_decays(), "hadron_table": shipped_hadrons()}
    found = []
    for name, default in DEFAULTS.items():
        value = getattr(model, name)
        is_papers = value == default or (name in shipped and value == shipped[name])
        if not is_papers and name not in (*ignored, "expansion", "decays"):
            found.append(_phrase(name, value))
    return found


def _phrase(name: str, value: object) -> str:
    if isinstance(value, float):
        return f"{name} = {value:g}"
    if isinstance(value, bool):
        return f"{name} = {str(value).lower()}"
    return f"{name} = {value}" if isinstance(value, str) else f"your own {name}"
