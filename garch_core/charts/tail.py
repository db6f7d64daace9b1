"""The charts that judge a Pareto tail. Losses are in standard deviations."""

import numpy as np
import plotly.graph_objects as go

from garch_core.charts import theme
from garch_core.charts.theme import add_band
from garch_core.diagnostics.tail import TailStudy


def mean_excess(study: TailStudy) -> go.Figure:
    """The mean loss beyond each threshold, which is a straight line in a Pareto tail."""
    chart = _by_threshold(study, "mean_excess", "Mean excess")
    chart.add_scatter(
        x=study.by_threshold["threshold"],
        y=study.by_threshold["pareto_mean_excess"],
        name="Pareto tail",
        mode="lines",
        line=theme.line(1, 2),
        hovertemplate="%{y:.3f}",
    )
    return chart


def shape(study: TailStudy) -> go.Figure:
    """The shape fitted beyond each threshold, which is level in a Pareto tail."""
    return _by_threshold(study, "shape", "Shape")


def fitted_tail(study: TailStudy, distribution: str) -> go.Figure:
    """The probability of a larger loss: observed, Pareto, and under the model's distribution."""
    tail = study.tail
    reach = np.log10([tail["observed"].min() / 10, tail["observed"].max() * 1.3])
    chart = theme.figure(
        360,
        hovermode="x unified",
        xaxis={"title": "Standardised loss", "hoverformat": ".2f"},
        yaxis={
            "title": "Probability of a larger loss",
            "type": "log",
            "range": reach,
            "dtick": 1,
            "tickformat": ".4~%",
        },
    )
    traces = {
        "observed": ("Residuals", {"mode": "markers", "marker": {"color": theme.GREY, "size": 6}}),
        "pareto": ("Pareto tail", {"mode": "lines", "line": theme.line(0, 2)}),
        "model": (f"Fitted {distribution}", {"mode": "lines", "line": theme.line(1, 2)}),
    }
    for column, (name, look) in traces.items():
        chart.add_scatter(
            x=tail["loss"], y=tail[column], name=name, hovertemplate="%{y:.3%}", **look
        )
    return chart


def _by_threshold(study: TailStudy, column: str, title: str) -> go.Figure:
    table = study.by_threshold
    chart = theme.figure(
        320,
        hovermode="x unified",
        xaxis={"title": "Threshold, as a standardised loss", "hoverformat": ".2f"},
        yaxis={"title": title},
    )
    known = table.dropna(subset=f"{column}_lower")
    add_band(
        chart,
        known["threshold"],
        known[f"{column}_lower"],
        known[f"{column}_upper"],
        "95% band",
        theme.fade(theme.BLUE, 0.14),
        "%{customdata:.3f} to %{y:.3f}",
    )
    chart.add_scatter(
        x=table["threshold"],
        y=table[column],
        customdata=table["count"],
        name=title,
        mode="lines",
        line=theme.line(0, 2),
        hovertemplate="%{y:.3f}, from %{customdata} losses",
    )
    chart.add_vline(
        study.threshold,
        line={"color": theme.GREY, "dash": "dot", "width": 1},
        annotation={"text": "In use"},
        annotation_position="bottom right",
    )
    return chart
