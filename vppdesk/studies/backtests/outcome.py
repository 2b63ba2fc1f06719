"""A backtest's days, as JSON, tables and charts."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any

import numpy as np

from vppdesk.case import Case
from vppdesk.core.wording import counted
from vppdesk.report.elements.colours import BLUE, GREY, ORANGE
from vppdesk.report.elements.figure import Axis, Figure, Line, XYFigure
from vppdesk.report.elements.table import Table
from vppdesk.studies.backtests.days import BacktestDay, SkippedDay
from vppdesk.studies.findings import Fact, Findings, numbers, texts

_SUMS = {
    "profit": ("These bids", "¤"),
    "forecast_only_profit": ("Forecast only", "¤"),
    "perfect_profit": ("Perfect foresight", "¤"),
    "promised_profit": ("Promised", "¤"),
    "imbalance_cost": ("Imbalance cost", "¤"),
    "imbalance_mwh": ("Imbalance", "MWh"),
    "missed_reserve_mwh": ("Reserve missed", "MWh"),
}


@dataclass(frozen=True, eq=False)
class Backtest:
    case: Case
    days: tuple[BacktestDay, ...]
    skipped: tuple[SkippedDay, ...]
    """They count in none of the sums."""
    resumed_days: int
    notes: tuple[str, ...]
    is_complete: bool

    @property
    def profit(self) -> float:
        return _total(self.days, "profit")

    @property
    def forecast_only_profit(self) -> float:
        return _total(self.days, "forecast_only_profit")

    @property
    def perfect_profit(self) -> float:
        return _total(self.days, "perfect_profit")

    @property
    def reserve_profit(self) -> dict[str, float]:
        return {row.name: _earned(self.days, row.name) for row in self.case.reserve_products}

    @property
    def energy_profit(self) -> float:
        """All that is no reserve product's."""
        return self.profit - math.fsum(self.reserve_profit.values())

    def to_json(self) -> dict[str, Any]:
        return {
            "currency": self.case.market.currency,
            **{key: _total(self.days, key) for key in _SUMS},
            "energy_profit": self.energy_profit,
            "reserve_profit": self.reserve_profit,
            "share_of_perfect": _share(self.days),
            "resumed_days": self.resumed_days,
            "notes": self.notes,
            "skipped": list(map(asdict, self.skipped)),
            "days": list(map(asdict, self.days)),
        }

    def findings(self) -> Findings:
        currency = self.case.market.currency
        facts = [Fact(_SUMS[key][0], _total(self.days, key), currency) for key in list(_SUMS)[:3]]
        facts += [Fact("Share of perfect", 100 * _share(self.days), "%"), Fact("Days", len(self.days))]
        if reserve := self.reserve_profit:
            facts.append(Fact("From energy", self.energy_profit, currency))
            facts += [Fact(f"From {name}", profit, currency) for name, profit in reserve.items()]
        months = {month: list(days) for month, days in groupby(self.days, lambda day: day.day[:7])}
        tables = [self._table("Months", months)] if len(months) > 1 else []
        tables.append(self._table("Days", {day.day: [day] for day in self.days}))
        notes = list(self.notes)
        if self.resumed_days:
            notes.append(
                f"{counted(self.resumed_days, 'day comes', 'days come')} from an earlier, stopped run."
            )
        if not self.is_complete:
            notes.append("Run it again with the same inputs, and it goes on from here.")
        if skipped := self.skipped:
            notes.append(f"Days left out: {len(skipped)}. The first is {skipped[0].day}: {skipped[0].reason}")
            reasons = [
                texts("Day", (day.day for day in skipped)),
                texts("Why", (day.reason for day in skipped)),
            ]
            tables.append(Table("Left out", reasons))
        span = f", {self.days[0].day} to {self.days[-1].day}" if self.days else ""
        figures = self._figures() if self.days else []
        return Findings(
            title=f"{self.case.name}: backtest{span}",
            facts=facts,
            notes=notes,
            tables=tables,
            figures=figures,
        )

    def _table(self, title: str, groups: dict[str, list[BacktestDay]]) -> Table:
        columns = [
            numbers(
                label,
                unit.replace("¤", self.case.market.currency),
                (_total(days, key) for days in groups.values()),
            )
            for key, (label, unit) in _SUMS.items()
            if key != "missed_reserve_mwh" or _total(self.days, key)
        ]
        columns.insert(3, numbers("Share of perfect", "%", (100 * _share(days) for days in groups.values())))
        columns += [
            numbers(
                f"From {name}", self.case.market.currency, (_earned(days, name) for days in groups.values())
            )
            for name in self.reserve_profit
        ]
        return Table(title, [texts(title.removesuffix("s"), groups), *columns])

    def _figures(self) -> list[Figure]:
        ordinals = np.array([dt.date.fromisoformat(day.day).toordinal() for day in self.days], dtype=float)
        across, elapsed = Axis(f"Days from {self.days[0].day}"), np.r_[0, ordinals - ordinals[0] + 1]
        so_far = {key: np.cumsum([0.0, *(getattr(day, key) for day in self.days)]) for key in _SUMS}
        lines = [
            Line(_SUMS[key][0], elapsed, so_far[key], colour, dashed=key == "perfect_profit")
            for key, colour in (("perfect_profit", GREY), ("forecast_only_profit", ORANGE), ("profit", BLUE))
        ]
        lead = Line(
            "These bids less forecast only", elapsed, so_far["profit"] - so_far["forecast_only_profit"]
        )
        currency = self.case.market.currency
        return [
            XYFigure("Profit so far", across, Axis("Profit", currency), lines),
            XYFigure("Gain over the forecast so far", across, Axis("Gain", currency), [lead]),
        ]


def _total(days: Sequence[BacktestDay], key: str) -> float:
    return math.fsum(getattr(day, key) for day in days)


def _earned(days: Sequence[BacktestDay], product: str) -> float:
    return math.fsum(day.reserve_profit[product] for day in days)


def _share(days: Sequence[BacktestDay]) -> float:
    """NaN where even foresight makes no profit."""
    perfect = _total(days, "perfect_profit")
    return _total(days, "profit") / perfect if perfect > 0 else math.nan
