"""`qcm explore`, in a real browser."""

import socket
from dataclasses import replace
from urllib.parse import urlparse

import pandas as pd
import pytest
from playwright.sync_api import expect
from pytest import approx

import qcm
from qcm.base.paths import BUNDLE
from qcm.cli import main
from qcm.pipeline.config import load_config, read_config
from tests.browser import exploring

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
    """The distribution is the last to be redrawn."""
    old = page.evaluate(f"name => JSON.stringify(({DATA})(name))", "distribution")
    action()
    page.wait_for_function(CHANGED, arg=["distribution", old])


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path()


def test_a_control_changes_the_plot_to_the_librarys_numbers(page):
    before = plotted(page, "net-proton C4/C2")
    after(page, lambda: page.get_by_label("fluctuations").select_option("participants"))
    after(page, lambda: page.locator(".balance .noUi-handle").press("End"))
    after(page, lambda: page.locator(".strangeness .noUi-handle").press("ArrowRight"))
    page.wait_for_timeout(300)

    numbers = pd.read_csv(download(page, "Numbers as CSV"))
    z, x, efficiency = numbers[numbers.sqrt_s_nn_gev == 19.6][["z", "x", "efficiency"]].iloc[0]
    model = qcm.Model(
        z=z,
        x=x,
        efficiency=efficiency,
        fluctuations="participants",
        n_part=338,
        balance=1,
        strangeness=0.46,
        expansion="saddle",
    )
    assert z == approx(qcm.fit_z(0.1216, x=x, strangeness=0.46).z, rel=1e-4)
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
    after(page, page.get_by_role("button", name="Fit participants").click)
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
