"""The commands of docs/events.md with the real Rivet: `make test-rivet`."""

import json
import os
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from qcm import predict
from qcm.base.paths import BUNDLE
from tests.workflow.running import execute

STAR, SPECTRA, DENSITY = "STAR_2017_I1510593", "ALICE_2012_I1126966", "ALICE_2013_I1225979"
# This runs in Rivet's own Python.
AS_JSON = """
import json, sys, yoda
def numbers(h):
    if h.type() == "Counter":
        return h.sumW()
    return [list(map(float, each)) for each in (h.xMids(), h.xWidths(), h.vals())]
print(json.dumps([numbers(yoda.read(sys.argv[1])[name]) for name in sys.argv[2:]]))
"""


@pytest.fixture(scope="module")
def rivet(tmp_path_factory):
    """Return the folder of Rivet's programs."""
    if found := shutil.which("rivet"):
        return Path(found).parent
    assert shutil.which("micromamba"), "this test needs rivet or micromamba on the PATH"
    root = tmp_path_factory.mktemp("rivet")
    execute(
        ["micromamba", "create", "-y", "-p", root / "env", "-c", "conda-forge", "rivet=4.1"], root
    )
    return root / "env/bin"


@pytest.fixture(scope="module")
def shell(rivet, tmp_path_factory):
    """Return a function that runs commands in a folder in which the manual's have run."""
    folder = tmp_path_factory.mktemp("run")
    # Rivet's scripts take the first python3, which must be its own.
    path = os.pathsep.join([str(rivet), str(Path(sys.executable).parent), os.environ["PATH"]])

    def run(commands, *arguments):
        words = ["bash", "-ec", commands, "bash", *arguments]
        options = {"cwd": folder, "env": os.environ | {"PATH": path}, "text": True}
        ran = subprocess.run(words, capture_output=True, **options)
        assert ran.returncode == 0, ran.stdout + ran.stderr
        return ran

    manual = (BUNDLE / "docs/events.md").read_text(encoding="utf-8")
    run(re.search(r"## Rivet.*?```sh\n(.*?)```", manual, re.S)[1] + "rm *.hepmc3")
    return run


def read(shell, file, *names):
    return json.loads(shell('python3 -c "$@"', AS_JSON, file, *names).stdout)


def over_data(shell, rivet, file, analysis, name, within=(-np.inf, np.inf), is_invariant=True):
    """Return the model's yield over the measured one, summed over the bins `within` a range."""
    ((centres, widths, model),) = np.array(read(shell, file, f"/{analysis}:cent=RAW/{name}"))
    reference = rivet.parent / f"share/Rivet/{analysis}.yoda.gz"
    ((_, _, data),) = np.array(read(shell, reference, f"/REF/{analysis}/{name}"))
    inside = np.isfinite(data) & (within[0] < centres) & (centres < within[1])
    weights = (widths * (centres if is_invariant else 1))[inside]
    return weights @ model[inside] / (weights @ data[inside])


def calculated(quantity, energy, centrality, **cuts):
    with warnings.catch_warnings(action="ignore"):
        return predict(quantity, energy=energy, centrality=centrality, band=False, **cuts).model[0]


@pytest.mark.parametrize(("name", "place", "events"), [("0-5", 0, 1000), ("40-50", 5, 4000)])
def test_stars_analysis_fills_the_files_class_with_the_calculated_protons(
    shell, name, place, events
):
    counters = [f"/RAW/{STAR}:cent=RAW/TMP/d19-x01-y0{n}" for n in range(1, 10)]
    filled = read(shell, f"star_{name}.yoda", *counters)
    assert filled.pop(place) == approx(events, rel=0.01) and not any(filled)
    ((pt, widths, values),) = np.array(
        read(shell, f"star_{name}.yoda", f"/{STAR}:cent=RAW/d19-x01-y0{place + 1}")
    )
    cuts = {"y_max": 0.1, "pt_min": pt[0] - widths[0] / 2, "pt_max": pt[-1] + widths[-1] / 2}
    # The statistical error is about 2%, and the kinematics move about as many protons.
    expected = calculated("p dN/dy", 19.6, f"{name}%", **cuts)
    assert 2 * np.pi * (pt * widths) @ values == approx(expected, rel=0.07)


@pytest.mark.parametrize(("name", "place"), [("0-5", 0), ("20-30", 3)])
def test_alices_analysis_fills_the_files_class(shell, rivet, name, place):
    file = f"alice_{name}.yoda"
    filled = read(shell, file, *(f"/RAW/{DENSITY}:cent=RAW/sow_{n}" for n in range(4)))
    assert filled.pop(place) == 40 and not any(filled)
    histogram = f"d01-x01-y0{place + 1}"
    assert over_data(shell, rivet, file, DENSITY, histogram, (-1, 1), False) == approx(1, abs=0.07)


def test_alices_primary_protons_have_no_weak_feed_down(shell):
    names = (f"/{SPECTRA}:cent=RAW/d04-x01-y0{n}" for n in (5, 6))
    found = np.mean([value for _, _, (value,) in read(shell, "alice_0-5.yoda", *names)])
    assert found == approx(calculated("p dN/dy", 2760, "0-5%", y_max=0.5), rel=0.06)


def test_minimum_bias_calibrates_and_an_early_end_is_quiet(shell):
    simulate = "qcm simulate --fluctuations rapidity --energy 19.6 --order 1 --events 300"
    shell(f"{simulate} --centrality 0-100% --events-file all.hepmc3.gz")
    shell("rivet -a STAR_BES_CALIB -o calibration.yoda all.hepmc3.gz")
    ((_, _, shares),) = read(shell, "calibration.yoda", "/STAR_BES_CALIB/CMULT")
    # Most collisions are peripheral, and a few are central.
    assert sum(shares[:10]) > 10 * sum(shares[30:]) > 0
    shell(f"{simulate} --events-file - 2> log | rivet -n 2 -a {STAR}:cent=RAW -")
    assert "error" not in shell("cat log").stdout.lower()


def test_the_manual_has_the_ratios_to_the_data(shell, rivet):
    rows = []
    for name, number in (("0-5", 1), ("40-50", 6)):
        for species, table in (("π⁺", 15), ("K⁺", 17), ("p", 19), ("p̄", 18)):
            histogram = f"star_{name}.yoda", STAR, f"d{table}-x01-y0{number}"
            rows.append((f"STAR, {name}%, {species}", histogram))
    for species, table in (("π⁺", 1), ("K⁺", 2), ("p", 3)):
        histogram = "alice_0-5.yoda", SPECTRA, f"d0{table}-x01-y01"
        rows.append((f"ALICE, 0-5%, {species}", histogram))
    manual = (BUNDLE / "docs/events.md").read_text(encoding="utf-8")
    ranges = [(0, np.inf), (0, 0.7), (1.2, np.inf)]
    found = {label: [over_data(shell, rivet, *h, each) for each in ranges] for label, h in rows}
    for label, ratios in found.items():
        print(f"| {label} | " + " | ".join(f"{ratio:.2f}" for ratio in ratios) + " |")
    for label, ratios in found.items():
        stated = re.search(rf"^\| {label} \| ([0-9.]+) \|", manual, re.M)
        assert stated and ratios[0] == approx(float(stated[1]), rel=0.05), label
