"""The system size x from measured dN/dy, and the model's yields at that size."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from qcm.errors import InputError
from qcm.fit import fit_model
from qcm.model import Model
from qcm.particles import PARTICLES

_NUCLEONS = ("p", "pbar", "n", "nbar")


def matched_stage(species: str) -> str:
    """STAR's protons include feed-down from weak decays. Its other yields are taken not to."""
    return "all" if species in _NUCLEONS else "strong"


def fit_yields(model: Model, inputs: Mapping[str, Any]) -> list[dict[str, Any]]:
    """One row for each final hadron, with x from a weighted least-squares fit."""
    measured = inputs["yields"]
    fitted = [name for name in inputs["fitted_species"] if measured.get(name, (0, None))[1]]
    model = replace(model, efficiency=1.0, expansion=4)
    # Yields are proportional to x, and z is independent of it, up to terms in 1/x.
    for _ in range(3):
        z, z_error = fit_model(model, inputs["ratio"], inputs["ratio_error"])
        model = replace(model, z=z)
        pairs = [(_mean(model, name), *measured[name]) for name in fitted]
        weight = sum((mean / error) ** 2 for mean, _, error in pairs)
        if not weight:
            raise InputError(f"the model makes none of the fitted species {', '.join(fitted)}")
        scale = sum(mean * value / error**2 for mean, value, error in pairs) / weight
        model = replace(model, x=model.x * scale)
    chi2 = sum(((scale * mean - value) / error) ** 2 for mean, value, error in pairs)
    # Where the species disagree, the error is scaled up as the Particle Data Group does.
    x_error = model.x * math.sqrt(max(chi2 / max(len(fitted) - 1, 1), 1) / weight)

    decayed = replace(model, decays="strong")._decays
    final = [name for name, p in PARTICLES.items() if p.kind != "other" and name not in decayed]
    return [
        {"sqrt_s_nn_gev": inputs["sqrt_s_nn_gev"], "z": z, "z_error": z_error}
        | {"x": model.x, "x_error": x_error, "chi2": chi2, "fitted_points": len(fitted)}
        | {"interpolated": ", ".join(inputs["interpolated"])}
        | {"species": name, "decays": matched_stage(name), "model": _mean(model, name)}
        | dict(zip(("measured", "measured_error"), measured.get(name, (None, None)), strict=True))
        | {"in_fit": name in fitted}
        for name in dict.fromkeys([*final, *measured])
    ]


def _mean(model: Model, species: str) -> float:
    return replace(model, decays=matched_stage(species)).cumulants(species, 1)[1]
