"""The Backtest page as a user meets it."""

import io
from urllib.parse import quote

import openpyxl
import pandas as pd
import pytest

import garch_core

QUICK = {"model": "constant-garch(1,1)-normal", "test_size": 300}


def read_csv(content):
    return pd.read_csv(io.BytesIO(content), index_col="date", parse_dates=True)


@pytest.mark.exhaustive
def test_a_link_holds_every_setting_across_a_restart(own_server, visit):
    sender = visit(own_server, viewport={"width": 1440, "height": 1700}).open(model="historical")
    assert sender.link["start"] == "1999-01-04"
    sender.choose("source", "NASDAQ Composite (sample)")
    sender.set_date("test_from", "2004-02-03").set_date("end", "2012-06-29")
    sender.click("More settings").fill("test_size", 300).fill("refit_every", 5)
    sender.choose("kind", "GARCH, by parts").choose("mean", "AR").choose("variance", "GARCH")
    sender.choose("orders", "2, 1").choose("distribution", "Skewed t").choose("tail", "EVT")
    sender.choose("level", "97.5%").fill("window", 750).choose("returns", "Simple")
    sender.click("Expanding window").fill("tail_fraction", 0.15)
    sender.fill("paths", 2000).fill("seed", 7).fill("horizon", 2)
    sender.click("Position").choose("position", "Short").fill("value", 250000)
    sender.fill("currency", "EUR").click("Daily forecasts")

    data = garch_core.load("sample:nasdaq", None, "2012-06-29", returns="simple")
    model = "ar(1)-garch(2,1)-skewt-evt"
    rolling = {"window": 750, "refit_every": 5, "test_size": 300, "tail_fraction": 0.15}
    rolling |= {"horizon": 2, "paths": 2000, "seed": 7, "position": "short"}
    rolling["test_from"] = "2004-02-03"
    assert sender.link == {
        **{"source": "sample:nasdaq", "start": "1999-01-04", "end": "2012-06-29"},
        **{"returns": "simple", "model": model, "level": "0.975", "expanding": "true"},
        **{name: str(value) for name, value in rolling.items()},
        **{"value": "250000", "currency": "EUR", "tab": "forecasts", "repair": "false"},
        "fingerprint": data.fingerprint,
    }
    link, numbers = sender.page.url, (sender.headline, sender.metrics)
    sender.page.close()

    colleague = visit(own_server.restart()).open(link)
    assert (colleague.headline, colleague.metrics) == numbers
    assert colleague.page.url == link

    table = garch_core.roll(
        data.returns, model, levels=0.975, expanding=True, return_kind="simple", **rolling
    )
    saved = read_csv(colleague.download("forecasts"))
    columns = ["realized", "sigma", "pit", "var_97.5", "es_97.5"]
    assert list(saved.index) == list(table.index)
    assert (saved[columns].to_numpy() == table[columns].to_numpy()).all()
    assert saved["cash_var_97.5"].to_numpy() == pytest.approx(250_000 * table["var_97.5"])
    assert (saved["model"].iloc[0], saved["window"].iloc[0]) == (model, 750)
    result = garch_core.backtest(table, 0.975)
    assert colleague.metrics["Exceedances"] == str(result.exceedances)
    assert result.verdict.headline in colleague.headline


def test_the_report_and_the_workbook_download(dashboard):
    dashboard.open(**QUICK)
    assert dashboard.charts == 2
    report = dashboard.download("report").decode()
    assert dashboard.link["fingerprint"] in report
    assert QUICK["model"] in report
    assert len(openpyxl.load_workbook(io.BytesIO(dashboard.download("workbook"))).sheetnames) > 3


@pytest.mark.exhaustive
def test_the_code_that_reproduces_the_page_follows_its_settings(dashboard):
    dashboard.open(**QUICK).click("Reproduce this page")
    assert "garch-var backtest sample:sp500" in dashboard.text
    assert "--level 0.95" in dashboard.choose("level", "95%").text


@pytest.mark.exhaustive
def test_settings_follow_to_another_page_and_back_undoes_a_change(dashboard):
    dashboard.open(source="sample:nasdaq", **QUICK).choose("level", "95%")
    at_95 = dashboard.metrics
    dashboard.go("Data")
    assert "NASDAQ" in dashboard.text
    assert not dashboard.control("level").count()
    assert dashboard.go("Backtest").metrics == at_95

    assert dashboard.choose("level", "99%").metrics != at_95
    dashboard.page.go_back()
    assert dashboard.settle().link["level"] == "0.95"
    assert dashboard.metrics == at_95


@pytest.mark.exhaustive
def test_a_phone_shows_each_tests_outcome_and_meaning(server, visit):
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True}
    user = visit(server, **phone).open(**QUICK, tab="tests")
    for part in (user.main, user.main.locator(".gv-rows"), user.page.locator(".st-key-navigation")):
        assert part.evaluate("part => part.scrollWidth <= part.clientWidth")
    kupiec = user.main.locator(".gv-help", has_text="Kupiec")
    kupiec.tap()
    shown = kupiec.evaluate("name => getComputedStyle(name, '::after').content")
    assert "number of exceedances" in shown


@pytest.mark.exhaustive
def test_a_users_text_stays_text(dashboard):
    typed = "<b>x</b> [a](b) **c** :red[d] $e$ :smile: www.example.test a@example.test -> f"
    dashboard.open(f"?position={quote(typed[:46])}&returns={quote(typed[47:])}")
    assert typed[47:] in dashboard.errors[0]
    assert typed[:46] in dashboard.errors[1]
    alerts = dashboard.main.get_by_test_id("stAlert")
    assert not alerts.locator("a, b, strong, .katex").count()

    dashboard.open(value=1000, currency="<b>[a](b)", **QUICK)
    assert dashboard.text.count("<b>[a](b)") == 2


@pytest.mark.exhaustive
def test_a_tab_that_is_drawn_alone_follows_the_settings_and_stays_in_the_link(dashboard):
    dashboard.open("forecast", **QUICK, resamples=0, limit_days=5).click("Reproduce this page")
    assert "fund_limit(" in dashboard.click("Fund limit").text
    assert "fund_limit(" not in dashboard.click("VaR and ES").text
    assert dashboard.click("Worst days").link["tab"] == "worst"

    dashboard.go("Backtest").choose("level", "95%").click("Daily forecasts")
    assert dashboard.link["tab"] == "forecasts"
    assert set(read_csv(dashboard.download("forecasts"))["level"]) == {0.95}
    assert dashboard.go("Forecast").link["tab"] == "worst"
    shown = [dashboard.control(name).locator("input").first for name in ("level", "variance")]
    assert [field.input_value() for field in shown] == ["95%", "GARCH"]


def test_a_new_setting_leaves_the_frame_standing(dashboard):
    """Or the navigation and the title blink, and the page jumps, at every click."""
    parts = ".st-key-navigation, .st-key-title .stHtml, .st-key-setting-end"
    dashboard.open(**QUICK)
    before = dashboard.page.query_selector_all(parts)
    assert len(before) == 3
    dashboard.choose("level", "97.5%").choose("level", "95%").choose("variance", "EGARCH")
    assert all(part.evaluate("part => part.isConnected") for part in before)


def test_a_new_visitor_is_sent_the_chart_before_the_controls(dashboard):
    dashboard.open(**QUICK)  # so that the next visit need not wait for the model
    frames = []

    def listen(socket):
        socket.on("framereceived", frames.append)
        socket.on("framesent", frames.append)

    dashboard.page.on("websocket", listen)
    dashboard.open(**QUICK)
    chart, control = (
        next(i for i, frame in enumerate(frames) if isinstance(frame, bytes) and key in frame)
        for key in (b"chart-exceedances", b"setting-level")
    )
    assert frames[0] == "answer first" and "painted" in frames
    assert chart < control


def test_the_page_stays_where_it_is_when_a_tab_is_opened(dashboard):
    tab = dashboard.open(**QUICK).main.get_by_role("tab", name="All tests")
    dashboard.main.evaluate("(main, y) => main.scrollBy(0, y)", tab.bounding_box()["y"] - 300)
    before = tab.bounding_box()["y"]
    assert before == pytest.approx(300, abs=1)
    dashboard.main.evaluate("main => { main.style.overflowAnchor = 'none'; }")  # as in Safari
    dashboard.click("All tests")
    assert tab.bounding_box()["y"] == before
