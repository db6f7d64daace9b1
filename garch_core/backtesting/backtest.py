"""``backtest``: would these forecasts have held?

VaR and ES are positive losses, and an exceedance is ``realized < -VaR``, strictly.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from garch_core.backtesting import basel, binomial, offsets, periods
from garch_core.backtesting.basel import Basel
from garch_core.backtesting.battery import run_battery
from garch_core.backtesting.days import (
    BacktestDays,
    check_table,
    days_to_test,
    horizon_of,
    numbers,
    separate_periods,
)
from garch_core.backtesting.density import pit_histogram
from garch_core.backtesting.finding import REJECTED
from garch_core.backtesting.losses import DESCRIPTIONS, mean_losses
from garch_core.backtesting.monitor import e_values
from garch_core.backtesting.standing import sample_notes
from garch_core.backtesting.verdict import Verdict, judge
from garch_core.checks import check_count, check_level
from garch_core.columns import levels_in, var_column
from garch_core.dates import spacing
from garch_core.errors import DataError
from garch_core.results import Result


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Result):
    """The tests of one forecast table at one level, as ``backtest`` returns them.

    Amounts are in the table's unit. Its charts are ``exceedances``, ``cumulative``, ``monitor``,
    ``pit``, ``zones``, ``capital`` and ``years``.

    Attributes
    ----------
    verdict
        ``rejected``, the overall ``p_value``, and the sentences ``headline`` and ``detail``.
    level, horizon, observations, exceedances, expected, hit_rate
        What was tested, and the counts.
    tests
        A row a test. ``p_finite``, exact or simulated, decides; ``p_value`` is asymptotic.
    basel
        The ``zone`` of the last 250 days, its ``multiplier``, and the ``charge``.
    losses
        Mean scores, such as ``pinball`` and ``fz0``.
    table, daily, by_year, crises, monitor
        The forecast table; the days tested; the counts by year and by crisis; and the e-values.
    notes, warnings
        What a reader must be told; and those notes that put the verdict in doubt.

    Examples
    --------
    >>> result = gv.backtest(gv.roll(gv.load("sample:sp500"), "ewma", test_size=500))
    >>> result.exceedances, result.expected, result.verdict.rejected
    (12, 5.0, True)
    """

    _shown_by = "backtest"

    level: float
    horizon: int
    observations: int
    exceedances: int
    expected: float
    missing: int
    """Days without a VaR: left out of the tests, and exceedances in the Basel figures."""
    verdict: Verdict
    tests: pd.DataFrame
    """By test. ``p_value`` is asymptotic; ``p_finite``, exact or simulated, sets the outcome."""
    basel: Basel
    losses: pd.Series
    daily: pd.DataFrame
    """The tested days, with the running count of exceedances and its pointwise 95% band."""
    monitor: pd.DataFrame
    """E-values of the VaR and of the ES after each day."""
    pit_histogram: pd.DataFrame | None
    by_year: pd.DataFrame
    crises: pd.DataFrame
    notes: tuple[str, ...]
    sample: BacktestDays
    table: pd.DataFrame
    offsets: pd.DataFrame | None = None
    """For a horizon over one day, the counts and deciding p-values from each starting day."""
    row: str = "day"
    """How far apart the table's rows are: a day, a week, a month or another period."""
    warnings: tuple[str, ...] = ()
    """Signs that the VaR does not line up with the outcomes."""

    @property
    def span(self) -> str:
        """What each forecast covers."""
        return self.row if self.horizon == 1 else "period"

    @property
    def hit_rate(self) -> float:
        return self.exceedances / self.observations

    def loss_table(self, scale: float = 1.0) -> pd.DataFrame:
        """The losses with their titles, had the table been multiplied by ``scale``."""
        values = mean_losses(self.sample.scaled(scale))
        titles, helps = zip(*(DESCRIPTIONS[name] for name in values.index), strict=True)
        return pd.DataFrame({"title": titles, "value": values, "help": helps}, index=values.index)

    def summary(self) -> dict[str, float | int | str | None]:
        """The headline figures, for a table of several backtests.

        Returns
        -------
        dict
            The counts, ``verdict``, ``zone``, main p-values and losses. Each p-value is the exact
            or simulated one, and NaN means unknown.

        Examples
        --------
        >>> gv.backtest(gv.roll(gv.load("sample:sp500"), "ewma", test_size=250)).summary()["zone"]
        'yellow'
        """
        p = self.tests["p_finite"]
        charge = self.basel.average_charge
        return {
            "observations": self.observations,
            "exceedances": self.exceedances,
            "expected": self.expected,
            "hit_rate": self.hit_rate,
            "verdict": self.verdict.outcome,
            "kupiec_p": float(p["kupiec"]),
            "conditional_coverage_p": float(p["conditional_coverage"]),
            "dynamic_quantile_p": float(p["dynamic_quantile"]),
            "es_p": float(p["acerbi_szekely_minimal"]),
            "zone": self.basel.zone,
            "mean_var": float(self.losses["mean_var"]),
            "pinball": float(self.losses["pinball"]),
            "fz0": float(self.losses["fz0"]),
            "average_charge": np.nan if charge is None else charge,
        }

    def to_html(self, path: str | Path | None = None) -> str | None:
        """The validation report, as one page that needs no network.

        For a table as ``roll`` made it, the report names the data, the model and the settings.

        Parameters
        ----------
        path
            The file to write.

        Returns
        -------
        str or None
            The page, if there is no ``path``.

        Examples
        --------
        >>> result = gv.backtest(gv.roll(gv.load("sample:sp500"), "ewma", test_size=250))
        >>> result.to_html("report.html")
        """
        return self._view().to_html(self, path)

    def to_excel(self, path: str | Path | None = None) -> bytes | None:
        """An Excel workbook with the summary, and a sheet for every table.

        Parameters
        ----------
        path
            The file to write.

        Returns
        -------
        bytes or None
            The workbook, if there is no ``path``.

        Examples
        --------
        >>> result = gv.backtest(gv.roll(gv.load("sample:sp500"), "ewma", test_size=250))
        >>> result.to_excel("tables.xlsx")
        """
        return self._view().to_excel(self, path)


def run_tests(table: pd.DataFrame, level: float = 0.99, *, seed: int = 0) -> Backtest:
    """The tests of a forecast table whose origin is known. The public call checks it first."""
    level, seed = check_level(level), check_count("seed", seed, 0)
    given = check_table(table, level)
    table = given.copy(deep=False)
    table.attrs = {}  # or pandas would copy them with every column that is read
    horizon, row = horizon_of(table), spacing(table.index)
    rows, notes = separate_periods(table, horizon)
    sample, due = days_to_test(rows, level), basel.business_days(table.iloc[::horizon])
    notes += sample_notes(sample, rows.index[np.isnan(numbers(rows, var_column(level)))], horizon)
    exceedances, expected = int(sample.hits.sum()), sample.expected
    monitor = e_values(sample)
    tests, starts = run_battery(sample, monitor, seed), None
    if horizon > 1:
        starts = offsets.by_offset(table, level, horizon, seed)
        tests = offsets.combine(tests, starts)
        notes.insert(0, _offsets_note(starts, horizon, row))
    counts = [exceedances] if starts is None else list(starts["exceedances"])
    result = Backtest(
        level=level,
        horizon=horizon,
        observations=len(sample),
        exceedances=exceedances,
        expected=expected,
        missing=len(rows) - len(sample),
        verdict=judge(tests, counts, expected),
        tests=tests,
        basel=basel.assess(due, level, horizon),
        losses=mean_losses(sample),
        daily=_daily(sample),
        monitor=monitor,
        pit_histogram=pit_histogram(sample.pit[sample.has_pit]) if sample.has_pit.any() else None,
        by_year=periods.by_year(sample, due),
        crises=periods.by_crisis(sample, due),
        notes=tuple(notes),
        row=row,
        sample=sample,
        table=given.copy(deep=False),
        offsets=starts,
    )
    if row == "day":
        return result
    by_period = {name: getattr(result, name).assign(zone=None) for name in ("by_year", "crises")}
    return replace(result, basel=basel.without_zone(result.basel, row), **by_period)


def backtest_levels(table: pd.DataFrame, *, seed: int = 0) -> pd.DataFrame:
    """``Backtest.summary`` for every level that the table has a VaR for, side by side."""
    levels = levels_in(table)
    if not levels:
        raise DataError("The table has no VaR column: name one after its level, such as var_99.")
    return side_by_side(run_tests(table, level, seed=seed) for level in levels)


def side_by_side(results: Iterable[Backtest]) -> pd.DataFrame:
    """The summaries of one table's backtests, a row a level."""
    rows = {result.level: result.summary() for result in results}
    return pd.DataFrame(rows.values(), index=pd.Index(rows, name="level"))


def _offsets_note(starts: pd.DataFrame, horizon: int, row: str) -> str:
    rejecting = (starts["verdict"] == REJECTED).sum()
    return (
        f"{horizon}-{row} periods that overlap share their losses, so one row in {horizon} is "
        f"tested at a time, from each of {len(starts)} starting {row}s. Taken alone, {rejecting} "
        "of them would reject. The verdict combines them all; the other figures are for the first."
    )


def _daily(sample: BacktestDays) -> pd.DataFrame:
    days = np.arange(1, len(sample) + 1)
    columns = {
        "realized": sample.realized,
        "var": sample.var,
        "es": sample.es,
        "exceedance": sample.hits,
        "excess": sample.excess,
        "cumulative": np.cumsum(sample.hits),
        "expected": days * sample.rate,
        **_band(len(sample), sample.rate),
    }
    return pd.DataFrame(columns, index=sample.index, copy=True)


@lru_cache(maxsize=3)
def _band(count: int, rate: float) -> dict[str, np.ndarray]:
    """Kept because models on the same days share it."""
    days = np.arange(1, count + 1)
    return {
        "lower": binomial.quantile(0.025, days, rate),
        "upper": binomial.quantile(0.975, days, rate),
    }
