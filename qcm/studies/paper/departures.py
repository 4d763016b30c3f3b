"""The settings of a run that are not the paper's, in words for a figure or a page."""

from collections.abc import Collection

from qcm.model.model import Model, changed_settings


def departures(model: Model, ignored: Collection[str] = ()) -> list[str]:
    """Return a phrase such as ``x = 2000`` for each setting that is not the paper's.

    The defaults of `Model` are the paper's settings. A run chooses the expansion and the decay
    stage for each curve, so these two are left out, like the `ignored` settings.
    """
    left_out = (*ignored, "expansion", "decays")
    return [
        _phrase(name, value)
        for name, value in changed_settings(model).items()
        if name not in left_out
    ]


def _phrase(name: str, value: object) -> str:
    if isinstance(value, float):
        return f"{name} = {value:g}"
    if isinstance(value, bool):
        return f"{name} = {str(value).lower()}"
    return f"{name} = {value}" if isinstance(value, str) else f"your own {name}"
