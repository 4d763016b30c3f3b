"""The calibration of a system that has no measured inputs, such as Ru+Ru.

Such a system borrows the inputs of Au+Au at the same energy and mean N_part, or at the LHC those of
Pb+Pb. The detector's settings also come from this lender. The borrower keeps its geometry and its
Z/A.
"""

from dataclasses import replace
from typing import Any, NamedTuple

from qcm.analysis import nuclei, source
from qcm.analysis.origins import Origin
from qcm.analysis.setup import Setup
from qcm.analysis.source import Draft
from qcm.base.measured import Collision
from qcm.base.system import System
from qcm.model.model import Model, resolve
from qcm.model.systems import shipped_systems

# Settings that describe the system. Where they are given, they do not apply to the lender.
_OF_SYSTEM = ("x", "n_part", "geometry", "centrality", "charge_fraction")


class Loan(NamedTuple):
    """A collision of a system without measured inputs, and the system that lends it inputs."""

    collision: Collision
    setup: Setup
    system: System
    lender: System
    n_part: float

    @classmethod
    def of(cls, collision: Collision, setup: Setup) -> "Loan":
        system = setup.systems[collision.system]
        lender = shipped_systems()[setup.inputs.measured_system(collision.energy)]
        n_part = nuclei.participants_in(collision, system, setup.inputs)
        return cls(collision, setup, system, lender, n_part)

    @property
    def assumption(self) -> str:
        return (
            f"{self.system.name} has no measured inputs, so qcm assumes those of "
            f"{self.lender.name} at the same energy and N_part"
        )

    def lender_collision(self) -> tuple[Collision, Setup]:
        """Return the lender's collision that has as many participants, and the setup for it."""
        alike = nuclei.class_with(
            self.n_part, self.collision.energy, self.lender, self.setup.inputs
        )
        collision = self.collision._replace(system="", centrality=alike)
        return collision, self.setup.without(("z", *_OF_SYSTEM))

    def setup_of_matter(self) -> Setup:
        """Return the setup in which z and x give the lender's inputs with this system's Z/A."""
        share = self.setup.given.get("charge_fraction", self.system.protons / self.system.nucleons)
        return self.setup.without(_OF_SYSTEM).giving({"charge_fraction": share})

    def adapt_model(
        self, model: Model, origins: dict[str, Origin], matter: Draft
    ) -> tuple[Model, dict[str, Origin]]:
        """Return the lender's model and origins, changed to describe the borrowing system.

        `matter` is a fresh draft of the lender's collision, made with `setup_of_matter`.
        """
        solved, nuclear = self._solve_source(matter), self._nuclear_settings(model, matter)
        # Nothing is tuned to a measurement of this system.
        origins = {name: Origin(origin.words) for name, origin in origins.items()}
        place = f"{self.lender.name} at {matter.collision.centrality}"
        for name in origins.keys() & {*solved, "efficiency"}:
            origins[name] = Origin(f"{origins[name].words}, in {place}")
        origins |= dict.fromkeys(nuclear, Origin(f"the nuclei of {self.system.name}"))

        given = {name: v for name, v in self.setup.given.items() if name in ("z", *_OF_SYSTEM)}
        in_class = {"centrality": self.collision.centrality} if resolve(model).selection else {}
        model = replace(model, **solved | nuclear | in_class | given)
        return model, {name: origin for name, origin in origins.items() if name not in given}

    def _solve_source(self, matter: Draft) -> dict[str, Any]:
        """Return z, x and the window's fraction where not given, with x scaled to this N_part."""
        source.add_source(matter)
        names = matter.origins.keys() & {"z", "x", "window_fraction"}
        solved = {name: matter.settings[name] for name in names}
        if "x" in solved:
            lender_n_part = nuclei.participants_in(matter.collision, self.lender, self.setup.inputs)
            solved["x"] *= self.n_part / lender_n_part
        return solved

    def _nuclear_settings(self, model: Model, matter: Draft) -> dict[str, Any]:
        """Return the borrower's Z/A, and its N_part and geometry if the model uses them."""
        settings = {"charge_fraction": matter.settings["charge_fraction"]}
        if model.n_part:
            settings["n_part"] = self.n_part
        if resolve(model).selection:
            settings["geometry"] = nuclei.geometry_setting(self.system, model.sigma_nn)
        return settings
