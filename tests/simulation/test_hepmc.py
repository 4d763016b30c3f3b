import os
import signal
import subprocess
import sys
import time
from dataclasses import replace

import awkward as ak
import numpy as np
import pyarrow as pa
import pyhepmc
import pytest
from pytest import approx

from qcm import InputError, InputWarning, Model, calibrate, read_result, simulate
from qcm.cli import main

MODEL = Model(fluctuations="rapidity", x=100, z=0.15, n_part=21, source_width=0.7)
COMMAND = [sys.executable, "-m", "qcm", "simulate", "--fluctuations", "rapidity", "--x", "100"]
COMMAND += ["--z", "0.15", "--n-part", "21", "--source-width", "0.7"]
END = b"HepMC::Asciiv3-END_EVENT_LISTING"


def read(path):
    with pyhepmc.open(path) as file:
        return list(file)


def converted(events, path, form):
    with pyhepmc.open(path, "w", format=form) as file:
        for event in events:
            file.write(event)
    return read(path)


def test_hepmc2_and_back_keeps_the_parquet_files_particles(tmp_path):
    for name in ("e.parquet", "e.hepmc3"):
        simulate(MODEL, events=20, events_file=tmp_path / name, energy=19.6)
    table, written = ak.from_parquet(tmp_path / "e.parquet"), read(tmp_path / "e.hepmc3")
    older = converted(written, tmp_path / "two", "hepmc2")
    for row, event in zip(table, converted(older, tmp_path / "three", "hepmc3"), strict=True):
        (vertex,) = event.vertices
        beams = [(p.status, p.pid, p.momentum.e, p.momentum.pz) for p in vertex.particles_in]
        expected = [(4, 1000791970, 197 * 9.8, side * 197 * 9.8) for side in (1, -1)]
        assert np.ravel(beams) == approx(np.ravel(expected), rel=1e-6)
        assert [(p.pid, p.status) for p in vertex.particles_out] == [(code, 1) for code in row.pdg]
        momenta = [(m.pt(), m.rap(), m.phi()) for m in (p.momentum for p in vertex.particles_out)]
        assert np.transpose(momenta) == approx(np.array([row.pt, row.y, row.phi]), abs=1e-9)
    for row, event in zip(table, written, strict=True):
        marked = ["from_weak_decay" in p.attributes for p in event.particles if p.status == 1]
        assert marked == row.from_weak_decay.tolist()
        assert event.heavy_ion.Npart_proj + event.heavy_ion.Npart_targ == 21


def test_a_class_has_its_cross_section_and_the_beams_say_what_they_stand_for(tmp_path):
    model = replace(MODEL, estimator="RefMult3", centrality="60-70%", bin_width_correction=False)
    simulate(model, order=1, events=10, events_file=tmp_path / "e.hepmc")
    events = read(tmp_path / "e.hepmc")
    assert [event.cross_section.xsec() for event in events] == approx([6.61e11] * 10, rel=0.003)
    assert "5.562 GeV. No energy was given" in events[0].run_info.attributes["beams"].astype(str)


@pytest.mark.parametrize(
    ("observable", "codes", "changes"),
    [
        ("p", [2212], {"feed_down": 0}),
        ("pi+", [211], {"feed_down": 0}),
        ("K0S", [310], {"decays": "strong"}),
        ("K0L", [130], {"decays": "none"}),
        ("p", [2212], {"feed_down": 0, "estimator": "RefMult2", "centrality": "60-70%"}),
    ],
)
def test_a_file_gives_the_printed_cumulants(tmp_path, observable, codes, changes):
    model = replace(MODEL, y_max=0.5, **changes)
    found = simulate(model, observable, 2, events=600, events_file=tmp_path / "e.parquet")
    events = ak.from_parquet(tmp_path / "e.parquet")
    counted = (events.pdg == codes[0]) & (abs(events.y) < 0.5) & ~events.from_weak_decay
    table = read_result(tmp_path / "e.parquet").assign(count=ak.sum(counted, axis=1).tolist())
    by_sample = table.groupby(table.get("multiplicity", 0 * table.n_part))["count"]
    variances = by_sample.var().dropna()
    variance = np.average(variances, weights=by_sample.size()[variances.index])
    assert (table["count"].mean(), variance) == approx(found.values)
    assert found[1] > 0.3 and not ak.any(abs(events.pdg) == 311)


def test_the_marks_do_not_depend_on_feed_down(tmp_path):
    marks = []
    for share in (1, 0.5):
        simulate(replace(MODEL, feed_down=share), events=50, events_file=tmp_path / "e.parquet")
        marks.append(ak.from_parquet(tmp_path / "e.parquet").from_weak_decay.tolist())
    assert marks[0] == marks[1] and 0.05 < ak.mean(marks[0]) < 0.5


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst"])
def test_compressed_files_have_the_same_events(tmp_path, suffix):
    for name in ("e.hepmc3", f"e.hepmc3.{suffix}"):
        simulate(MODEL, events=10, events_file=tmp_path / name)
    if suffix == "zst":
        assert pa.input_stream(tmp_path / name).read() == (tmp_path / "e.hepmc3").read_bytes()
    else:
        assert read(tmp_path / name) == read(tmp_path / "e.hepmc3")


@pytest.mark.parametrize("name", ["e.root", "e.hepmc2", "e.parquet.gz", "e.lhe.gz", "E.CSV"])
def test_the_name_of_another_format_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="another format"):
        simulate(MODEL, events=10, events_file=tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_link_is_written_through_and_a_plain_name_is_parquet(tmp_path):
    (tmp_path / "run_19.6").symlink_to(tmp_path / "disk" / "events")
    simulate(MODEL, events=10, events_file=tmp_path / "run_19.6")
    assert (tmp_path / "run_19.6").is_symlink()
    assert len(read_result(tmp_path / "disk" / "events")) == 10


def test_a_pipe_and_standard_output_get_the_events_alone(tmp_path):
    simulate(MODEL, events=10, events_file=tmp_path / "e.hepmc3")
    expected = (tmp_path / "e.hepmc3").read_bytes()
    ran = subprocess.run([*COMMAND, "--events", "10", "--events-file", "-"], capture_output=True)
    assert (ran.stdout, b"C4" in ran.stderr) == (expected, True)
    os.mkfifo(pipe := tmp_path / "pipe")
    with (tmp_path / "copy").open("wb") as copy, subprocess.Popen(["cat", pipe], stdout=copy):
        simulate(MODEL, events=10, events_file=pipe)
    assert ((tmp_path / "copy").read_bytes(), pipe.is_fifo()) == (expected, True)
    assert END in expected


def test_a_reader_that_stops_early_ends_the_command_quietly():
    command = [*COMMAND, "--events", "100000", "--events-file", "-"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.read(1000)
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 128 + signal.SIGPIPE


def test_each_event_has_its_rank_in_its_class_as_its_percentile(tmp_path):
    model = replace(MODEL, estimator="RefMult3", centrality="40-50%", sigma_nn=33)
    for name in ("e.parquet", "e.hepmc3"):
        simulate(model, order=1, events=100, events_file=tmp_path / name)
    table, ions = read_result(tmp_path / "e.parquet"), read(tmp_path / "e.hepmc3")
    ions = [event.heavy_ion for event in ions]
    assert [ion.centrality for ion in ions] == approx(list(table.centrality), abs=1e-4)
    assert {ion.sigma_inel_NN for ion in ions} == {33}
    ranked = table.sort_values("centrality")
    assert ranked.multiplicity.is_monotonic_decreasing
    assert list(ranked.centrality) == approx(np.linspace(40.05, 49.95, 100), abs=0.6)
    assert 40 < ranked.centrality.min() < ranked.centrality.max() < 50


def test_a_class_at_the_lhc_has_percentiles_and_a_cross_section(tmp_path):
    options = ["--fluctuations=rapidity", "--energy=2760", "--centrality=60-70%", "--order=1"]
    assert main(["simulate", *options, "--events=10", f"--events-file={tmp_path}/e.hepmc3"]) == 0
    events = read(tmp_path / "e.hepmc3")
    assert all(60 < event.heavy_ion.centrality < 70 for event in events)
    assert events[0].cross_section.xsec() == approx(7.6e11, rel=0.03)


def test_a_model_without_a_class_gets_the_percentile_of_its_participants(tmp_path):
    simulate(MODEL, order=1, events=10, events_file=tmp_path / "e.hepmc3", energy=19.6)
    event = read(tmp_path / "e.hepmc3")[0]
    # STAR has 26 participants in 60-70%, and 14 in 70-80%.
    assert 65 < event.heavy_ion.centrality < 75 and event.cross_section is None


@pytest.mark.parametrize(("wanted", "lending"), [("0-100%", "0-80%"), ("70-90%", "50-60%")])
def test_a_class_beyond_the_measured_ones_says_whose_inputs_it_takes(wanted, lending):
    with pytest.warns(InputWarning, match=f"takes the inputs of {lending} for each participant"):
        model = calibrate(19.6, wanted, fluctuations="rapidity")
    lender = calibrate(19.6, lending, fluctuations="rapidity")
    assert (model.z, model.x / model.n_part) == approx((lender.z, lender.x / lender.n_part))
    assert model.centrality == wanted and model.n_part < 0.85 * lender.n_part


def test_a_failed_write_is_an_error():
    with pytest.raises(InputError, match="No space left"):
        simulate(MODEL, events=100, events_file="/dev/full")


@pytest.mark.parametrize(
    "name",
    [
        "e.hepmc3",
        *(pytest.param(n, marks=pytest.mark.thorough) for n in ("e.parquet", "e.hepmc3.gz")),
    ],
)
@pytest.mark.parametrize(
    ("number", "size"), [(signal.SIGINT, 1), (signal.SIGINT, 3e6), (signal.SIGTERM, 1e6)]
)
@pytest.mark.slow
def test_an_interrupted_run_fails_and_leaves_the_old_file(tmp_path, name, number, size):
    (tmp_path / name).write_text("old")
    command = [*COMMAND, "--events", "100000", "--events-file", tmp_path / name]
    # A shell's background jobs ignore SIGINT, and pass that on.
    heeding = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, preexec_fn=heeding) as process:
        while not any(path.stat().st_size >= size for path in tmp_path.glob(".*.partial")):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(number)
    assert process.returncode == 128 + number
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_minimum_bias_needs_an_estimator():
    with pytest.raises(InputError, match="needs an estimator of centrality"):
        calibrate(2760, "0-100%", fluctuations="rapidity")
