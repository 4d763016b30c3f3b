"""The terms of the `rapidity` model's expansion, for the tests that look inside it."""

from qcm.model.model import resolve
from qcm.physics.observables.statistics import weights_of
from qcm.physics.rapidity.counted import Counted
from qcm.physics.rapidity.expansion import expand
from qcm.physics.rapidity.slicing import slice_source
from qcm.physics.rapidity.source import QuarkSource


def leading_and_loops(model, observable, stride=0):
    """Return the leading and the one-loop terms of C_1 … C_4, on slices that are not refined."""
    resolved = resolve(model)
    source = QuarkSource(resolved)
    counted = Counted.of(source, resolved.spectrum, weights_of(resolved, observable))
    terms = expand(slice_source(source, [counted], 4, stride))
    return terms.leading[0], terms.loops[0]
