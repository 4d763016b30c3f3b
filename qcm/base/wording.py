"""Words for messages: lists, and a setting's name as an option, a config key or a keyword."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

CONFIG = "config"
_PYTHON = "python"
# One of those two, or the options of the command that is running.
_INTERFACE: ContextVar[str | Collection[str]] = ContextVar("interface", default=_PYTHON)


class PageControls(frozenset[str]):
    """The options that the explorer's page has controls for."""


@contextmanager
def speaking(interface: str | Collection[str]) -> Iterator[None]:
    token = _INTERFACE.set(interface)
    try:
        yield
    finally:
        _INTERFACE.reset(token)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def has_option(name: str) -> bool:
    interface = _INTERFACE.get()
    return isinstance(interface, str) or flag(name) in interface


def is_on_page() -> bool:
    return isinstance(_INTERFACE.get(), PageControls)


def option(name: str, config_key: str | None = None) -> str:
    """`config_key` is for where the config has another name for it."""
    if _INTERFACE.get() == CONFIG:
        return f"the config key {config_key or name}"
    if is_on_page():
        return f"the control {name}" if has_option(name) else f"{flag(name)} in `qcm predict`"
    return f"`{name}`" if _INTERFACE.get() == _PYTHON else flag(name)


def assignments(**values: object) -> str:
    if isinstance(_INTERFACE.get(), str):
        return ", ".join(f"{name}={value}" for name, value in values.items())
    return " ".join(f"{flag(name)} {value}" for name, value in values.items())


def given_as(key: str, value: object) -> str:
    """How to state a table's condition from outside."""
    if _INTERFACE.get() == CONFIG:
        return f"the config key given: {{{key}: {value}}}"
    return (
        f'given={{"{key}": "{value}"}}' if _INTERFACE.get() == _PYTHON else f"--given {key}={value}"
    )


def listed(words: Sequence[str]) -> str:
    """Return ``a, b and c``."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
