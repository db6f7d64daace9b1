"""The Backtest page and the frame around it, run without a browser."""

import contextlib
import io
import json
import logging
import re
import shlex
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import garch_core
from garch_core.cli import main
from garch_core.forecasting import rolling
from garch_core.methods.recommended import Recommended
from garch_core.settings import Settings
from garch_ui.compute import ANTICIPATED
from garch_ui.server import prepare_page

APP = str(Path(__file__).resolve().parents[2] / "app.py")
QUICK = {"model": "constant-garch(1,1)-normal", "test_size": 300}
TABS = ["tests", "monitor", "basel", "periods", "levels", "losses", "exceedances", "forecasts"]


def visit(**link):
    app = AppTest.from_file(APP, default_timeout=300)
    app.query_params.update({name: str(value) for name, value in link.items()})
    return rerun(app)


def rerun(app):
    app.run()
    assert not app.exception
    assert not any("did not expect" in text for text in plain(app.error))
    return app


def plain(elements):
    return [element.value.replace("\\", "").replace("\u2060", "") for element in elements]


def link_of(app):
    values = {name: [v] if isinstance(v, str) else v for name, v in app.query_params.items()}
    return {name: texts[0] for name, texts in values.items()}


@pytest.mark.parametrize("tab", TABS)
@pytest.mark.parametrize(
    "link",
    [{"value": 1e6}, {"model": "historical", "test_size": 12, "horizon": 5, "paths": 500}],
    ids=["cash", "three periods"],
)
def test_every_tab_draws_and_offers_its_table(tab, link):
    app = visit(**{**QUICK, **link}, tab=tab)
    assert not app.error
    assert len(app.get("download_button")) > 2


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("level", "99"),
        ("level", "nan"),
        ("model", "garch"),
        ("window", "1e3"),
        ("window", "9" * 5000),
        ("start", "01/02/2010"),
        ("end", "9999-12-31"),
        ("expanding", "perhaps"),
        ("horizon", "251"),
        ("paths", "1000000000"),
        ("value", "inf"),
        ("currency", "thirteen long"),
        ("column", "Close"),
    ],
)
def test_an_invalid_value_is_named_and_not_replaced(name, text):
    app = visit(**{**QUICK, name: text})
    assert f"{name}={text[:60]}" in plain(app.error)[0]
    assert link_of(app)[name] == text
    assert not app.metric


def test_the_default_is_one_click_away():
    app = visit(**QUICK, level=99)
    app.main.button[0].click()
    assert link_of(rerun(app))["level"] == "0.99"
    assert app.metric


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"window": 6000}, "window"),
        ({"start": "2010-01-01", "end": "2005-01-01"}, "swap"),
        ({"start": "2030-01-01"}, "no data"),
        ({"source": "sample:none"}, "no sample"),
        ({"source": "shared:" + "a" * 32}, "link"),
        ({"horizon": 250, "paths": 1_000_000, "test_size": 4000}, "limit for one request"),
    ],
)
def test_what_cannot_be_done_gets_a_message(link, words):
    assert words in plain(visit(**{**QUICK, **link}).error)[0]


@pytest.mark.parametrize(
    ("link", "cured"),
    [
        ({"start": "2016-01-01", "window": 2000}, {"window": "250"}),
        ({"test_size": 5000}, {"window": "1000"}),
    ],
)
def test_too_long_a_window_or_test_is_cured_by_one_click(link, cured):
    app = visit(**{**QUICK, "model": "deltanormal", **link})
    assert app.error
    app.main.button[0].click()
    assert rerun(app).metric
    assert cured.items() <= link_of(app).items()
    assert "test_size" not in link_of(app)


def test_choosing_a_part_leaves_the_recommended_model():
    app = visit(test_size=50)
    assert link_of(app)["model"] == "recommended"
    assert Recommended().describe() in plain(app.markdown)
    assert app.selectbox("setting-distribution").value is None
    app.selectbox("setting-distribution").set_value("ged")
    assert link_of(rerun(app))["model"] == "constant-gjr(1,1)-ged"


def test_the_page_opens_with_highs_and_lows_but_a_link_keeps_its_model():
    app = visit()
    assert link_of(app)["model"] == "recommended(range)"
    app.selectbox("setting-recommended").set_value("Recommended, from closes")
    assert link_of(rerun(app))["model"] == "recommended"
    assert link_of(visit(source="sample:wti", test_size=50))["model"] == "recommended"


def test_a_horizon_shows_its_error_and_the_square_root_of_time():
    app = visit(**QUICK, horizon=4, paths=500)
    one_day = float(plain(visit(**QUICK).metric)[4].removesuffix("%"))
    note = re.search(r"VaR is (\S+) ± (\S+)% .* would give (\S+)%", " ".join(plain(app.caption)))
    assert note[1] == plain(app.metric)[4]
    assert 0 < float(note[2]) < one_day
    assert float(note[3]) == pytest.approx(2 * one_day, abs=0.015)


def test_a_rehearsal_leaves_the_page_nothing_to_compute(caplog):
    prepare_page(Settings(**QUICK, window=617))
    with caplog.at_level("INFO", "garch_ui.compute"):
        assert visit(**QUICK, window=617).metric
        assert "Computed" not in caplog.text
        visit(**QUICK, window=618)
        assert caplog.text.count("Computed run_model") == 1


def test_a_link_cannot_name_a_file(tmp_path, monkeypatch):
    path = tmp_path / "prices.csv"
    garch_core.load("sample:sp500").to_frame().to_csv(path)
    monkeypatch.chdir(tmp_path)
    for source in (path, path.name, f"shared:{path}", f"upload:{path}"):
        app = visit(**QUICK, source=source)
        assert app.error
        assert not app.metric


def test_a_misspelt_setting_is_pointed_out():
    assert "mean refit_every" in plain(visit(**QUICK, **{"refit-every": 5}).warning)[0]


def test_revised_data_is_announced_until_the_link_is_updated():
    app = visit(**QUICK, fingerprint="0123456789ab")
    assert "0123456789ab" in plain(app.warning)[0]
    assert app.metric
    app.main.button[0].click()
    assert not rerun(app).warning
    assert link_of(app)["fingerprint"] == garch_core.load("sample:sp500").fingerprint


def test_another_series_keeps_only_the_dates_that_were_chosen():
    app = visit(**QUICK)
    app.date_input("setting-end").set_value(garch_core.load("sample:sp500", end="2010-06-30").end)
    rerun(app).selectbox("setting-source").set_value("sample:wti")
    link = link_of(rerun(app))
    assert (link["start"], link["end"]) == ("1986-01-02", "2010-06-30")
    assert not app.warning


def test_a_new_level_does_not_refit(monkeypatch):
    fits, fit = [], rolling.run_schedule
    monkeypatch.setattr(rolling, "run_schedule", lambda *args: fits.append(1) or fit(*args))
    app = visit(**QUICK, window=613)
    before = plain(app.metric)
    app.selectbox("setting-level").set_value("90%")
    assert plain(rerun(app).metric) != before
    assert len(fits) == 1


def test_the_python_and_the_command_reproduce_the_page():
    settings = {"returns": "simple", "position": "short", "horizon": 3, "paths": 500, "level": 0.9}
    app = visit(**QUICK, **settings, start="2003-01-01")
    app.session_state["reproduce"] = True
    python, command = (block.value for block in rerun(app).code)
    names = {}
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(python, names)
        printed.truncate(printed.seek(0))
        assert main([*shlex.split(command)[1:], "--json"]) == 0
    result, document = names["result"], json.loads(printed.getvalue())
    assert plain(app.metric)[0] == str(result.exceedances)
    assert plain(app.metric)[2] == f"{result.verdict.p_value:.3f}"
    assert document["losses"]["pinball"] == result.losses["pinball"]
    assert plain(app.metric)[4] == f"{document['next_day']['var']:.2%}"


def test_the_other_usual_levels_are_tested_ahead_and_then_not_again(monkeypatch, caplog):
    offered = []
    monkeypatch.setattr(ANTICIPATED, "offer", offered.append)
    visit(**QUICK, window=613)
    ahead = [work() for work in offered]
    assert [result.level for result in ahead] == [0.95, 0.975]
    with caplog.at_level(logging.INFO, "garch_ui"):
        app = visit(**QUICK, window=613, level=0.95, tab="levels")
    assert "Computed" not in caplog.text
    assert plain(app.metric)[0] == str(ahead[0].exceedances)
