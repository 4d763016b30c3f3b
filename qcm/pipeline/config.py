"""The workflow's config: its keys and defaults, and their conversion from text in one place."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from qcm.analysis.shipped import FITTED_SPECIES, SHIPPED
from qcm.api.given import given_option
from qcm.base import limits
from qcm.base.errors import (
    InputError,
    collected_warnings,
    integer_within,
    number_within,
    quoted,
    unknown_name,
)
from qcm.base.paths import LOCAL_CONFIG, PathLike
from qcm.model import options
from qcm.model.model import Model, changed_settings, resolve
from qcm.model.selecting import NO_ESTIMATOR, is_file_name
from qcm.model.settings import ABOUT, LONG_KEYS
from qcm.model.settings import DEFAULTS as MODEL_DEFAULTS
from qcm.model.tables import shipped_hadrons
from qcm.physics.cumulants import SADDLE
from qcm.physics.decays.table import STAGES
from qcm.physics.fluctuations.models import NAMES, foreign_settings
from qcm.physics.observables.weights import observable_weights
from qcm.pipeline.targets import TARGETS
from qcm.reading.files.text import YamlMapping, error_at, parse_yaml, read_text

# The keys that a scenario may set too.
RUN_DEFAULTS: dict[str, Any] = MODEL_DEFAULTS | {
    "z": None,
    "energies": None,
    "decays": list(STAGES),
    "expansion": [4, "converged"],
    "observable": ["net-proton"],
    "order": 4,
    "decay_table": "resources/decays.csv",
    "hadron_table": "resources/hadrons.csv",
    "pbar_p": "resources/star/pbar_p.csv",
    "pbar_p_column": None,
    "centrality": None,
    "fit": None,
    "temperature": None,
    "flow": None,
    "flow_exponent": None,
    "sigma_nn": None,
}
DEFAULTS: dict[str, Any] = RUN_DEFAULTS | {
    "targets": None,
    "scenarios": None,
    "measurements": None,
    "measurements_column": None,
    "given": None,
    "yields": "resources/star/yields.csv",
    "participants": "resources/star/participants.csv",
    "fitted_species": FITTED_SPECIES,
    "validation_events": 2_000_000,
    "events": 1_000_000,
    "shards": 2,
    "seed": 0,
}
# For each model, the settings that come from the tables at each energy if the config has none.
_FROM_ENERGY = {
    "participants": ("n_part",),
    "rapidity": ("n_part", "source_width", "temperature", "flow", "flow_exponent", "sigma_nn"),
}
_NAMES_OR_FILES = ("estimator", "geometry")
_MODEL_FILES = ("decay_table", "hadron_table", "fluctuations", *_NAMES_OR_FILES)
_FILE_KEYS = (*_MODEL_FILES, "pbar_p", "measurements", "yields", "participants", "fit")


@dataclass(frozen=True)
class RunConfig:
    """The checked settings of the main run, or of one scenario.

    The z, decay stage and expansion of `model` are placeholders, which each job replaces.
    """

    model: Model
    from_energy: tuple[str, ...]  # the settings that are left to each energy
    chosen: dict[str, Any]  # the model's settings that the user has set
    z: list[float] | None
    energies: list[float] | None
    decays: list[str]
    expansion: list[int | str]
    observable: list[str]
    order: int
    pbar_p: str
    pbar_p_column: str | None
    centrality: str | None
    fit: str | None


@dataclass(frozen=True)
class Config:
    """The whole checked config. docs/configuration.md explains its keys."""

    main: RunConfig
    scenarios: dict[str, RunConfig]
    targets: list[str] | None
    measurements: str | None
    measurements_column: str | None
    given: Any  # conditions of the measurements, as `given_option` takes them
    yields: str
    participants: str
    fitted_species: list[str]
    validation_events: int
    events: int
    shards: int
    seed: int


def load_config(home: Path, local: Path | None, overrides: Mapping[str, Any]) -> Config:
    """Return the checked config, merged from four layers of which the later ones win.

    They are the defaults, config/config.yaml in the folder `home`, the same file in the folder
    `local`, and `overrides`.
    """
    layers = anchored(DEFAULTS | read_config(home / LOCAL_CONFIG), home)
    if local and local.resolve() != home.resolve() and (local / LOCAL_CONFIG).exists():
        layers = _merge(layers, read_config(local / LOCAL_CONFIG)) or layers
    settings = converted(_merge(layers, with_short_keys(overrides)) or layers)
    named = set(with_short_keys(overrides))
    main, scenarios = _run_config(settings, named), {}
    for name, changes in (settings["scenarios"] or {}).items():
        kind = str(changes.get("fluctuations", settings["fluctuations"])).lower()
        # `centrality` also picks the rows of the tables, which every model needs.
        foreign = set(foreign_settings(kind)) - {"centrality"}
        inherited = settings | {key: DEFAULTS[key] for key in foreign}
        inherited |= {"pbar_p_column": None} if "pbar_p" in changes else {}
        with in_scenario(name):
            scenarios[name] = _run_config(inherited | changes, (named - foreign) | set(changes))
    return Config(main, scenarios, **_settings_for_fields(Config, settings, but="scenarios"))


def _settings_for_fields(kind: type, settings: Mapping[str, Any], but: str = "") -> dict[str, Any]:
    """Return the settings that the dataclass `kind` has fields for, except the one named `but`."""
    return {f.name: settings[f.name] for f in fields(kind) if f.name in settings and f.name != but}


def _merge(earlier: object, later: object) -> Any:
    """Return `later` laid over `earlier`.

    Mappings merge key by key, as Snakemake merges ``--config`` into a ``--configfile``.
    """
    if isinstance(later, Mapping) and later:
        before = dict(earlier) if isinstance(earlier, Mapping) else {}
        return before | {key: _merge(before.get(key), value) for key, value in later.items()}
    # --config gives YAML's null as text.
    return None if isinstance(later, str) and later.lower() in ("null", "~") else later


def _run_config(settings: Mapping[str, Any], named: Collection[str]) -> RunConfig:
    """Return the checked settings of one run.

    `named` has the keys that the command line, a --configfile or a scenario gives. They count as
    the user's choice even where they have the default value.
    """
    run_fields = _settings_for_fields(RunConfig, settings)
    given = {name: settings[name] for name in MODEL_DEFAULTS if name not in run_fields}
    kind = str(given["fluctuations"]).lower()
    from_energy = [name for name in _FROM_ENERGY.get(kind, ()) if given[name] is None]
    # Placeholders that let the model be checked now. Each energy's values replace them.
    stand_ins: dict[str, Any] = {"n_part": limits.MAX_X, "source_width": 5}
    if run_fields["fit"] and run_fields["z"]:
        raise InputError(
            "the config has both fit and z, but a fit sets z from each energy; leave out z or fit"
        )
    if run_fields["fit"] and kind == "window" and given["window_fraction"] is None:
        from_energy, stand_ins = ["window_fraction"], {"window_fraction": 1}
    if kind == "rapidity":
        if run_fields["z"] and "source_width" in from_energy:
            raise InputError(
                "with z in the config, the 'rapidity' model needs source_width too, since there is "
                "no energy to derive it from"
            )
        if all(isinstance(each, int) for each in run_fields["expansion"]):
            raise InputError("the 'rapidity' model has no Taylor series; leave out `expansion`")
        run_fields["expansion"] = [SADDLE]
        if str(given["estimator"]).lower() != NO_ESTIMATOR:
            given["centrality"] = run_fields["centrality"]
    given |= {name: stand_ins[name] for name in from_energy if name in stand_ins}
    given = {name: value for name, value in given.items() if value is not None}
    # With a fit the estimator is added later, so a warning that it is missing would be wrong.
    with collected_warnings() if run_fields["fit"] else nullcontext():
        model = Model(z=0, **given)
    for observable in run_fields["observable"]:
        observable_weights(observable, resolve(model).spectrum)

    # A folder's config lists every key, so there only another value than the default is a choice.
    is_chosen = {*changed_settings(model), *named, *(n for n in given if RUN_DEFAULTS[n] is None)}
    chosen = {n: getattr(model, n) for n in given if n in is_chosen - {*from_energy, "centrality"}}
    from_energy += ["x"] if kind == "rapidity" and not run_fields["z"] and "x" not in chosen else []
    return RunConfig(model, tuple(from_energy), chosen, **run_fields)


@contextmanager
def in_scenario(name: str) -> Iterator[None]:
    """Add the scenario's name to any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"scenario {name}: {error}") from None


def read_config(path: PathLike) -> dict[str, Any]:
    """Return a config file's keys and their values as text. Refuse unknown or repeated keys."""
    settings = parse_yaml(read_text(path), path)
    if not isinstance(settings, YamlMapping):
        raise InputError(f"{path} must hold lines such as 'x: 5000'")
    for key, value in settings.items():
        line = settings.key_lines.get(key, settings.line)
        if key not in DEFAULTS:
            raise error_at(path, line, unknown_name("config key", key, DEFAULTS))
        # Snakemake's own YAML reader would take these as octal or base 60.
        if isinstance(value, str) and re.fullmatch(r"0[0-9]+|[0-9]+(:[0-9.]+)+", value):
            raise error_at(path, line, f"{key}: {value} is ambiguous; write a plain decimal number")
    return dict(settings)


def with_short_keys(overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return the overrides with `total_quarks` and `asymmetry` renamed to x and z.

    A long key can only come from the command line, so it wins over a file's short one.
    """
    renamed = {short: overrides[long] for short, long in LONG_KEYS.items() if long in overrides}
    return {k: value for k, value in overrides.items() if k not in LONG_KEYS.values()} | renamed


def anchored(settings: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Return the settings with their relative paths taken from `folder`."""

    def anchor(key: str, value: Any) -> Any:
        if key == "scenarios" and isinstance(value, Mapping):
            return {
                k: anchored(v, folder) if isinstance(v, Mapping) else v for k, v in value.items()
            }
        is_path = key in _FILE_KEYS and value and isinstance(value, str)
        is_path = is_path and (key not in _NAMES_OR_FILES or is_file_name(value))
        return (
            str(folder / _path(key, value))
            if is_path and value.lower() not in (*NAMES, SHIPPED)
            else value
        )

    return {key: anchor(key, value) for key, value in settings.items()}


def converted(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings checked and converted from text. `Model` checks its settings later."""
    result: dict[str, Any] = {}
    for key, value in settings.items():
        if key not in DEFAULTS:
            raise unknown_name("config key", key, DEFAULTS)
        if value is None or value in ("", [], {}):
            if DEFAULTS[key] is not None:
                raise InputError(f"{key} is empty; give it a value, or leave it out")
            result[key] = None
        else:
            result[key] = _CONVERTERS.get(key, lambda _, given: given)(key, value)
    return result


def _list_of(convert: Callable[[Any], Any], most: int = 100) -> Callable[[str, Any], list[Any]]:
    """Return a converter for a list, or comma-separated text, of up to `most` distinct entries."""

    def converter(key: str, value: Any) -> list[Any]:
        if isinstance(value, str) and re.fullmatch(r"-?0,[0-9]+", value.strip()):
            raise InputError(f"{key}: write {value} with a decimal point, or as a list in brackets")
        items = value.split(",") if isinstance(value, str) else value
        items = items if isinstance(items, list | tuple) else [items]
        if len(items) > most:
            raise InputError(f"{key} has {len(items)} entries; the limit is {most}")
        result = [convert(item.strip() if isinstance(item, str) else item) for item in items]
        for item in result:
            if result.count(item) > 1:
                raise InputError(f"{key}: duplicate entry {item}")
        return result

    return converter


def _text(key: str, value: Any) -> str:
    if isinstance(value, list | dict | bool):
        raise InputError(f"{key} must be one piece of text, not {quoted(value)}")
    return str(value)


def _path(key: str, value: Any) -> str:
    text = _text(key, value)
    return str(Path.home() / text[2:]) if text.startswith("~/") else text


def _target(name: Any) -> str:
    if name not in TARGETS:
        raise unknown_name("target", name, TARGETS)
    return str(name)


def _scenarios(_: str, value: Any) -> dict[str, dict[str, Any]]:
    if not isinstance(value, Mapping) or len(value) > limits.MAX_SCENARIOS:
        raise InputError(f"scenarios must map up to {limits.MAX_SCENARIOS} names to their settings")
    scenarios: dict[str, dict[str, Any]] = {}
    for name, changes in value.items():
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}", str(name)):
            raise InputError(
                f"the scenario name {quoted(name)} becomes a folder: use up to 64 letters, digits, "
                "'_', '-' and '.'"
            )
        if str(name).lower() in map(str.lower, scenarios):
            raise InputError(f"two scenarios are called {name!r}, up to letter case; rename one")
        with in_scenario(name):
            if not isinstance(changes or {}, Mapping):
                raise InputError("expected settings such as 'rule: qcr'")
            for key in changes or {}:
                if key not in RUN_DEFAULTS:
                    raise unknown_name("scenario key", key, RUN_DEFAULTS)
            scenarios[str(name)] = converted(changes or {})
    return scenarios


def _integer_between(low: int, high: int) -> Callable[[str, Any], int]:
    return lambda key, value: integer_within(key, value, low, high)


_CONVERTERS: dict[str, Callable[[str, Any], Any]] = dict.fromkeys(_FILE_KEYS, _path) | {
    "z": _list_of(lambda z: number_within("z", z, -1, 1) + 0.0, limits.MAX_ENERGIES),
    "energies": _list_of(
        lambda energy: number_within("each of energies", energy, 0.001, limits.MAX_ENERGY_GEV),
        limits.MAX_ENERGIES,
    ),
    "decays": _list_of(options.stage_option),
    "expansion": _list_of(options.expansion_option),
    "observable": _list_of(str),
    "order": lambda _, order: options.order_option(order),
    "pbar_p_column": _text,
    "centrality": _text,
    "measurements_column": _text,
    "given": lambda _, value: given_option(value) and value,
    "flow_exponent": lambda key, value: number_within(key, value, *ABOUT[key].limits or ()),
    "targets": _list_of(_target),
    "scenarios": _scenarios,
    "fitted_species": _list_of(lambda name: shipped_hadrons().names.standard(name)),
    "validation_events": _integer_between(limits.MIN_EVENTS, limits.MAX_EVENTS),
    "events": _integer_between(limits.MIN_EVENTS, limits.MAX_EVENTS),
    "shards": _integer_between(1, limits.MAX_SHARDS),
    "seed": _integer_between(0, limits.MAX_SEED),
}
