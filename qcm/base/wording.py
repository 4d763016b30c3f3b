"""Helpers that let a message name a setting in the way that the user would type it.

The same setting is a keyword in Python, an option on the command line, a key in the workflow's
config and a control on the explorer's page. `worded_for` says which of these is in use.
"""

import shlex
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

CONFIG = "config"
_PYTHON = "python"
# CONFIG, _PYTHON, or the options of the command or page that is running.
_INTERFACE: ContextVar[str | Collection[str]] = ContextVar("interface", default=_PYTHON)


class PageControls(frozenset[str]):
    """The options that the explorer's page has controls for."""


@contextmanager
def worded_for(interface: str | Collection[str]) -> Iterator[None]:
    """Word the messages inside this block for `interface`: `CONFIG`, or a set of options."""
    token = _INTERFACE.set(interface)
    try:
        yield
    finally:
        _INTERFACE.reset(token)


def flag(name: str) -> str:
    """Return a setting's command-line option: ``--n-part`` for ``n_part``."""
    return "--" + name.replace("_", "-")


def has_option(name: str) -> bool:
    """Return whether the user can give this setting in the current interface.

    Python and the config are taken to have every setting.
    """
    interface = _INTERFACE.get()
    return isinstance(interface, str) or flag(name) in interface


def is_on_page() -> bool:
    """Return whether messages are being worded for the explorer's page."""
    return isinstance(_INTERFACE.get(), PageControls)


def option(name: str, config_key: str | None = None) -> str:
    """Return a setting's name as the user knows it: a keyword, option, config key or control.

    Give `config_key` if the config has another name for the setting.
    """
    if _INTERFACE.get() == CONFIG:
        return f"the config key {config_key or name}"
    if is_on_page():
        return f"the control {name}" if has_option(name) else f"{flag(name)} in `qcm predict`"
    return f"`{name}`" if _INTERFACE.get() == _PYTHON else flag(name)


def assignments(**values: object) -> str:
    """Return the text that gives these settings: ``x=1, z=0`` or ``--x 1 --z 0``."""
    if isinstance(_INTERFACE.get(), str):
        return ", ".join(f"{name}={value}" for name, value in values.items())
    return " ".join(f"{flag(name)} {value}" for name, value in values.items())


def given_as(key: str, value: object) -> str:
    """Return what the user must type to state a condition that a table lacks, by `given`."""
    if _INTERFACE.get() == CONFIG:
        return f"the config key given: {{{key}: {value}}}"
    return (
        f'given={{"{key}": "{value}"}}'
        if _INTERFACE.get() == _PYTHON
        else f"--given {shlex.quote(f'{key}={value}')}"
    )


def listed(words: Sequence[str]) -> str:
    """Return the words as a list in prose: ``a, b and c``."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
