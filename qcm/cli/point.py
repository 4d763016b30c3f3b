"""`qcm cumulants`, `qcm simulate` and `qcm fit`."""

import json
import math
from argparse import Namespace
from collections.abc import Sequence

from qcm.api.model import Model, model_from_settings, resolved
from qcm.base.errors import InputError
from qcm.physics.cumulants import RATIOS


def cumulants(arguments: Namespace) -> None:
    model = model_from_settings(vars(arguments))
    result = model.cumulants(arguments.observable, arguments.order)
    values = result.as_dict()
    if not arguments.json:
        values |= {f"C{n}/C{m}": result.ratio(n, m) for n, m in _ratios(len(values))}
    if arguments.factorial:
        values |= {f"k{n}": value for n, value in enumerate(result.factorial, start=1)}
    if arguments.covariance is not None:
        values["covariance"] = model.correlation(arguments.observable, arguments.covariance)
    if arguments.json:
        print(json.dumps(values))
    else:
        print(f"{_heading(model, arguments.observable)}, expansion {model.expansion}")
        _print_table([(name, _number(value)) for name, value in values.items()])


def simulate(arguments: Namespace) -> None:
    model = model_from_settings(vars(arguments))
    from qcm.api import simulate as run

    given = {
        k: v for k, v in vars(arguments).items() if k in ("events", "seed", "cores", "events_file")
    }
    result = run.simulate(model, arguments.observable, arguments.order, progress=True, **given)
    estimates = dict(
        zip(result.as_dict(), zip(result.values, result.errors, strict=True), strict=True)
    )
    if not arguments.json:
        for n, m in _ratios(len(estimates)):
            estimates[f"C{n}/C{m}"] = result.ratio(n, m), result.ratio_error(n, m)
    if arguments.factorial:
        for n, estimate in enumerate(
            zip(result.factorial, result.factorial_errors, strict=True), start=1
        ):
            estimates[f"k{n}"] = estimate
    if arguments.json:
        used = {"x": result.model.x, "z": result.model.z, "strangeness": result.model.strangeness}
        values = {name: value for name, (value, _) in estimates.items()}
        errors = {f"{name}_error": error for name, (_, error) in estimates.items()}
        print(json.dumps(values | errors | used | {"events": result.events}))
    else:
        print(f"{_heading(result.model, arguments.observable)}, {result.events:,} events")
        _print_table(
            [
                (name, _number(value), "" if math.isnan(error) else f"+- {error:.2g}")
                for name, (value, error) in estimates.items()
            ]
        )


def fit(arguments: Namespace) -> None:
    from qcm.physics.fit import fit_point, largest_z
    from qcm.reading.measured import read_pbar_p

    point, rows = resolved(model_from_settings(vars(arguments), z=0)), []
    largest_z(point)
    for energy, ratio, error, origin in read_pbar_p(arguments.file, arguments.column):
        try:
            fitted = fit_point(point, ratio, error)
        except InputError as cause:
            raise InputError(f"{origin} ({energy:g} GeV): {cause}") from None
        rows.append({"sqrt_s_nn_gev": energy, "ratio": ratio, "error": error, **fitted._asdict()})
    if arguments.json:
        print(json.dumps(rows))
    else:
        cells = [
            ["-" if value is None else f"{value:.5g}" for value in row.values()] for row in rows
        ]
        _print_table([list(rows[0]), *cells])


def _ratios(order: int) -> list[tuple[int, int]]:
    return [pair for pair in RATIOS if max(pair) <= order]


def _heading(model: Model, observable: str) -> str:
    fluctuations = model.fluctuations if isinstance(model.fluctuations, str) else "tabulated"
    return (
        f"{observable}: {model.rule}, x = {model.x:g}, z = {model.z:g}, "
        f"{fluctuations} fluctuations, decays {model.decays}"
    )


def _number(value: float) -> str:
    return "undefined" if math.isnan(value) else f"{value:.7g}"


def _print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        )
