"""The one calibration: a `Model` for a collision, from the measured inputs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from qcm.analysis.energies import at_beam_energy, source_width_at
from qcm.analysis.estimators import AS_MEASURED, estimator_efficiency, usual_estimator
from qcm.analysis.size import fit_size
from qcm.analysis.survey import Survey
from qcm.analysis.values import values_at
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, InputWarning, number_within, quoted, warn
from qcm.base.measured import GOLD_ON_GOLD, Collision, percentiles
from qcm.base.wording import option
from qcm.model.model import Model, resolved
from qcm.model.selecting import NO_ESTIMATOR, shipped_estimators
from qcm.model.settings import ABOUT, DEFAULTS, QUARKS, SPECTRUM, names_of
from qcm.physics.cumulants import QUICKEST
from qcm.physics.fit import fit_point, in_window_of_ratio
from qcm.physics.fluctuations.models import OWN_SETTINGS

Settings = Mapping[str, Any]
_LAST, _PERIPHERAL = "50-60%", 60
BORROWING = f"cannot be calibrated, and takes the inputs of {_LAST} for each participant"


def calibrated(collision: Collision, survey: Survey, settings: Settings) -> Model:
    """The model whose z, x and efficiency give the measured p̄/p, yields and counted protons.

    N_part, the blast wave, the source's width and an estimator's class and efficiency follow from
    the collision too. Whatever is among the `settings` is taken as it is.
    """
    try:
        return _calibrated(as_seen_with(settings, collision), survey, settings)
    except InputError:
        if not selects(settings) or sum(percentiles(collision.centrality)) / 2 < _PERIPHERAL:
            raise
    # All participants are alike, so another class's inputs serve, and events can still be made.
    model = calibrated(collision._replace(centrality=_LAST), survey, settings)
    assert model.n_part
    n_part = model.n_part if settings.keys() & {"x", "n_part"} else survey.n_part(collision)
    warn(f"{collision.centrality} {BORROWING}", InputWarning)
    x = model.x * n_part / model.n_part
    return replace(model, centrality=collision.centrality, x=x, n_part=n_part)


def _calibrated(collision: Collision, survey: Survey, settings: Settings) -> Model:
    known = at_beam_energy(settings, collision.energy)
    if known.get("estimator") == AS_MEASURED:
        known = _as_measured(collision, survey, known)
    known = from_tables(collision, survey, known)
    needs_window = kind_of(known) == "window" and "window_fraction" not in known
    if "z" not in known or "x" not in known:
        known |= _size(
            collision, survey, known | {"fluctuations": "poisson"} if needs_window else known
        )
    if needs_window:
        known["window_fraction"] = _share_of_net_quarks(known, survey.n_part(collision))
    if selects(known):
        known.setdefault("centrality", collision.centrality)
        known.setdefault("geometry", collision.system or survey.system_for(collision))
        if "estimator_efficiency" not in known and isinstance(known["estimator"], str):
            found = _estimator_efficiency(collision, survey, settings, known["estimator"])
            known["estimator_efficiency"] = found
    if "efficiency" not in known:
        stage = survey.tables.stages[survey.system_for(collision)]
        known["efficiency"] = _efficiency(collision, survey, settings, Model(**known), stage)
        known.setdefault("decays", stage)
    return Model(**known)


def from_tables(collision: Collision, survey: Survey, given: Settings) -> dict[str, Any]:
    """These settings, and those that their fluctuations need and that take no search."""
    known, needed = dict(given), OWN_SETTINGS.get(kind_of(given), ())
    if "flow" in needed:
        known |= survey.blast_wave(collision.energy, given)
    if "n_part" in needed and "n_part" not in given:
        known["n_part"] = survey.n_part(collision)
    if "source_width" in needed and "source_width" not in given:
        blur = number_within("blur", given.get("blur", 0), *ABOUT["blur"].limits or ())
        known["source_width"] = source_width_at(collision.energy, blur)
    if selects(given) and "sigma_nn" not in given and isinstance(given.get("geometry", ""), str):
        known["sigma_nn"] = survey.sigma_nn(collision.energy)
    return known


def selects(settings: Settings) -> bool:
    return bool(settings.get("estimator", NO_ESTIMATOR) != NO_ESTIMATOR)


def as_seen_with(settings: Settings, collision: Collision) -> Collision:
    """Only a model that selects its centrality tells the data sets apart."""
    return collision if selects(settings) else collision.plain


def _as_measured(collision: Collision, survey: Survey, known: Settings) -> dict[str, Any]:
    """With STAR's estimator. The LHC's are not known here, so it gets no selection."""
    if survey.system_for(collision) != GOLD_ON_GOLD or usual_estimator(collision) == NO_ESTIMATOR:
        return {**known, "estimator": NO_ESTIMATOR}
    if (name := usual_estimator(collision)) not in shipped_estimators():
        raise InputError(
            f"the estimator {quoted(name)} is not known; give it with {option('estimator')}"
        )
    return {**known, "estimator": name}


def kind_of(settings: Settings) -> str:
    return str(settings.get("fluctuations", DEFAULTS["fluctuations"])).strip().lower()


def hadron_settings(model: Model) -> dict[str, Any]:
    """Those that every kind of fluctuations takes, and that no calibration sets."""
    names = (*names_of(QUARKS, SPECTRUM), "feed_down", "tie_strangeness")
    return {name: getattr(model, name) for name in names if name != "x"}


def _size(collision: Collision, survey: Survey, known: Settings) -> dict[str, float]:
    point = resolved(Model(**{**known, "z": 0}))
    if "x" in known:
        # With the size given, this is the paper's own fit.
        spectrum = point.spectrum.changed(feed_down=1.0)
        inclusive = replace(point, expansion=QUICKEST, spectrum=spectrum)
        return {"z": fit_point(in_window_of_ratio(inclusive, Cuts()), *survey.ratio(collision)).z}
    z = number_within("z", known["z"], -1, 1) if "z" in known else None
    size = fit_size(point, survey.yield_inputs(collision), z)
    return {"z": size.z, "x": size.x}


def _share_of_net_quarks(known: Settings, n_part: float) -> float:
    z, x = float(known["z"]), float(known["x"])
    if not 0 < (alpha := abs(z) * x / (3 * n_part)) <= 1:
        raise InputError(f"z = {z:.3g}, x = {x:.0f} and N_part = {n_part:g} give α = {alpha:.3g}")
    return alpha


def _elsewhere(settings: Settings) -> dict[str, Any]:
    """Those that also hold in another collision."""
    return {name: settings[name] for name in settings.keys() - {"z", "x", "n_part"}}


def _estimator_efficiency(
    collision: Collision, survey: Survey, settings: Settings, estimator: str
) -> float:
    edge = survey.edge_near(collision.energy, estimator)
    own = {"estimator": edge.estimator, "estimator_efficiency": 1, "efficiency": 1}
    central = calibrated(Collision(edge.sqrt_s_nn_gev), survey, _elsewhere(settings) | own)
    return estimator_efficiency(collision, resolved(central), edge.multiplicity)


def _efficiency(
    collision: Collision, survey: Survey, settings: Settings, model: Model, stage: str
) -> Any:
    """In a closed window it stands in for the cuts. With rapidities it is the protons' alone."""
    if collision.estimator and settings["estimator"] == AS_MEASURED and selects(vars(model)):
        # It is the detector's, whichever estimator an analysis takes.
        return calibrated(collision._replace(estimator=""), survey, settings).efficiency
    counted = survey.counted_near(collision)
    if (nearest := counted[0].collision)[:2] != collision[:2]:
        there = collision._replace(energy=nearest.energy, centrality=nearest.centrality)
        return calibrated(
            there._replace(system=nearest.system), survey, _elsewhere(settings)
        ).efficiency
    whole = replace(model, decays=stage, **Cuts()._asdict())
    mean = float(values_at([whole] * len(counted), counted, QUICKEST).sum())
    if not 0 < (measured := sum(point.value for point in counted)) <= mean:
        raise InputError(
            f"no efficiency turns the model's {mean:.3g} protons at x = {model.x:.0f} into the "
            f"measured C1 = {measured:g}"
        )
    efficiency = measured / mean
    return (
        dict.fromkeys(("p", "pbar"), efficiency) if resolved(model).has_rapidities else efficiency
    )
