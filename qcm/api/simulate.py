"""`qcm.simulate`, which estimates cumulants from generated events, and its result."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from qcm.base import limits
from qcm.base.errors import InputError, integer_within, number_within
from qcm.base.events import CAVEAT, CAVEAT_WITH_KINEMATICS
from qcm.base.numerics.precision import Array
from qcm.base.paths import PathLike
from qcm.base.wording import assignments, option
from qcm.model.model import Model, plain_settings, resolve
from qcm.model.selecting import centrality_option, system_option
from qcm.physics.cumulants import Cumulants
from qcm.physics.decays.spectrum import Spectrum
from qcm.physics.fluctuations.participants import Participants
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.observables import sampling_errors
from qcm.physics.observables.statistics import weights_of
from qcm.physics.resolved_model import ResolvedModel
from qcm.simulation.quark_numbers import on_lattice
from qcm.simulation.statistics import covariance, k_statistics


@dataclass(frozen=True)
class Simulation(Cumulants):
    """Cumulants estimated from generated events, with their statistical errors.

    The generator may have to move the mean quark numbers a little. `model` has the means that were
    drawn, so compare the result with the cumulants of that model.
    """

    model: Model
    events: int
    _covariance: Array = field(repr=False, compare=False)

    def _ratio_error_text(self, numerator: int, denominator: int) -> str:
        return f"{self.ratio_error(numerator, denominator):.2g}"

    @property
    def factorial_errors(self) -> tuple[float, ...]:
        """The standard errors of `factorial`."""
        errors = factorial_errors_of(self)
        return tuple(errors[f"k{n + 1}"] for n in range(len(self.values)))

    def ratio_error(self, numerator: int, denominator: int) -> float:
        """Return the standard error of ``ratio(numerator, denominator)``."""
        return sampling_errors.ratio_error(self.values, self._covariance, numerator, denominator)


def factorial_errors_of(result: Simulation) -> dict[str, float]:
    """Return the standard errors of κ_n and κ_n/κ_1, by name."""
    return sampling_errors.errors_of_factorial(result.values, result._covariance)  # noqa: SLF001 (this module owns it)


def summarise(
    model: Model, histogram: Mapping[Any, int], order: int, events: int, kinematics: bool = False
) -> Simulation:
    """Return the cumulants and errors that a run's histogram gives.

    `histogram` is the sum over all shards of the run, and `events` is their total number.
    """
    if (resolved := resolve(model)).selection:
        from qcm.simulation.run import sorting

        found, matrix = sorting(resolved, events, kinematics).estimates(histogram, order)
        values = found.tolist()
    else:
        values, matrix = k_statistics(histogram, order), covariance(histogram, order)
    errors = np.sqrt(matrix.diagonal()).tolist()
    return Simulation(tuple(values), tuple(errors), model, events, matrix)


def drawable(model: Model) -> Model:
    """Return the nearest model whose mean quark numbers the generator can draw."""
    used = on_lattice(resolve(model))
    moved = {name: getattr(used, name) for name in ("x", "z", "strangeness", "charge_fraction")}
    if isinstance(used.fluctuations, Participants | Rapidity):
        moved |= {name: getattr(used.fluctuations, name) for name in ("n_part", "n_part_variance")}
    return replace(model, **moved)


def _masses(spectrum: Spectrum) -> dict[str, float]:
    """Return the masses of the final particles in GeV, by PDG code."""
    known = spectrum.hadrons.masses
    return {str(spectrum.species[n].code): known[n] for n in spectrum.final_species if n in known}


def _class_of(model: Model, named: str | None) -> str | None:
    """Return the named class in its standard spelling. Refuse it if the model selects another."""
    if named is None:
        return None
    named = centrality_option(named)
    if resolve(model).selection and named != model.centrality:
        raise InputError(
            f"the model selects {model.centrality}, so its events are not of {named}; leave out "
            f"{option('centrality')}, or calibrate the model for that class"
        )
    return named


def _check_kinematics(resolved: ResolvedModel) -> None:
    if not resolved.has_rapidities:
        raise InputError(
            f"{option('decay_kinematics')} needs momenta, which only the model with rapidities "
            f"has; add {assignments(fluctuations='rapidity')}"
        )
    from qcm.simulation.kinematics.plan import warn_of_missing_numbers

    warn_of_missing_numbers(resolved.spectrum)


def simulate(
    model: Model,
    observable: str = "net-proton",
    order: int = 4,
    *,
    events: int = 100_000,
    seed: int = 0,
    cores: int = 1,
    events_file: PathLike | None = None,
    energy: float | None = None,
    system: Any = None,
    centrality: str | None = None,
    decay_kinematics: bool = False,
    progress: bool = False,
) -> Simulation:
    """Generate events, and estimate the observable's cumulants with their errors.

    Parameters
    ----------
    events
        The number of events. With an estimator it counts those in the class, and several times as
        many are generated to find them.
    seed
        Fixes the result, whatever the number of `cores`.
    events_file
        A Parquet file for each event's quark numbers and species counts. With ``rapidity`` it
        has every final particle instead. It is then HepMC3 if it is a pipe or ``-``, or if its
        name ends in ``.hepmc3``, which ``.gz``, ``.bz2``, ``.xz`` or ``.zst`` may follow.
    energy, system, centrality
        √s_NN in GeV, the nuclei and the class that the model was calibrated for. They only label
        that file's events. A model with an estimator knows its class.
    decay_kinematics
        Let only the primary hadrons draw their momenta, and all decays follow phase space. The
        file then keeps the decayed particles too. It needs ``rapidity``.
    progress
        Show a progress bar on runs of more than a few seconds.
    """
    order = integer_within("order", order, 1, limits.MAX_ORDER)
    events = integer_within("events", events, limits.MIN_EVENTS, limits.MAX_EVENTS)
    seed = integer_within("seed", seed, 0, limits.MAX_SEED)
    cores = integer_within("cores", cores, 1, limits.MAX_CORES)
    if energy is not None:
        energy = number_within("the energy", energy, limits.MIN_ENERGY_GEV, limits.MAX_ENERGY_GEV)
    nuclei = system_option(system) if system else None
    centrality = _class_of(model, centrality)
    weights_of(resolve(model), observable)
    if decay_kinematics:
        _check_kinematics(resolve(model))
    model = drawable(model)
    # Numba takes half a second to import, which those who only summarise need not spend.
    from qcm.simulation.run import fill_histogram

    resolved, record = resolve(model), None
    with ExitStack() as stack:
        if events_file:
            from qcm.analysis.beams import beams_of
            from qcm.storage import event_files

            parameters = plain_settings(model) | {"events": events, "seed": seed}
            if resolved.has_rapidities:
                parameters |= {"masses": _masses(resolved.spectrum), "caveat": CAVEAT}
                if decay_kinematics:
                    parameters |= {"decay_kinematics": True, "caveat": CAVEAT_WITH_KINEMATICS}
                parameters |= {"beams": beams_of(model, energy, nuclei, centrality)._asdict()}
            record = stack.enter_context(event_files.events_file(events_file, parameters))
        histogram = fill_histogram(
            resolved,
            observable,
            events,
            seed,
            cores=cores,
            record=record,
            progress=progress,
            kinematics=decay_kinematics,
        )
    return summarise(model, histogram, order, events, decay_kinematics)
