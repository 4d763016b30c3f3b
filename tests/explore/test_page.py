"""`qcm explore`, in a real browser."""

import io
import re
import shlex
import socket
from contextlib import redirect_stdout
from http.client import HTTPConnection
from urllib.parse import urlparse

import pandas as pd
import pytest
from playwright.sync_api import expect
from pytest import approx

from qcm.cli import main
from qcm.explore.state import RATIOS
from tests.browser import exploring, forwarded

NAMED = "name => Bokeh.documents[0].get_model_by_name(name)"
DATA = f"name => ({NAMED})(name).data"
STATE = f"({DATA})('files')['qcm_explore.yaml'][0]"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    with exploring(tmp_path_factory.mktemp("explore")) as opened:
        yield opened


def plotted(page, name):
    data = page.evaluate(DATA, name)
    return dict(zip(data["x"], data["y"], strict=True))


def title(page, place):
    return page.evaluate(f"({NAMED})('ratio {place}').title.text")


def after(page, action):
    """Do an action, and wait until the page has renewed its saved state, which it does last."""
    old = page.evaluate(STATE)
    action()
    page.wait_for_function(f"old => {STATE} != old", arg=old)
    expect(page.locator(".status")).to_contain_text("Showing")


def choose(page, control, value):
    after(page, lambda: page.get_by_label(control).select_option(value))


def press(page, slider, key):
    after(page, lambda: page.locator(f".{slider} .noUi-handle").press(key))


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path()


def run(command):
    with redirect_stdout(io.StringIO()) as output:
        assert main([*shlex.split(command)[1:], "--json"]) == 0
    return pd.read_json(io.StringIO(output.getvalue()), typ="series", precise_float=True)


def assert_commands_give_every_panel(page):
    commands = page.locator(".commands pre").all_inner_texts()
    rows = pd.DataFrame([row for each in commands if "qcm predict" in each for row in run(each)])
    scans = rows.groupby(["particle", "observable", "sqrt_s_nn_gev"]).y_max.transform("nunique")
    observable = page.get_by_label("observable").input_value()
    for place, (particle, name) in enumerate(RATIOS[observable]):
        # The scan of the window, which comes later, repeats one energy.
        curve = rows[(rows.particle == particle) & (rows.observable == name)]
        curve = curve.drop_duplicates("sqrt_s_nn_gev").set_index("sqrt_s_nn_gev").model
        assert len(curve) >= 9
        assert plotted(page, f"curve {place}") == approx(curve.to_dict(), rel=1e-6)
    if "qcm distribution" in commands[-1]:
        found, shown = run(commands[-1]), plotted(page, "distribution")
        chances = dict(zip(found["values"], found["probabilities"], strict=True))
        assert len(shown) > 20
        assert shown == approx({value: chances[value] for value in shown}, rel=1e-5)
    else:
        for place, (_, scan) in enumerate(rows[scans > 1].groupby("particle", sort=False)):
            curve = scan.tail(7).set_index("y_max").model
            assert plotted(page, f"window {place}") == approx(curve.to_dict(), rel=1e-6)
    in_file = pd.read_csv(download(page, "Save numbers"))
    assert set(in_file.command) == set(commands)
    measured = in_file[in_file.panel == "yields"].set_index("particle").value
    yields = rows[rows.observable == "dN/dy"].set_index("particle").model
    assert measured.notna().sum() == len(yields) == 10
    assert plotted(page, "yields") == approx((measured / yields).to_dict(), rel=1e-6)


def test_it_opens_on_the_fitted_model_with_its_buttons_above_the_fold(page):
    expect(page.get_by_label("fluctuations")).to_have_value("rapidity")
    expect(page.locator(".blur_slope")).to_contain_text("0.318")
    expect(page.locator(".balance")).to_be_hidden()
    expect(page.locator(".vector_ratio")).to_be_hidden()
    expect(page.locator(".messages")).to_have_text("")
    for label in ("Refit", "Save state", "More settings"):
        expect(page.get_by_role("button", name=label)).to_be_in_viewport(ratio=1)
    assert title(page, 0).endswith("χ² = 41 / 11")


def test_a_window_that_is_put_back_has_its_chi2_again(page):
    page.locator(".y_max .noUi-handle").press("ArrowRight")
    expect(page.locator(".status")).to_contain_text("Calculating")
    expect(page.get_by_role("button", name="Save numbers")).to_be_disabled()
    expect(page.locator(".commands")).to_contain_text("--y-max 0.51")
    assert "χ²" not in title(page, 0)
    after(page, lambda: page.evaluate(f"({NAMED})('y_max').value = 0.5000000000000001"))
    assert title(page, 0).endswith("χ² = 41 / 11")


def test_the_commands_give_the_panels_of_a_moved_fit_in_another_estimator(page):
    choose(page, "estimator", "RefMult3")
    press(page, "blur_slope", "PageDown")
    assert "--blur-slope 0.2" in page.locator(".commands pre").first.inner_text()
    assert_commands_give_every_panel(page)


def test_the_commands_give_the_panels_of_kaons_in_another_window(page):
    after(page, page.get_by_role("button", name="Fitted model").click)
    choose(page, "observable", "net-kaon")
    press(page, "pt_min", "Home")
    assert_commands_give_every_panel(page)
    choose(page, "observable", "net-proton")


def test_the_commands_give_the_panels_of_a_closed_window(page):
    choose(page, "fluctuations", "participants")
    assert title(page, 0).endswith("χ² = 128 / 11")
    press(page, "balance", "End")
    press(page, "strangeness", "ArrowRight")
    choose(page, "energy", "27")
    expect(page.locator(".messages")).to_contain_text("press Refit")
    assert_commands_give_every_panel(page)


def test_a_saved_state_reopens_as_it_was(page):
    def screen():
        return plotted(page, "curve 0"), title(page, 0), page.locator(".commands").inner_text()

    saved, before = download(page, "Save state"), screen()
    choose(page, "fluctuations", "paper")
    expect(page.locator(".status")).to_contain_text("paper, converged")
    assert screen() != before
    after(page, lambda: page.locator("input[type=file]").set_input_files(saved))
    assert screen() == before
    expect(page.locator(".balance")).to_contain_text("1.00")


def test_refusals_are_shown_once_and_can_all_be_opened(page):
    page.get_by_role("button", name="More settings").click()
    press(page, "feed_down", "Home")
    expect(page.locator(".messages")).to_contain_text("No result at 27 GeV: no efficiency turns")
    page.locator(".messages summary").click()
    expect(page.get_by_text("No result at 62.4 GeV")).to_be_visible()
    lines = page.locator(".messages").inner_text().splitlines()
    assert len(set(lines)) == len(lines)
    press(page, "feed_down", "End")
    expect(page.locator(".messages")).not_to_contain_text("No result")


def test_a_refit_changes_the_fitted_numbers_alone_and_says_so(page):
    after(page, page.get_by_role("button", name="Refit").click)
    expect(page.locator(".messages")).to_have_text(re.compile(r"^Refitted balance = 0\.60[^<]*$"))
    expect(page.locator(".balance")).to_contain_text("0.60")
    expect(page.locator(".commands")).to_contain_text("--strangeness 0.46")


@pytest.mark.parametrize(
    ("prefix", "is_kept"),
    [("", True), ("/user/me/proxy/5006", False), ("/user/me/proxy/absolute/5006", True)],
)
@pytest.mark.thorough
def test_it_works_through_a_forwarded_port_and_a_path_prefix(page, prefix, is_kept):
    with forwarded(urlparse(page.url).port, "" if is_kept else prefix) as port:
        other = page.context.new_page()
        other.goto(f"http://localhost:{port}{prefix}/")
        other.get_by_text("Showing").wait_for()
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
