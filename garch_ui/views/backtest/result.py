"""The result of backtesting any forecast table: verdict, figures, chart, and the detail in tabs."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd
import streamlit as st

from garch_core.backtesting.backtest import Backtest, run_tests
from garch_core.charts import backtest as charts
from garch_core.columns import USUAL_LEVELS, level_label, levels_in
from garch_core.export.display import Metric
from garch_core.export.results import backtest as tables
from garch_core.forecasting.positions import Position
from garch_core.formats import PERCENT, Unit
from garch_ui import frame, show
from garch_ui.compute import anticipate, compute
from garch_ui.text import escape
from garch_ui.views.backtest import tabs

_NOTES_IN_VIEW = 4
_QUICK_TO_TEST = 10_000  # rows
_TABS: dict[str, tuple[str, Callable[[tabs.Tested], None]]] = {
    "overview": ("Overview", tabs.overview),
    "tests": ("All tests", tabs.battery),
    "monitor": ("Monitor", tabs.monitor),
    "basel": ("Basel", tabs.basel),
    "periods": ("Years and crises", tabs.periods),
    "levels": ("Levels", tabs.levels),
    "losses": ("Scores", tabs.losses),
    "exceedances": ("Exceedances", tabs.exceedances),
    "forecasts": ("Daily forecasts", tabs.forecasts),
}


def show_backtest(
    table: pd.DataFrame,
    level: float,
    settings: Mapping[str, object],
    *,
    unit: Unit = PERCENT,
    position: Position | None = None,
    caveats: Sequence[str] = (),
    notes: Sequence[str] = (),
    more_metrics: Sequence[Metric] = (),
    more_tabs: Mapping[str, tuple[str, Callable[[], None]]] | None = None,
) -> Backtest:
    """Test ``table`` at ``level`` and draw the result. Only the open tab is computed.

    ``settings`` are named in the downloads. A ``position`` with a size adds figures in cash.
    ``caveats`` go under the chart with the backtest's own, and so do as many of the data's
    ``notes`` as there is room for. ``more_tabs`` maps a name in the link to a label and what draws
    it.
    """
    result = compute("Testing the forecasts", run_tests, table, level)
    show.headline(*tables.headline(result))
    show.metrics([*tables.metrics(result), *more_metrics])
    position = position or Position()
    show.chart(
        charts.exceedances(table, result, unit, short=position.side == "short"),
        "exceedances",
        alt=f"Outcomes against the {level_label(level)}% VaR. {result.verdict.headline}",
    )
    _notes([*result.notes, *table.attrs.get("notes", ()), *caveats], notes)

    more_tabs = more_tabs or {}
    labels = {name: label for name, (label, _) in [*_TABS.items(), *more_tabs.items()]}

    def draw(name: str) -> None:
        if name in more_tabs:
            more_tabs[name][1]()
        else:
            _TABS[name][1](tabs.Tested(table, result, settings, unit, position))

    frame.tabs(labels, draw, whole_page=more_tabs)
    if result.horizon == 1 and len(table) <= _QUICK_TO_TEST:
        for other in sorted({*USUAL_LEVELS} & {*levels_in(table)} - {level}):
            anticipate(run_tests, table, other)
    return result


def _notes(caveats: Sequence[str], on_data: Sequence[str]) -> None:
    room = max(_NOTES_IN_VIEW - len(caveats), 0)
    if in_view := [*caveats, *on_data[:room]]:
        st.caption("  \n".join(f":material/info: {escape(note)}" for note in in_view))
    show.notes(on_data[room:], "More notes on the data" if room else "Notes on the data")
