"""The smoke config, cold: from the checkout at -j1, and from an installed wheel at -j8."""

import re
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from qcm import calibrate, read_result
from qcm.base.paths import BUNDLE
from tests.browser import opened
from tests.surface import columns
from tests.test_released_surface import every_release
from tests.workflow.running import contents, copy_of_checkout, execute, snakemake

PAPER = "https://arxiv.org/abs/1907.02338"
SMOKE = ("--configfile", "config/smoke.yaml")
MADE_UP = """source,centrality,sqrt_s_nn_gev,particle,observable,y_max,pt_min,value,stat
NEW,10-20%,16,net-proton,C2/C1,0.3,0.5,1.0,0.01
NEW,10-20%,33,net-proton,C2/C1,0.3,0.5,1.3,0.02
"""


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = copy_of_checkout(tmp_path_factory.mktemp("smoke") / "a checkout")
    (folder / "resources/other_experiments/made_up.csv").write_text(MADE_UP)
    (folder / "printed.txt").write_text(snakemake(folder, "-j1", *SMOKE))
    return folder


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    """The wheel in an environment of its own, which borrows only the dependencies."""
    root = tmp_path_factory.mktemp("installed")
    execute([sys.executable, "-m", "build", "--no-isolation", "--outdir", root, BUNDLE], root)
    venv.create(root / "env")
    pip = [sys.executable, "-m", "pip", "--python", root / "env/bin/python"]
    execute([*pip, "install", "--no-deps", "--no-index", *root.glob("*.whl")], root)
    (packages,) = root.glob("env/lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return root / "env"


def test_the_smoke_config_runs_every_rule(checkout):
    rules = re.findall(
        r"^rule (\w+):", "".join(map(Path.read_text, checkout.glob("workflow/*/*.smk"))), re.M
    )
    targets = re.findall(
        r"^rule (\w+):", (checkout / "workflow/rules/targets.smk").read_text(), re.M
    )
    finished = re.findall(
        r"Finished jobid: \d+ \(Rule: (\w+)", (checkout / "printed.txt").read_text()
    )
    assert set(finished) == set(rules) - {*targets, "page"} | {"all"}


@every_release
def test_every_released_output_and_column_is_there(checkout, release):
    for name, released in release["outputs"].items():
        path = checkout / "results" / name
        assert path.is_file()
        assert [column for column in columns(path) if column in released] == released, name


def test_each_figure_has_both_formats_and_its_numbers(checkout):
    figures = contents(checkout / "results/figures")
    stems = {Path(name).stem for name in figures}
    assert {
        "fig1",
        "fig2",
        "fig3",
        "validation",
        "distribution",
        "yields",
        "bes2",
        "fit",
        "rapidity",
        "excited",
    } == {s.split("_")[0] for s in stems}
    for stem in stems:
        assert figures[f"{stem}.png"].startswith(b"\x89PNG")
        assert figures[f"{stem}.pdf"].startswith(b"%PDF")
        assert figures[f"{stem}.csv"].count(b"\n") > 5


def test_an_experiment_that_is_one_new_file_is_in_the_tables_of_chi2(checkout):
    fitted, expected = {"fluctuations": "rapidity", "fit": checkout / "results/bes2/fit.csv"}, 0
    for energy, value, error in ((16, 1.0, 0.01), (33, 1.3, 0.02)):
        model = calibrate(energy, "10-20%", y_max=0.3, pt_min=0.5, **fitted)
        expected += ((model.cumulants(order=2).ratio(2, 1) - value) / error) ** 2
    for name, column in (("chi2", "data"), ("windows_chi2", "comparison")):
        table = read_result(checkout / f"results/bes2/{name}.parquet")
        (row,) = table[table[column] == "NEW"].itertuples()
        assert (row.model, row.points, row.chi2) == ("rapidity", 2, pytest.approx(expected, 1e-3))


def test_a_scenario_has_its_own_results(checkout):
    main, scenario = (
        read_result(checkout / f"results/{place}net_proton.parquet").attrs["parameters"]
        for place in ("", "scenarios/original_rule/")
    )
    assert (main["rule"], scenario["rule"]) == ("gqcr", "qcr")


def test_merged_shards_agree_with_the_calculation(checkout):
    pulls = read_result(checkout / "results/simulation/energy/27/pulls.parquet")
    assert set(pulls.events) == {20_000}
    assert pulls[pulls.expansion == "converged"].pull.abs().max() < 3.5


def test_hepdata_accepts_the_export(checkout):
    validator = Path(sys.executable).with_name("hepdata-validate")
    assert "hepdata.zip is valid" in execute([validator, "-a", "results/hepdata.zip"], checkout)


def test_the_report_is_one_page_with_the_figures_and_claims(checkout):
    snakemake(checkout, *SMOKE, "--report", "report.html")
    page = (checkout / "report.html").read_text(encoding="utf-8")
    for name in ("fig3_net_protons.png", "validation.png", "claims.html", "provenance.html"):
        assert name in page
    assert not re.search(r'<(script|link)[^>]*(src|href)="http', page)


def test_the_page_shows_every_figure_offline_and_its_links_lead_somewhere(checkout):
    results = checkout / "results"
    address = (results / "index.html").as_uri()
    with opened(address, address) as page:
        shown = page.evaluate(
            "[...document.images].filter(i => i.naturalWidth).map(i => i.closest('figure').id)"
        )
        links = page.evaluate("[...document.links].map(a => a.getAttribute('href'))")
        captions = page.locator("figcaption").all_text_contents()
        unfolded = page.locator("figure:visible").count()
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        page.set_viewport_size({"width": 375, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert unfolded == 5
    assert sorted(shown) == sorted(path.stem for path in results.glob("figures/*.png"))
    assert {PAPER, "provenance.html"} <= set(links)
    assert all((results / link).is_file() for link in links if link != PAPER and link[0] != "#")
    assert len(set(captions)) == len(shown)


def test_the_claims_are_counted_as_on_the_index_and_failures_stand_out(checkout):
    address = (checkout / "results/claims.html").as_uri()
    with opened(address, (checkout / "results").as_uri()) as page:
        summary, introduction = page.locator("p").all_text_contents()
        colours = page.evaluate(
            "Object.fromEntries([...document.querySelectorAll('mark')]"
            ".map(m => [m.textContent, getComputedStyle(m).backgroundColor]))"
        )
        slips = page.locator("mark", has_text="slip").count()
        page.set_viewport_size({"width": 375, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        page.get_by_text("All results").click()
        assert summary in page.locator(".summary li").all_text_contents()
    assert f"{slips} are slips" in summary
    assert "Unlike the paper, this run has x = 600." in introduction
    assert colours["slip"] == colours["does not hold"] != colours["holds"]


def test_the_run_ends_with_its_own_numbers_and_the_page(checkout):
    table = read_result(checkout / "results/net_proton.parquet")
    at_27 = table[(table.sqrt_s_nn_gev == 27) & (table.decays == "all")].set_index("expansion")
    for name in ("printed.txt", "results/index.html"):
        text = " ".join((checkout / name).read_text(encoding="utf-8").split())
        assert f"order 4, and {at_27['C4/C2']['converged']:.2f} converged" in text
    assert "Open results/index.html" in (checkout / "printed.txt").read_text().splitlines()[-3:]


def test_the_installed_wheel_gives_identical_tables(checkout, installation, tmp_path):
    folder = tmp_path / "my $HOME's folder"
    folder.mkdir()
    where = execute([installation / "bin/python", "-c", "import qcm; print(qcm.__file__)"], folder)
    assert where.startswith(str(installation))
    before = contents(installation)
    wanted = [
        "tables",
        "simulation",
        "results/bes2/fits.csv",
        "results/figures/fig3_expansions.png",
    ]
    execute([installation / "bin/qcm", "run", "-j8", *wanted, *SMOKE], folder)
    assert contents(installation) == before
    for pattern in ("*.parquet", "*.csv", "*.png"):
        made = contents(folder / "results", pattern)
        assert made and made.items() <= contents(checkout / "results", pattern).items()


def test_the_wheel_has_the_whole_workflow(installation):
    (bundle,) = installation.glob("lib/*/site-packages/qcm/_bundle")
    for part, pattern in (("scripts", "*.py"), ("workflow", "*"), ("resources", "*")):
        assert contents(bundle / part, pattern) == contents(BUNDLE / part, pattern)
