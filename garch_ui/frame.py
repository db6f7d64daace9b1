"""What surrounds every page: navigation, sidebar, the data, and errors as messages.

    with frame.page("Backtest") as page:
        tested = run_backtest(page.request.inputs, page.settings, compute)

Each page calls it for itself, because a link to a freshly started server runs that page alone.
"""

import html
import logging
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import streamlit as st

from garch_core.columns import level_label
from garch_core.data.series import PriceData, prepare
from garch_core.errors import GarchVarError
from garch_core.methods.registry import parse_model
from garch_core.models.spec import DEFAULT_GARCH
from garch_core.portfolio.source import is_portfolio
from garch_core.portfolio.typed import EmptyPortfolio
from garch_core.settings import DECLARED, PREPARING, Settings
from garch_core.workflows.forecast import TESTED
from garch_core.workflows.request import Request
from garch_ui import (
    controls,
    dates,
    navigation,
    portfolios,
    regressors,
    show,
    sidebar,
    sources,
    upload,
    url,
    window,
    yahoo,
)
from garch_ui.text import escape

_ASSETS = Path(__file__).with_name("assets")
_STYLE, _ICON, _LOGO = (
    (_ASSETS / name).read_text(encoding="utf-8") for name in ("style.css", "icon.svg", "logo.svg")
)
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Page:
    """The settings in force and their data.

    ``sidebar`` takes the page's own controls, and ``actions`` its buttons beside the title.
    """

    settings: Settings
    uses: Collection[str]
    sidebar: Any
    actions: Any
    subtitle: Callable[[list[str]], object]
    """Replaces the facts under the title."""
    loaded: Request | None = None

    @property
    def request(self) -> Request:
        if self.loaded is None:
            raise TypeError("Only a page that uses the source has data.")
        return self.loaded

    @property
    def data(self) -> PriceData:
        return self.request.data

    @property
    def notes(self) -> list[str]:
        """The notes on the data that do not already stand above the result."""
        above = (*self.data.warnings, self.data.session_note)
        return [note for note in self.data.notes if note not in above]

    @property
    def named(self) -> dict[str, Any]:
        """The settings that this page uses and the data's fingerprint, for an export to name."""
        return self.request.named(*self.uses)

    def garch_model(self) -> str:
        """The chosen model if it is one GARCH model, or else the default and a line saying so."""
        if parse_model(self.settings.model).likelihood():
            return self.settings.model
        show.info(
            f"This needs a single GARCH model, and {self.settings.model} is not one, so it shows "
            f"{DEFAULT_GARCH}. Choose “GARCH, by parts” in the sidebar for another."
        )
        return str(DEFAULT_GARCH)


@contextmanager
def page(title: str) -> Iterator[Page]:
    """Draw the frame of the page ``title``, with the settings that it uses, and load their data.

    The body runs only with valid settings. A GarchVarError in it becomes a message.
    """
    st.set_page_config(f"{title} · garch-var", _ICON, layout="wide", initial_sidebar_state=330)
    st.html(f"<style>{_STYLE}</style>")
    st.logo(_LOGO, icon_image=_ICON)
    st.session_state.update({"frame.errors": 0, "frame.title": title})
    uses, tests = navigation.PAGES[title].uses, navigation.PAGES[title].tests
    url.begin(navigation.carried(title))
    navigation.arrive(title)
    builds = navigation.PAGES[title].builds_series
    held = "source" in uses and is_portfolio(url.source())
    if held:
        uses = _without(uses, portfolios.IDLE)
    if tests and url.was_typed("start"):  # on another page, where it cut the data instead
        url.update(test_from=url.current().get("start"), start=None)
    chosen, refused = url.settings(uses)
    # Containers hold these places: st.empty() would take down what the last run drew there.
    links = st.container(key="navigation", horizontal=True, gap="xxsmall")
    actions = st.container(key="title", horizontal=True, vertical_alignment="center", gap="xsmall")
    with st.sidebar.container(key="settings"):
        if "source" in uses and not builds:
            sidebar.source(chosen)
        top = st.container() if builds else None
        period, own, method = st.container(), top or st.container(), st.container()

    # Notices share one container, so that what follows keeps its place from run to run.
    data: PriceData | None = None
    span = request = None
    notices = st.container(key="notices")
    with notices:
        for error in refused:
            _explain(error)
        if "source" in uses and not refused:
            with guard():
                if held:
                    data, span = portfolios.load(chosen)
                    chosen = replace(chosen, currency=data.currency)
                    if data.return_kind == "change":  # in cash already
                        uses, chosen = _without(uses, ["value"]), replace(chosen, value=None)
                else:
                    span = dates.span_of(raw := sources.read(chosen))
                    chosen = dates.with_usable_history(chosen, raw)
                    data = prepare(raw, **chosen.pick(*PREPARING))
                if tests:
                    chosen = window.suited(chosen, data)
                chosen = _pin(chosen, data, _uses_bars(title, chosen))
                if not builds:
                    yahoo.notices(data, chosen.repair)
                request = regressors.request(chosen, uses, data)
    tested = dates.days_tested(chosen, data) if tests and data else None
    if "start" in uses:
        with period:
            if tests:
                dates.tested(chosen, span, tested[0] if tested else None)
            else:
                dates.of_data(chosen, span)
    with method:
        # A forecast depends on the days tested only through the start of an expanding window.
        idle = TESTED * (not chosen.expanding) if title == "Forecast" else ("test_from",) * tests
        sidebar.method(chosen, {*uses} - {*idle})
    with links:
        navigation.draw(title)
    facts = _facts(chosen, uses, data) if data else [navigation.PAGES[title].question]
    heading = _write_heading(
        actions, title, [*facts, *([f"tested {tested[0]} to {tested[1]}"] if tested else [])]
    )

    if refused or ("source" in uses and request is None and not builds):
        url.end()
        st.stop()
    with guard():
        try:
            yield Page(
                chosen,
                uses,
                own,
                actions,
                partial(_write_heading, heading, title),
                request,
            )
        except GarchVarError as error:
            _explain(error)
            if data and "window" in uses:
                window.offer_shorter(chosen, data)
        with notices:
            for name, meant in url.misspelt(DECLARED).items():
                show.warning(f"The link sets {name}, which is ignored. Did you mean {meant}?")
    navigation.remember(title)
    url.end()


def tabs(
    labels: Mapping[str, str],
    draw: Callable[[str], object],
    name: str = "tab",
    whole_page: Collection[str] = (),
) -> None:
    """``controls.tabs``, where a click redraws only the tabs. ``draw`` fills the open one.

    Opening, using or leaving a tab in ``whole_page`` runs the whole page. That is for one that can
    change anything else on it, or can take long: only a run of the whole page ends a wait.
    """
    title, runs = st.session_state["frame.title"], count()

    def needs_page() -> bool:
        return url.current().get(name, [*labels])[0] in whole_page

    def draw_tabs() -> None:
        alone = next(runs) > 0
        if alone and needs_page():
            st.rerun()
        value, tab = controls.tabs(labels, name)
        with tab, guard():
            draw(value)
        if alone:  # so the page's own ending does not follow
            navigation.remember(title)
            url.end()

    if needs_page():
        with st.container():  # as a fragment has, so that the tabs keep their place
            draw_tabs()
    else:
        st.fragment(draw_tabs)()


@contextmanager
def guard() -> Iterator[None]:
    """Show an error as a message and carry on, so that one part cannot take the page down."""
    try:
        yield
    except GarchVarError as error:
        _explain(error)
    except Exception:
        _log.exception("A page failed")
        with st.container(key=f"unexpected-error-{_count()}"):
            show.error(
                "Something went wrong that garch-var did not expect. Try other settings; the "
                "details are in the server's log."
            )


def _explain(error: GarchVarError) -> None:
    (show.info if isinstance(error, EmptyPortfolio) else show.error)(error)
    upload.offer_choices(error)
    portfolios.offer_choices(error)
    yahoo.offer_cure(error)
    if isinstance(error, url.LinkError):
        st.button(
            f"Use the default {escape(error.name)}",
            key=f"default-{_count()}",
            on_click=lambda: url.update(**{error.name: None}),
        )


def _without(uses: Collection[str], idle: Collection[str]) -> Collection[str]:
    url.set_aside(idle)
    return [name for name in uses if name not in idle]


def _count() -> int:
    """A number that is new in this run, for the key of an element that may be repeated."""
    st.session_state["frame.errors"] += 1
    return st.session_state["frame.errors"]


def _uses_bars(title: str, chosen: Settings) -> bool:
    """Whether highs and lows can change what the page shows. Compare picks its models later."""
    return title == "Compare" or (
        "model" in navigation.PAGES[title].uses and parse_model(chosen.model).uses_bars
    )


def _pin(chosen: Settings, data: PriceData, bars: bool) -> Settings:
    """Put the dates and the fingerprint in the link, so that it means the same next month."""
    chosen = replace(chosen, start=chosen.start or data.start, end=chosen.end or data.end)
    url.write("start", chosen.start)
    url.write("end", chosen.end)
    linked = url.read("fingerprint", str.lower, data.link_fingerprint)
    # A link from a watchlist's row has the returns' part alone, and is completed here.
    url.write("fingerprint", data.link_fingerprint if linked == data.fingerprint else linked)
    if not data.matches(linked, bars):
        show.warning(
            f"Today's data differs from the data that this link was made with (fingerprint "
            f"{data.link_fingerprint} now, {linked[:20]} then). Prices get revised, so the numbers "
            "below may not be those that its sender saw."
        )
        st.button("Update the link", on_click=lambda: url.update(fingerprint=None))
    return chosen


def _facts(chosen: Settings, uses: Collection[str], data: PriceData) -> list[str]:
    changes = data.return_kind == "change" and not is_portfolio(chosen.source)
    facts = [data.label, *["price changes"] * changes]
    if "model" in uses:
        facts += [chosen.model, *regressors.in_use(chosen)]
    if "level" in uses:
        facts.append(f"{level_label(chosen.level)}% level")
    if "horizon" in uses and chosen.horizon > 1:
        facts.append(f"{chosen.horizon} days")
    if "position" in uses and chosen.position == "short":
        facts.append("short")
    return facts


def _write_heading(place: Any, title: str, facts: list[str]) -> Any:
    about = " · ".join(f"<span>{html.escape(fact)}</span>" for fact in facts)
    return place.html(f'<div class="gv-title"><h1>{html.escape(title)}</h1><p>{about}</p></div>')
