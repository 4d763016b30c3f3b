"""`qcm explore`, in a real browser."""

import socket
from dataclasses import replace
from http.client import HTTPConnection
from urllib.parse import urlparse

import pandas as pd
import pytest
from playwright.sync_api import expect
from pytest import approx

import qcm
from qcm.base.paths import BUNDLE
from qcm.cli import main
from qcm.pipeline.config import load_config, read_config
from tests.browser import exploring, forwarded

DATA = "name => Bokeh.documents[0].get_model_by_name(name).data"
CHANGED = f"([name, old]) => JSON.stringify(({DATA})(name)) != old"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    with exploring(tmp_path_factory.mktemp("explore")) as opened:
        yield opened


def plotted(page, name):
    data = page.evaluate(DATA, name)
    return dict(zip(data["x"], data["y"], strict=True))


def after(page, action):
    """Wait for the files to download, which are the last that a change renews."""
    old = page.evaluate(f"name => JSON.stringify(({DATA})(name))", "files")
    action()
    page.wait_for_function(CHANGED, arg=["files", old])


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path()


def test_it_opens_on_the_fitted_model_with_the_controls_that_apply(page):
    expect(page.get_by_label("fluctuations")).to_have_value("rapidity")
    expect(page.locator(".blur_slope")).to_contain_text("0.318")
    expect(page.get_by_text("how far hadrons diffuse")).to_be_visible()
    expect(page.locator(".balance")).to_be_hidden()


def test_a_cut_gives_the_librarys_numbers_in_that_window(page):
    after(page, lambda: page.locator(".blur_slope .noUi-handle").press("PageDown"))
    after(page, lambda: page.get_by_label("estimator").select_option("RefMult3"))
    after(page, lambda: page.locator(".pt_min .noUi-handle").press("Home"))
    expect(page.locator(".status")).to_contain_text("not those of the black points")
    run = load_config(BUNDLE, None, read_config(download(page, "Settings as a config"))).main
    saved = replace(run.model, z=run.z[0])
    assert (saved.pt_min, saved.y_max) == (0, 0.5)
    assert saved.estimator == "RefMult3"
    assert saved.cumulants().ratio(4, 2) == approx(
        plotted(page, "net-proton C4/C2")[19.6], rel=1e-5
    )
    wide = replace(saved, y_max=1).cumulants("p", 2)
    assert plotted(page, "proton widths")[1] == approx(wide.ratio(2, 1) - 1, rel=1e-4)
    central = replace(saved, y_max=0.1, pt_max=None).yields()
    assert central["pbar"] / central["p"] == approx(0.1216, rel=2e-3)


@pytest.mark.parametrize(
    ("prefix", "is_kept"),
    [("", True), ("/user/me/proxy/5006", False), ("/user/me/proxy/absolute/5006", True)],
)
def test_it_works_through_a_forwarded_port_and_a_path_prefix(page, prefix, is_kept):
    with forwarded(urlparse(page.url).port, "" if is_kept else prefix) as port:
        other = page.context.new_page()
        other.goto(f"http://localhost:{port}{prefix}/")
        other.get_by_text("efficiency 0.").wait_for()
        other.close()


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "other.example"}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Host": "hub.example", "Origin": "https://hub.example"}, 404),
    ],
)
def test_only_the_named_host_is_served_beside_this_machine(page, headers, status):
    connection = HTTPConnection("127.0.0.1", urlparse(page.url).port)
    # This path would hand a session's token to any page.
    connection.request("GET", "/autoload.js", headers=headers)
    assert connection.getresponse().status == status
    connection.close()


def test_a_control_changes_the_plot_to_the_librarys_numbers(page):
    after(page, lambda: page.get_by_label("fluctuations").select_option("paper"))
    before = plotted(page, "net-proton C4/C2")
    after(page, lambda: page.get_by_label("fluctuations").select_option("participants"))
    after(page, lambda: page.locator(".balance .noUi-handle").press("End"))
    after(page, lambda: page.locator(".strangeness .noUi-handle").press("ArrowRight"))

    numbers = pd.read_csv(download(page, "Numbers as CSV"))
    z, x, efficiency = numbers[numbers.sqrt_s_nn_gev == 19.6][["z", "x", "efficiency"]].iloc[0]
    model = qcm.Model(
        z=z,
        x=x,
        efficiency=efficiency,
        fluctuations="participants",
        n_part=338,
        balance=1,
        charge_fraction=0.4,
        strangeness=0.46,
        expansion="saddle",
    )
    assert z == approx(qcm.fit_z(0.1216, x=x, strangeness=0.46, charge_fraction=0.4).z, rel=1e-4)
    shown = plotted(page, "net-proton C4/C2")
    assert shown[19.6] == approx(model.cumulants().ratio(4, 2), rel=1e-9)
    assert all(abs(shown[energy] - before[energy]) > 0.1 for energy in before)
    in_file = numbers[numbers.observable == "C4/C2"]
    assert dict(zip(in_file.sqrt_s_nn_gev, in_file.value, strict=True)) == approx(shown)
    values, chances = model.distribution()
    assert plotted(page, "distribution")[values[chances.argmax()]] == approx(chances.max())

    run = load_config(BUNDLE, None, read_config(download(page, "Settings as a config"))).main
    saved = replace(run.model, z=run.z[0], expansion=run.expansion[0])
    assert saved.cumulants().ratio(4, 2) == approx(shown[19.6], rel=1e-9)


def test_a_refusal_is_shown_in_place_and_goes_again(page):
    after(page, lambda: page.locator(".feed_down .noUi-handle").press("Home"))
    expect(page.locator(".status")).to_contain_text("is left out (no efficiency turns")
    assert any(value != value for value in plotted(page, "net-proton C4/C2").values())
    after(page, lambda: page.locator(".feed_down .noUi-handle").press("End"))
    expect(page.locator(".status")).not_to_contain_text("left out")


def test_the_fit_button_sets_the_fitted_values(page):
    after(page, page.get_by_role("button", name="Fit to STAR").click)
    expect(page.locator(".balance")).to_contain_text("0.60")


def test_the_page_fits_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function("document.documentElement.scrollWidth <= 375")


def test_a_taken_port_is_named(page, capsys):
    assert main(["explore", "--port", str(urlparse(page.url).port), "--no-browser"]) == 2
    assert "cannot listen on port" in capsys.readouterr().err


def test_only_one_loopback_address_is_served(page):
    # All of 127.0.0.0/8 is this machine, so a server on every address would hold this one too.
    with socket.socket() as other:
        other.bind(("127.0.0.2", urlparse(page.url).port))
        assert other.getsockname()[0] == "127.0.0.2"


def test_without_bokeh_the_command_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setattr("qcm.cli.explore.find_spec", lambda name: None)
    assert main(["explore"]) == 2
    assert "pip install bokeh" in capsys.readouterr().err
