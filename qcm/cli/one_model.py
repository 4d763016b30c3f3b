"""The commands that work with a single model: `cumulants`, `distribution`, `simulate` and `fit`."""

import math
import sys
from argparse import Namespace
from contextlib import redirect_stdout
from dataclasses import is_dataclass
from typing import TYPE_CHECKING, Any

from qcm.base.cuts import warn_unless_at_midrapidity
from qcm.base.errors import InputError
from qcm.base.events import STANDARD_OUTPUT
from qcm.base.measured import CENTRAL
from qcm.cli.folder import given_settings, model_from_options
from qcm.cli.printing import (
    UNCORRECTED,
    as_options,
    heading,
    number,
    print_json,
    print_origins,
    print_table,
)
from qcm.model.model import Model, quickest_unless_named, resolve
from qcm.model.settings import ABOUT
from qcm.physics.cumulants import Cumulants, quotient, usual_ratios

if TYPE_CHECKING:
    from qcm.api.simulate import Simulation


def cumulants(arguments: Namespace) -> None:
    model, origins = model_from_options(arguments)
    result = model.cumulants(arguments.observable, arguments.order)
    values = result.as_dict()
    if not arguments.json:
        values |= {f"C{n}/C{m}": result.ratio(n, m) for n, m in usual_ratios(len(values))}
    if arguments.factorial:
        values |= _factorial(result)
    if arguments.covariance is not None:
        values["covariance"] = model.correlation(arguments.observable, arguments.covariance)
    expected = {}
    if arguments.events is not None:
        expected = model.statistical_errors(
            arguments.observable,
            arguments.order,
            events=arguments.events,
            factorial=arguments.factorial,
        )
    if arguments.json:
        errors = {f"C{n}_error": error for n, error in enumerate(result.errors, start=1)}
        stat = {f"{name}_stat": error for name, error in expected.items()}
        print_json(values | errors | stat | _settings_and_origins(model, origins, arguments))
    else:
        expansion = "saddle" if resolve(model).has_rapidities else model.expansion
        _print_heading(model, origins, arguments, f"expansion {expansion}")
        notes = {name: f"+- {e:.2g} (stat)" for name, e in expected.items() if not math.isnan(e)}
        print_table([(name, number(value), notes.get(name, "")) for name, value in values.items()])
        print_origins(origins)
    if expected:
        print(UNCORRECTED, file=sys.stderr if arguments.json else sys.stdout)


def _factorial(result: Cumulants) -> dict[str, float]:
    """Return the factorial cumulants, and their ratios to the first, which STAR publishes."""
    values = {f"k{n}": value for n, value in enumerate(result.factorial, start=1)}
    return values | {f"{k}/k1": quotient(v, values["k1"]) for k, v in values.items() if k != "k1"}


def distribution(arguments: Namespace) -> None:
    model, origins = model_from_options(arguments)
    values, probabilities = (part.tolist() for part in model.distribution(arguments.observable))
    if arguments.json:
        print_json(
            {"values": values, "probabilities": probabilities}
            | _settings_and_origins(model, origins, arguments)
        )
    else:
        _print_heading(model, origins, arguments, "expansion saddle")
        rows = [(str(value), number(p)) for value, p in zip(values, probabilities, strict=True)]
        print_table([("value", "probability"), *rows])
        print_origins(origins)


def simulate(arguments: Namespace) -> None:
    model, origins = model_from_options(arguments)
    from qcm.api import simulate as run

    run_options = ("events", "seed", "cores", "events_file", "energy", "system", "decay_kinematics")
    given = {name: value for name, value in vars(arguments).items() if name in run_options}
    if "energy" in arguments:
        given["centrality"] = getattr(arguments, "centrality", CENTRAL)
    result = run.simulate(model, arguments.observable, arguments.order, progress=True, **given)
    with redirect_stdout(sys.stderr if given.get("events_file") in STANDARD_OUTPUT else sys.stdout):
        _print_simulation(result, origins, arguments)


def _print_simulation(result: "Simulation", origins: dict[str, str], arguments: Namespace) -> None:
    estimates = dict(
        zip(result.as_dict(), zip(result.values, result.errors, strict=True), strict=True)
    )
    if not arguments.json:
        for n, m in usual_ratios(len(estimates)):
            estimates[f"C{n}/C{m}"] = result.ratio(n, m), result.ratio_error(n, m)
    if arguments.factorial:
        from qcm.api.simulate import factorial_errors_of

        of_factorial = factorial_errors_of(result)
        estimates |= {name: (v, of_factorial[name]) for name, v in _factorial(result).items()}
    if arguments.json:
        movable = ("x", "z", "strangeness", "charge_fraction", "n_part", "n_part_variance")
        used = {name: getattr(result.model, name) for name in movable}
        values = {name: value for name, (value, _) in estimates.items()}
        errors = {f"{name}_error": error for name, (_, error) in estimates.items()}
        print_json(
            values
            | errors
            | used
            | {"events": result.events}
            | _settings_and_origins(result.model, origins, arguments)
        )
    else:
        _print_heading(result.model, origins, arguments, f"{result.events:,} events")
        print_table(
            [
                (name, number(value), "" if math.isnan(error) else f"+- {error:.2g}")
                for name, (value, error) in estimates.items()
            ]
        )
        print_origins(origins)


def _settings_and_origins(
    model: Model, origins: dict[str, str], arguments: Namespace
) -> dict[str, Any]:
    """Return all settings and their origins for the output, or nothing without `--energy`.

    A setting that is a table appears as its file's name, or else as its origin.
    """
    settings, given = {name: getattr(model, name) for name in ABOUT}, given_settings(arguments)
    for name in (name for name, value in settings.items() if is_dataclass(value)):
        settings[name] = given.get(name) or f"<from {origins[name]}>"
    return {"settings": settings, "origins": origins} if "energy" in arguments else {}


def _print_heading(
    model: Model, origins: dict[str, str], arguments: Namespace, method: str
) -> None:
    print(f"{heading(model, arguments.observable)}, {method}")
    if chosen := _settings_and_origins(model, origins, arguments):
        print(f"settings: {as_options(chosen['settings'])}")


def fit(arguments: Namespace) -> None:
    from qcm.api.given import given_option
    from qcm.physics.fit import fit_asymmetry, in_window_of_ratio, largest_z
    from qcm.reading.ratios import read_pbar_p

    resolved, rows = resolve(model_from_options(arguments, z=0).model), []
    resolved = quickest_unless_named(resolved, vars(arguments))
    largest_z(resolved)
    given = given_option(arguments.given)
    measured = read_pbar_p(arguments.file, arguments.column, arguments.centrality, given)
    if not resolved.has_rapidities:
        warn_unless_at_midrapidity("p̄/p", (row.cuts for row in measured))
    for row in measured:
        energy = row.sqrt_s_nn_gev
        try:
            in_window = in_window_of_ratio(resolved, row.cuts.over(resolved.cuts))
            fitted = fit_asymmetry(in_window, row.ratio, row.error)
        except InputError as cause:
            raise InputError(f"{row.origin} ({energy:g} GeV): {cause}") from None
        read = {"sqrt_s_nn_gev": energy, "ratio": row.ratio, "error": row.error}
        rows.append(read | fitted._asdict())
    if arguments.json:
        print_json(rows)
    else:
        cells = [
            ["-" if value is None else f"{value:.5g}" for value in row.values()] for row in rows
        ]
        print_table([list(rows[0]), *cells])
