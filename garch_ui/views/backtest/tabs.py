"""The tabs of a backtest."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd
import streamlit as st

from garch_core.backtesting.backtest import Backtest, run_tests, side_by_side
from garch_core.charts import backtest as charts
from garch_core.columns import levels_in
from garch_core.export.results import backtest as tables
from garch_core.forecasting.positions import Position
from garch_core.formats import PERCENT, Unit
from garch_ui import show
from garch_ui.compute import compute


@dataclass(frozen=True, eq=False)
class Tested:
    """A forecast table, its backtest, and how to show them."""

    table: pd.DataFrame
    result: Backtest
    settings: Mapping[str, object]
    unit: Unit
    position: Position


def overview(tested: Tested) -> None:
    result = tested.result
    with st.grid(2, min_column_width=380, gap="medium"):
        with st.container(gap="xsmall"):
            show.section("The main tests", help=result.verdict.rule)
            show.table(tables.main_tests(result))
            show.download(result.tests, "tests", tested.settings, "All tests as CSV")
        with st.container(gap="xsmall"):
            show.section(
                "Running count of exceedances",
                help="A steep stretch is a cluster. The band applies to each day separately, so "
                "a sound model may still leave it now and then.",
            )
            alt = "The running count of exceedances against the number expected."
            show.chart(charts.cumulative(result), "cumulative", alt)


def battery(tested: Tested) -> None:
    result = tested.result
    tests = tables.tests(result).without("Method")
    caption = (
        f"{tests.note} The p-value is exact or simulated for this many days; the asymptotic one, "
        "which most other tools print, is beside it."
    )
    show.table(replace(tests, caption=caption, note=""), tested.settings)
    if result.offsets is not None:
        show.table(tables.offsets(result.offsets), tested.settings)
    if result.pit_histogram is not None:
        show.section(
            "Where the outcomes fell (PIT histogram)",
            "If the whole forecast distribution is right, the bars are level. A tall bar on the "
            "left means more large losses than were forecast.",
        )
        show.chart(charts.pit_histogram(result), "pit", "Histogram of the PIT values.")
        show.download(result.pit_histogram, "pit", tested.settings)


def monitor(tested: Tested) -> None:
    result = tested.result
    show.section(
        "Evidence that risk is understated",
        "A p-value misleads if it is checked every day; an e-value does not. It starts at 1 and "
        "grows when losses exceed the forecasts. For a sound model, the chance that it ever "
        "reaches 20 is at most 5%.",
    )
    show.chart(charts.monitor(result), "monitor", "E-values of the VaR and ES through time.")
    show.table(tables.monitors(result), tested.settings)


def basel(tested: Tested) -> None:
    result = tested.result
    show.section("The traffic light", result.basel.summary)
    alt = "Exceedances in the trailing year against the Basel zones."
    if chart := charts.traffic_light(result):
        show.chart(chart, "traffic-light", alt)
    if capital := charts.capital(result, tested.unit):
        show.section("Capital", f"{tables.CHARGE} {result.basel.charge_note}")
        show.metrics(tables.capital(result, tested.unit, tested.position))
        show.chart(capital, "capital", "The market risk charge through time.")
    show.download(result.basel.history, "basel", tested.settings)
    show.table(tables.desk_test(result), tested.settings)


def periods(tested: Tested) -> None:
    result = tested.result
    if not (chart := charts.by_year(result)):
        show.info("These forecasts have no dates, so they have no years or crises.")
        return
    years, crises = tables.years(result, tested.unit), tables.crises(result, tested.unit)
    show.section(years.title)
    show.chart(chart, "years", "Exceedances in each year against the number expected.")
    show.table(replace(years, title=""), tested.settings)
    if result.crises.empty:
        show.section(crises.title, "None of the named crises falls within the tested days.")
    else:
        show.table(crises, tested.settings)


def levels(tested: Tested) -> None:
    table = tested.table
    results = [compute("Testing each level", run_tests, table, level) for level in levels_in(table)]
    show.table(tables.levels(side_by_side(results), tested.unit), tested.settings)


def losses(tested: Tested) -> None:
    show.table(tables.losses(tested.result, tested.unit), tested.settings)


def exceedances(tested: Tested) -> None:
    table = tables.exceedances(tested.result, tested.unit)
    if table.caption:
        show.info(table.caption)
    days = table.frame.drop(columns=["es"] if tested.result.daily["es"].isna().all() else [])
    show.daily(tested.position.with_cash(days), table.name, tested.settings, tested.unit)


def forecasts(tested: Tested) -> None:
    show.note(
        "One row for each forecast, made from what was known before its date. VaR and "
        "ES are positive losses."
        + (" The CSV has fractions, not percent." if tested.unit == PERCENT else "")
    )
    show.daily(tested.position.with_cash(tested.table), "forecasts", tested.settings, tested.unit)
