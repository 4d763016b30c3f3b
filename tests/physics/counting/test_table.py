import math

import pytest

from qcm import Model, count_queues
from qcm.model.model import resolve
from qcm.physics.counting.table import tabulate
from qcm.physics.hadrons.kernels import kernels_from_table
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor.average import average
from qcm.physics.taylor.convolution import raw_moments
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.physics.taylor.truncation import PartialSums, best_cut, cumulants_by_cut
from tests.exact import assert_cumulants


def test_the_table_holds_f():
    table = tabulate(180.4, 119.6, 4)
    for row in range(0, len(table.quarks), 97):
        n_q, n_qbar, a = (int(c[row]) for c in (table.quarks, table.antiquarks, table.antibaryons))
        count = count_queues(n_qbar - 3 * a, a + (n_q - n_qbar) // 3, a)
        assert table.log10_counts()[row] == pytest.approx(math.log10(count), abs=1e-9)


@pytest.mark.parametrize(
    ("x", "z", "order"), [(5000, 0.2091, 4), (600, -0.4, 4), (5000, 0.02, 6), (50_000, 0.2, 6)]
)
def test_cumulants_from_the_table_equal_those_from_the_series(x, z, order):
    model = Model(x=x, z=z)
    system, counted = (
        QuarkSystem.at(resolve(model)),
        response_of(resolve(model), "net-proton", order),
    )
    means, cuts = system.means, system.cuts("converged", order)
    table = tabulate(float(means.quarks), float(means.antiquarks), 4)
    kernels = kernels_from_table(table, means.quarks, means.antiquarks, order, max(cuts), False)
    moments = raw_moments(average(kernels, means, system.fluctuations, cuts), counted)
    sums = PartialSums(cumulants_by_cut(moments, 0), [0] * order, 0)
    found = best_cut(sums, cuts, system.resolution, system.resolution).result()
    assert_cumulants(found, model.cumulants(order=order).values, 1e-6)
