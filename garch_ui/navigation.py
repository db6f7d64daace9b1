"""The row of pages, and links between them that carry the shared settings along."""

from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st

from garch_core.portfolio.source import is_portfolio
from garch_core.settings import DATA, EXTRAS, PREPARING, ROLLING
from garch_core.workflows import backtest, compare, forecast, portfolio
from garch_ui import internals, portfolio_state, url


class PageLink(NamedTuple):
    script: str
    icon: str
    question: str
    uses: Collection[str] = ()
    """The shared settings that it takes."""
    tests: bool = False
    """Whether the dates in its sidebar are the days tested."""
    builds_series: bool = False
    """Whether the series is made on the page itself, which then has to run without data too."""


SHARED = (*backtest.USES, "fingerprint")
"""What carries over from page to page. Any other parameter is a page's own."""
_OF_THE_SERIES = ("source", "column", "start", "end", "fingerprint", "model")

# fmt: off
PAGES = {
    "Backtest": PageLink(
        "app.py", "fact_check", "Would this model's VaR have held?", backtest.USES, tests=True),
    "Forecast": PageLink(
        "pages/forecast.py", "trending_down", "How much could I lose next?",
        {*forecast.USES, "level"} & {*SHARED}),
    "Compare": PageLink(
        "pages/compare.py", "leaderboard", "Which model does best on the same days?",
        {*compare.USES} & {*SHARED}, tests=True),
    "Portfolio": PageLink(
        "pages/portfolio.py", "donut_small", "What could my positions lose, and why?",
        portfolio.USES, builds_series=True),
    "Model": PageLink(
        "pages/model.py", "function", "Is the fit sound, and is there a better one?",
        {*DATA, "model", *EXTRAS, *ROLLING} - {"position"}),
    "Data": PageLink("pages/data.py", "monitoring", "Does this series suit a GARCH model?", DATA),
    "Your VaR": PageLink("pages/your_var.py", "upload_file", "Backtest VaR from another system."),
    "Watchlist": PageLink(
        "pages/watchlist.py", "visibility", "Many series at once, worst first.",
        ("level", "returns", "repair", *EXTRAS, *ROLLING), tests=True),
    "Studies": PageLink("pages/studies.py", "menu_book", "Five published studies, run again."),
}
# fmt: on


def carried(title: str) -> set[str]:
    """The shared settings that the page ``title`` does not take."""
    uses = PAGES[title].uses
    return {*SHARED} - {*uses} - ({"fingerprint"} if "source" in uses else set())


def arrive(title: str) -> None:
    """The Portfolio page takes the session's last portfolio in place of any other series."""
    if not is_portfolio(url.source()):
        if PAGES[title].builds_series:
            url.update(source=portfolio_state.last(), start=None, end=None)
    elif not PAGES[title].builds_series or url.source() != portfolio_state.EXAMPLE_SOURCE:
        st.session_state.pop("navigation.series", None)
    # The model that a visit opens with is for highs and lows, so a portfolio begins with its own.
    held, was_held = is_portfolio(url.source()), st.session_state.get("navigation.held", True)
    st.session_state["navigation.held"] = held
    if held and not was_held and url.current().get("model") == [url.OPENING_MODEL]:
        url.update(model=None)


def draw(current: str) -> None:
    """The pages in a row. Each reopens with the shared settings, and its own as they were left."""
    own = st.session_state.setdefault("navigation.own", {})
    remember(current)
    series = {name: url.current().get(name) for name in _OF_THE_SERIES}
    if not is_portfolio(url.source()):
        st.session_state["navigation.series"] = series
    # A look at the example portfolio does not take the other pages' series from them.
    before = st.session_state.get("navigation.series", series)
    back = before if before != series else {}
    site = (internals.main_script() or Path("app.py")).parent
    for title, (script, icon, *_) in PAGES.items():
        if (site / script).exists():
            place = "navigation-current" if title == current else f"navigation-{icon}"
            st.container(key=place, width="content").page_link(
                script,
                label=title,
                icon=f":material/{icon}:",
                query_params={
                    **parameters(title, **({} if title == current else back)),
                    **own.get(title, {}),
                },
            )


def remember(title: str) -> None:
    """Keep the page's own parameters for when the user comes back to it."""
    own = {name: texts for name, texts in url.current().items() if name not in SHARED}
    own.pop("extras_fingerprint", None)  # the shared settings may change before the user is back
    st.session_state.setdefault("navigation.own", {})[title] = own


def parameters(title: str, **changes: object) -> url.Link:
    """What the page ``title`` takes, with ``changes``. Another series drops the old one's dates."""
    if PAGES[title].builds_series and not is_portfolio(url.source()):
        changes = {"source": portfolio_state.last(), **changes}
    kept = {
        name: texts for name, texts in url.current().items() if name in {*SHARED} - carried(title)
    }
    stale = ["fingerprint"] if changes.keys() & set(PREPARING) else []
    if changes.keys() & {"source", "column"}:
        stale = ["start", "end", "fingerprint", "column"]
    kept = {name: texts for name, texts in kept.items() if name not in (*stale, *changes)}
    given = {name: value for name, value in changes.items() if name not in carried(title)}
    return {**kept, **url.encode(given)}


def link(title: str, label: str, **changes: object) -> None:
    """A link to the page ``title``, with ``changes`` to the settings. ``label`` is Markdown."""
    script, icon, *_ = PAGES[title]
    st.page_link(
        script, label=label, icon=f":material/{icon}:", query_params=parameters(title, **changes)
    )


def go(title: str, **changes: Any) -> None:
    """Open the page ``title`` now, with ``changes`` to the settings. Not from a callback."""
    link = parameters(title, **changes)
    st.session_state["url.changes"] = {}
    st.switch_page(PAGES[title][0], query_params=link)
