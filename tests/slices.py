"""The terms of the `rapidity` model's expansion, for the tests that look inside it."""

from qcm.model.model import resolved
from qcm.physics.observables.statistics import weights_of
from qcm.physics.rapidity.counted import Counted
from qcm.physics.rapidity.expansion import expand
from qcm.physics.rapidity.slicing import sliced
from qcm.physics.rapidity.source import Source


def leading_and_loops(model, observable, stride=0):
    point = resolved(model)
    source = Source(point)
    counted = Counted.of(source, point.spectrum, weights_of(point, observable))
    terms = expand(sliced(source, [counted], 4, stride))
    return terms.leading[0], terms.loops[0]
