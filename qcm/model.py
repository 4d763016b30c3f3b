"""The model at one point: its settings, and the questions that it answers."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from qcm import options
from qcm.cumulants import CONVERGED, Cumulants
from qcm.decays.convolution import Response, response
from qcm.decays.table import Channel, Decays, DecayTable
from qcm.engine import QuarkSystem, averaged_moments, calculate
from qcm.errors import InputError, number_within
from qcm.fluctuations.models import NamedFluctuations, TabulatedFluctuations
from qcm.hadrons import HadronSet, content_index, permutations
from qcm.limits import MAX_SPIN_OR_FLAVOUR_RATIO, MAX_X
from qcm.numerics.moments import moments_from_cumulants
from qcm.observables import observable_weights
from qcm.particles import PARTICLES, Content, particle_name, species_shares
from qcm.quarks import quark_numbers
from qcm.rule import rule_depth


@dataclass(frozen=True, kw_only=True)
class Model:
    """The quark combination model at one (x, z). Vary it with `dataclasses.replace`.

    The settings are those of ``qcm cumulants``, with underscores; docs/configuration.md describes
    them. Bad values raise `InputError`.

    Examples
    --------
    >>> result = Model(z=0.21).cumulants("net-proton")
    >>> round(result.ratio(4, 2), 2)
    1.12
    """

    z: float
    x: float = 5000
    rule: str = "gqcr"
    strangeness: float = 0.45
    decuplet_ratio: float = 0.5
    vector_ratio: float = 0.45
    fluctuations: Any = "paper"
    window_fraction: float | None = None
    tie_strangeness: bool = True
    expansion: int | str = CONVERGED
    decays: str = "all"
    efficiency: float | str | Mapping[str, float] = 1.0
    decay_table: Any = None

    def __post_init__(self) -> None:
        checked = {
            "z": number_within("z", self.z, -1, 1),
            "x": number_within("x", self.x, 2, MAX_X),
            "rule": str(self.rule).strip().lower(),
            "fluctuations": options.fluctuations_option(self.fluctuations),
            "tie_strangeness": options.switch_option("tie_strangeness", self.tie_strangeness),
            "expansion": options.expansion_option(self.expansion),
            "decays": options.stage_option(self.decays),
            "efficiency": options.efficiency_option(self.efficiency),
        }
        for name in ("strangeness", "decuplet_ratio", "vector_ratio"):
            checked[name] = number_within(name, getattr(self, name), 0, MAX_SPIN_OR_FLAVOUR_RATIO)
        if self.window_fraction is not None:
            checked["window_fraction"] = number_within(
                "window_fraction", self.window_fraction, 1e-9, 1
            )
        if self.decay_table is not None and not isinstance(self.decay_table, DecayTable):
            from qcm.files.model_tables import read_decay_table

            checked["decay_table"] = read_decay_table(self.decay_table)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        self._check_together()

    def _check_together(self) -> None:
        system = self._system
        if self.fluctuations == "window" and self.window_fraction is None:
            raise InputError("the 'window' fluctuations need window_fraction (--window-fraction)")
        if self.fluctuations != "window" and self.window_fraction is not None:
            raise InputError("window_fraction applies only to the 'window' fluctuations")
        if isinstance(self.fluctuations, TabulatedFluctuations):
            if not self.tie_strangeness:
                raise InputError("a table of quark cumulants sets the s-sbar correlation itself")
            self.fluctuations.check(system.means)

    def cumulants(self, observable: str = "net-proton", order: int = 4) -> Cumulants:
        """C_1 … C_order of a species, a named observable or a signed sum such as ``K+ - K-``."""
        return self._cumulants(self._weights(observable), options.order_option(order))

    def yields(self) -> dict[str, float]:
        """The mean number counted of each species that has not decayed at this stage."""
        final = (name for name in PARTICLES if name not in self._decays)
        return {name: self._cumulants({name: 1}, 1)[1] for name in final}

    def correlation(self, *observables: str) -> float:
        """⟨δX δY …⟩: the paper's C_αβ, C_αβγ and C_αβγε. For two it is the covariance."""
        order = options.order_option(len(observables))
        each = [self._weights(observable) for observable in observables]
        # Polarisation: a symmetric form follows from its values on sums with signs.
        total = 0.0
        for signs in product((1, -1), repeat=order - 1):
            mixed: Counter[str] = Counter()
            for sign, weights in zip((1, *signs), each, strict=True):
                mixed.update({name: sign * weight for name, weight in weights.items()})
            central = moments_from_cumulants([0.0, *self._cumulants(mixed, order).values[1:]])
            total += math.prod(signs) * central[-1]
        return total / (2 ** (order - 1) * math.factorial(order))

    def primary_factorial_moment(self, *species: str) -> float:
        """A joint factorial moment before decays and efficiency (`eq:gmhc`).

        ``primary_factorial_moment("p", "p", "nbar")`` is ⟨N_p (N_p − 1) N_n̄⟩.
        """
        order = options.order_option(len(species))
        names = [particle_name(name) for name in species]
        kinds = Counter(PARTICLES[name].kind for name in names)
        key = HadronSet(kinds["baryon"], kinds["antibaryon"], kinds["meson"])
        cuts = self._system.cuts(self.expansion, order)
        bands = averaged_moments(self._system, order, key.mesons > 0, cuts).bands.values()
        sources = [
            [(c, permutations(c) * g[name]) for c, g in self._shares.items() if name in g]
            for name in names
        ]
        total = 0.0
        for choice in product(*sources):
            content = np.sum([content for content, _ in choice], axis=0)
            place = content_index(content[:3]), content_index(content[3:])
            factor = math.prod(factor for _, factor in choice)
            total += factor * sum(float(band[key][place]) for band in bands)
        return total

    # What follows is internal: the workflow and the simulation use it.

    def _cumulants(self, weights: Mapping[str, int], order: int) -> Cumulants:
        # The tolerance is relative to C_2, which a lone C_1 near zero would lack.
        result = calculate(self._system, self._response(weights, max(order, 2)), self.expansion)
        return Cumulants(result.values[:order], result.errors[:order])

    def _weights(self, observable: str) -> dict[str, int]:
        return observable_weights(observable, self._decays)

    def _response(self, weights: Mapping[str, int], order: int) -> Response:
        return response(weights, self._shares, self._decays, self._efficiencies, order)

    @cached_property
    def _system(self) -> QuarkSystem:
        fluctuations = self.fluctuations
        if isinstance(fluctuations, str):
            fraction = self.window_fraction or 0.0
            fluctuations = NamedFluctuations(fluctuations, fraction, self.tie_strangeness)
        means = quark_numbers(self.x, self.z, self.strangeness)
        return QuarkSystem(rule_depth(self.rule), means, fluctuations)

    @cached_property
    def _shares(self) -> dict[Content, dict[str, float]]:
        return species_shares(self.decuplet_ratio, self.vector_ratio)

    @cached_property
    def _decays(self) -> Decays:
        if self.decays == "none":
            return {}
        if self.decay_table is None:
            from qcm.files.model_tables import default_decay_table

            return default_decay_table().at_stage(self.decays)
        return self.decay_table.at_stage(self.decays)

    @cached_property
    def _efficiencies(self) -> dict[str, float]:
        given = self.efficiency
        if not isinstance(given, Mapping):
            return dict.fromkeys(PARTICLES, float(given))
        return {name: given.get(name, given.get(options.OTHER_SPECIES, 1.0)) for name in PARTICLES}


def plain_settings(model: Model) -> dict[str, Any]:
    """The model's settings as numbers, strings, lists and dicts, with its tables written out."""
    settings = {field.name: getattr(model, field.name) for field in fields(model)}
    if isinstance(model.fluctuations, TabulatedFluctuations):
        settings["fluctuations"] = [[list(c), *rest] for c, *rest in model.fluctuations.entries]
    if model.decay_table is not None:
        channels = model.decay_table.channels
        settings["decay_table"] = [[p, " ".join(d), *rest] for p, d, *rest in channels]
    return settings


def model_from_settings(settings: Mapping[str, Any], **changes: Any) -> Model:
    """The inverse of `plain_settings`. Keys that are not the model's are ignored."""
    own = {field.name: settings[field.name] for field in fields(Model) if field.name in settings}
    if isinstance(own.get("fluctuations"), list):
        entries = tuple((tuple(c), value, scale) for c, value, scale in own["fluctuations"])
        own["fluctuations"] = TabulatedFluctuations(entries)
    if isinstance(own.get("decay_table"), list):
        channels = (Channel(p, tuple(d.split()), f, force) for p, d, f, force in own["decay_table"])
        own["decay_table"] = DecayTable(tuple(channels))
    return Model(**{**own, **changes})
