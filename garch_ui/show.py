"""The pieces that pages are made of. Text is shown as typed, unless a docstring says Markdown."""

import html
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from garch_core.charts.theme import for_browser
from garch_core.export.csv import to_csv
from garch_core.export.display import SIGNS, Cell, Metric, Table, Tone
from garch_core.export.reproduce import Recipe
from garch_core.export.results.backtest import daily_label, is_amount
from garch_core.formats import MISSING, Unit
from garch_ui.text import escape

_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_FIRST = re.compile(r"realized|(?:var|es)(?:_[\d.]+)?")
_VISIBLE_ROWS = 15
_WASHES = {"✕": "rgba(229,72,77,0.2)", "!": "rgba(209,161,12,0.2)", "✓": "rgba(46,158,91,0.14)"}
_COLOURS = {"good": "green", "warn": "yellow", "bad": "red", "neutral": "gray"}
_CHART_CONFIG = {
    "displaylogo": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"],
    "toImageButtonOptions": {"scale": 2},
}


def headline(sentence: str, detail: str = "", tone: Tone = "neutral") -> None:
    """The page's answer, in a sentence."""
    more = f"<p>{html.escape(detail)}</p>" if detail else ""
    st.html(
        f'<div class="gv-headline gv-{tone}" role="status">'
        f'<span class="gv-sign" aria-hidden="true">{SIGNS.get(tone, "i")}</span>'
        f"<div><strong>{html.escape(sentence)}</strong>{more}</div></div>"
    )


def metrics(items: Iterable[Metric]) -> None:
    """Cards side by side, two abreast on a phone."""
    cards = list(items)
    with st.grid(len(cards), min_column_width=136, gap="xsmall"):
        for card in cards:
            metric(card)


def metric(card: Metric) -> None:
    value = escape(card.value)
    st.metric(
        escape(card.label),
        f":{_COLOURS[card.tone]}[{value}]" if card.tone else value,
        delta_description=escape(card.note) or None,
        help=card.help,
        border=True,
        height="stretch",
    )


def section(title: str, caption: str = "", help: str | None = None) -> None:
    with st.container(gap=None):
        st.subheader(escape(title), anchor=False, help=help)
        if caption:
            note(caption)


def note(text: object) -> None:
    st.caption(escape(text))


def info(text: object) -> None:
    st.info(escape(text), icon=":material/info:")


def warning(text: object) -> None:
    st.warning(escape(text), icon=":material/warning:")


def error(text: object) -> None:
    st.error(escape(text), icon=":material/error:")


def notes(lines: Sequence[str], title: str = "Notes on the data") -> None:
    """A fold that lists ``lines``, or nothing when there are none."""
    if lines:
        with st.expander(f"{escape(title)} ({len(lines)})", icon=":material/fact_check:"):
            st.markdown("\n".join(f"- {escape(line)}" for line in lines))


def chart(figure: go.Figure, name: str, alt: str | None = None, **options: Any) -> Any:
    """A figure. ``name`` is unique on the page; ``alt`` describes it to a screen reader."""
    return st.plotly_chart(
        for_browser(figure), key=f"chart-{name}", config=_CHART_CONFIG, alt=alt, **options
    )


def table(shown: Table, settings: Mapping[str, object] | None = None) -> None:
    """A table with its title, caption and note, and with ``settings`` its CSV download."""
    _above(shown)
    rows(shown)
    _below(shown, settings)


def listing(shown: Table, settings: Mapping[str, object] | None = None, most: int = 20) -> None:
    """As ``table``, but one of over ``most`` rows sorts and scrolls."""
    if len(shown.frame) <= most:
        table(shown, settings)
    else:
        _above(shown)
        sortable(shown, settings)


def _above(shown: Table) -> None:
    if shown.title:
        section(shown.title, shown.caption)
    elif shown.caption:
        note(shown.caption)


def _below(shown: Table, settings: Mapping[str, object] | None) -> None:
    if shown.note:
        note(shown.note)
    if settings is not None:
        download(shown.frame, shown.name, settings)


def rows(shown: Table) -> None:
    """The cells alone, to read rather than sort: they wrap, and have tooltips and badges."""
    kinds = [
        ("text" if column.left or i == 0 else "figure") + " gv-minor" * column.minor
        for i, column in enumerate(shown.columns)
    ]

    def row(tag: str, cells: Iterable[Cell]) -> str:
        pairs = zip(kinds, map(_cell, cells), strict=True)
        return "".join(f'<{tag} class="gv-{kind}">{cell}</{tag}>' for kind, cell in pairs)

    lines = []
    for heading, group in shown.groups().items():
        if heading:
            lines.append(f'<th class="gv-group" colspan="{len(kinds)}">{html.escape(heading)}</th>')
        lines += [row("td", cells) for cells in group]
    header = row("th", (Cell(column.label, help=column.help) for column in shown.columns))
    st.html(
        f'<div class="gv-rows"><table class="gv-table-{html.escape(shown.name)}">'
        f"<thead><tr>{header}</tr></thead>"
        f"<tbody>{''.join(f'<tr>{line}</tr>' for line in lines)}</tbody></table></div>"
    )


def sortable(
    shown: Table,
    settings: Mapping[str, object] | None,
    buttons: pd.Series | None = None,
    on_click: Callable[[int], None] | None = None,
) -> None:
    """A long table that sorts and scrolls. A row's button, if any, passes on its position."""
    key, records = f"click-{shown.name}", shown.rows()
    view, config = pd.DataFrame(), dict[str, Any]()
    if buttons is not None and on_click:
        view[""] = buttons.to_numpy()
        config[""] = st.column_config.ButtonColumn(
            "",
            width=84,
            pinned=True,
            key=key,
            on_click=lambda: on_click(st.session_state[key]["row"]),
        )
    writers: dict[Any, Any] = {}
    badges = []
    for column in shown.columns:
        label, values = column.label, pd.Series([column.read(row) for row in records])
        config[label] = st.column_config.Column(help=column.help or None)
        if values.dtype.kind in "if":  # numbers stay numbers, so that they sort as numbers
            view[label], writers[label] = values, lambda value, c=column: c.write(value).text
        else:
            cells = [column.write(value) for value in values]
            view[label] = [cell.signed for cell in cells]
            badges += [label] if any(cell.tone for cell in cells) else []
    st.dataframe(
        view.style.format(writers).map(_wash, subset=badges),
        column_config=config,
        hide_index=True,
        placeholder=MISSING,
        height="content" if len(view) <= _VISIBLE_ROWS else 500,
    )
    _below(shown, settings)


def _wash(cell: object) -> str:
    colour = _WASHES.get(str(cell)[:1])
    return f"background-color: {colour}" if colour else ""


def daily(
    frame: pd.DataFrame,
    name: str,
    settings: Mapping[str, object],
    unit: Unit,
    labels: Mapping[str, str] | None = None,
    amounts: Collection[str] = (),
) -> None:
    """A table by day, newest first, with its download. The browser formats its many rows.

    The columns of a forecast table are known, and its outcome, VaR and ES are shown first. Name any
    others in ``labels``, and in ``amounts`` if they are in the unit of the returns.
    """
    view, config = frame[::-1].copy(), dict[str, Any]()
    for column in map(str, frame.columns):
        label, pattern = (labels or {}).get(column) or daily_label(column), "%.4g"
        if is_amount(column) or column in amounts:
            view[column] *= unit.scale
            # The browser's own format stops at three decimals, too few for a small change.
            pattern = "localized" if view[column].abs().median() >= 1 else "%.4g"
            pattern = "%.2f%%" if unit.suffix == "%" else pattern
        elif column.startswith("cash_"):
            pattern = "%,.0f"
        elif column in ("loglikelihood", "close"):
            pattern = "localized"
        figures = view[column].dtype.kind == "f"
        config[column] = st.column_config.NumberColumn(label, format=pattern) if figures else label
    if dated := isinstance(view.index, pd.DatetimeIndex):
        config["_index"] = st.column_config.DateColumn("Date", format="YYYY-MM-DD")
    view = view[sorted(view.columns, key=lambda column: not _FIRST.fullmatch(str(column)))]
    # Headings stand left and figures right, so a stretched column puts them under the next heading.
    st.dataframe(
        view, width="content", column_config=config, hide_index=not dated, placeholder=MISSING
    )
    download(frame, name, settings)


def _cell(cell: Cell) -> str:
    text = html.escape(cell.signed)
    if _DAY.fullmatch(text):
        text = f'<span class="gv-day">{text}</span>'
    if cell.tone:
        text = f'<span class="gv-badge gv-{cell.tone}">{text}</span>'
    if cell.help:
        # It takes the focus, so that a finger or a keyboard can show the tooltip too.
        text = f'<span class="gv-help" tabindex="0" title="{html.escape(cell.help)}">{text}</span>'
    return text + (f"<small>{html.escape(cell.note)}</small>" if cell.note else "")


def download(
    frame: pd.DataFrame, name: str, settings: Mapping[str, object], label: str = "Download CSV"
) -> None:
    """A button that saves ``frame`` as CSV. ``name`` is unique on the page and names the file."""
    st.download_button(
        escape(label),
        lambda: to_csv(frame, settings).encode(errors="backslashreplace"),
        file_name(name, settings, "csv"),
        "text/csv",
        key=f"download-{name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def file_name(name: str, settings: Mapping[str, object], suffix: str) -> str:
    """Such as ``sample-sp500-tests.csv``, in characters that every system allows."""
    words = f"{str(settings.get('source') or '')[:40]} {name}"
    return f"{re.sub(r'[^A-Za-z0-9]+', '-', words).strip('-').lower()}.{suffix}"


@st.fragment
def reproduce(recipe: Recipe) -> None:
    """The fold that ends a page: the Python and the command that give the same numbers."""
    fold = st.expander(
        "Reproduce this page", icon=":material/code:", key="reproduce", on_change="rerun"
    )
    if not fold.open:  # loading the syntax highlighter would hold up the first chart
        return
    with fold:
        st.caption("The address of this page holds every setting. In Python:")
        st.code(recipe.python, "python")
        st.caption("On the command line:")
        st.code(recipe.command, "bash", wrap_lines=True)
