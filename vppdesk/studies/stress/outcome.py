"""What fixed bids earned on fresh days, beside what the optimiser promised."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.tail import cvar
from vppdesk.core.wording import counted, number
from vppdesk.report.elements.colours import BLUE, GREY, INK, ORANGE
from vppdesk.report.elements.figure import (
    Axis,
    DayFigure,
    Figure,
    Histogram,
    Rule,
    Staircase,
    Steps,
    XYFigure,
)
from vppdesk.report.elements.table import Table
from vppdesk.report.elements.traces import XYTrace
from vppdesk.report.profit import tail_label
from vppdesk.schedule.calls import Calls
from vppdesk.schedule.schedule import Schedule
from vppdesk.studies.findings import Fact, Findings, numbers, texts
from vppdesk.studies.placed_bids import settlement_notes

_SUMMARY = {
    "mean": "Mean",
    "cvar": "",
    "worst": "Worst day",
    "best": "Best day",
    "loss_probability": "Chance of a loss",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class FreshDay:
    profit: float = np.nan
    forecast_only_profit: float = np.nan
    unheld_mwh: float = 0.0
    """Reserve promised that the day cannot even offer."""
    forecast_only_unheld_mwh: float = 0.0
    penalties: float = 0.0
    calls: Calls | None = None
    failure: str = ""

    @property
    def missed_mwh(self) -> Floats:
        return self.calls.missed_mwh if self.calls and not self.unheld_mwh else np.array([self.unheld_mwh])


@dataclass(frozen=True, eq=False)
class StressTest:
    case: Case
    bids: Schedule
    days: tuple[FreshDay, ...]
    days_wanted: int
    source: str
    call_probability: float | None

    @property
    def is_complete(self) -> bool:
        return len(self.days) == self.days_wanted

    @cached_property
    def profit(self) -> Floats:
        """By fresh day; NaN where no dispatch keeps the plant's limits."""
        return np.array([day.profit for day in self.days])

    @cached_property
    def forecast_only_profit(self) -> Floats:
        return np.array([day.forecast_only_profit for day in self.days])

    def to_json(self) -> dict[str, Any]:
        gains = _known(self.profit - self.forecast_only_profit)
        settled = [day for day in self.days if not day.failure]
        missed = _mean([(day.missed_mwh > 0).mean() for day in settled])
        content = {
            "currency": self.case.market.currency,
            "days": len(self.days),
            "undeliverable_days": len(self.days) - len(settled),
            "promised": self._summary(self.bids.profit, self.bids.scenarios.probability),
            "settled": self._summary(_known(self.profit)),
            "forecast_only": self._summary(_known(self.forecast_only_profit)),
            "gain_over_forecast": _mean(gains),
            "gain_standard_error": float(gains.std(ddof=1) / np.sqrt(len(gains))) if len(gains) > 1 else None,
            "profits": self.profit,
            "notes": self._notes(),
        }
        if "contract_plans" in self.case.traits.uses or missed > 0:
            content["miss_probability"] = missed
            content["miss_mean_mwh"] = (
                _mean([day.missed_mwh.mean() for day in settled]) / missed if missed else 0.0
            )
            content["miss_worst_mwh"] = max((float(day.missed_mwh.max()) for day in settled), default=0.0)
        if "penalties" in self.bids.profit_by_source:
            noise = 1e-6 * float(np.abs(self.bids.profit).max())
            content["penalty_probability"] = _mean([day.penalties > noise for day in settled])
        if self._calls:
            content["call_probability"] = self.call_probability
            content["called_mwh"] = _mean([calls.called_mwh for calls in self._calls])
            content["undelivered_mwh"] = self.case.delivery.step_h * float(self._undelivered_mw().sum())
        return content

    def findings(self) -> Findings:
        content, currency = self.to_json(), self.case.market.currency
        facts = [
            Fact("Promised", content["promised"]["mean"], currency),
            Fact("On fresh days", content["settled"]["mean"], currency),
            Fact("Gain over the forecast", content["gain_over_forecast"], currency),
        ]
        for key, label, factor, unit in (
            ("miss_probability", "Chance of a missed contract", 100, "%"),
            ("miss_mean_mwh", "Mean size of a miss", 1, "MWh"),
            ("undelivered_mwh", "Called but not delivered", 1, "MWh"),
            ("penalty_probability", "Days with penalties", 100, "%"),
        ):
            facts += [Fact(label, factor * content[key], unit)] if key in content else []
        notes = content["notes"]
        if error := content["gain_standard_error"]:
            notes.append(f"The gain's standard error is {number(error)} {currency}.")
        figures: list[Figure] = [self._distribution()] if len(_known(self.profit)) else []
        if self._calls and self._undelivered_mw().any():
            steps = Steps("Mean over all days", self._undelivered_mw(), ORANGE, filled=True)
            figures.append(DayFigure("Offers called but not delivered", "MW", self.case.delivery, [steps]))
        title = f"{self.case.name}: the bids on {counted(len(self.days), 'fresh day')}"
        return Findings(title=title, facts=facts, notes=notes, tables=self._tables(content), figures=figures)

    @property
    def _calls(self) -> list[Calls]:
        return [day.calls for day in self.days if day.calls]

    def _undelivered_mw(self) -> Floats:
        mean: Floats = np.mean([calls.undelivered_mw for calls in self._calls], axis=0)
        return mean

    def _summary(self, profit: Floats, probability: Floats | None = None) -> dict[str, float]:
        if not len(profit):
            return dict.fromkeys(_SUMMARY, np.nan)
        probability = np.full(len(profit), 1 / len(profit)) if probability is None else probability
        tail = cvar(profit, probability, self.bids.confidence)
        figures = (probability @ profit, tail, profit.min(), profit.max(), probability @ (profit < 0))
        return dict(zip(_SUMMARY, np.array(figures).tolist(), strict=True))

    def _notes(self) -> list[str]:
        notes = [self.source]
        if failures := [day.failure for day in self.days if day.failure]:
            notes.append(
                f"The figures leave out {counted(len(failures), 'day')} with no dispatch. {failures[0]}"
            )
        if not len(_known(self.forecast_only_profit)):
            notes.append("The plain forecast gives no bids to compare with.")
        notes += {calls.left_out for calls in self._calls if calls.left_out}
        return notes + settlement_notes(
            self.case,
            [day.unheld_mwh for day in self.days],
            [day.forecast_only_unheld_mwh for day in self.days],
        )

    def _tables(self, content: dict[str, Any]) -> list[Table]:
        currency = self.case.market.currency
        rows = {
            "promised": "As promised",
            "settled": "On fresh days",
            "forecast_only": "Forecast only, on fresh days",
        }
        summary = [texts("Bids", rows.values())]
        for key, label in (_SUMMARY | {"cvar": tail_label(self.bids.confidence)}).items():
            unit, factor = ("%", 100) if key == "loss_probability" else (currency, 1)
            summary.append(numbers(label, unit, (factor * content[row][key] for row in rows)))
        days = [
            texts("Day", range(1, len(self.days) + 1)),
            numbers("Profit", currency, self.profit),
            numbers("Forecast only", currency, self.forecast_only_profit),
        ]
        if "miss_probability" in content:
            days.append(numbers("Reserve missed", "MWh", (float(day.missed_mwh.mean()) for day in self.days)))
        return [Table("Profit", summary), Table("Days", days)]

    def _distribution(self) -> Figure:
        fresh, plain, promised = _known(self.profit), _known(self.forecast_only_profit), self.bids.profit
        every = np.concatenate([fresh, plain, promised])
        margin = max(float(np.ptp(every)), 1e-3 * float(np.abs(every).max()), 1e-6) / 60
        edges = np.linspace(every.min() - margin, every.max() + margin, 8 + min(int(len(fresh) ** 0.5), 24))

        def shares(profit: Floats, weights: Floats | None = None) -> Floats:
            counts: Floats = np.histogram(profit, edges, weights=weights)[0]
            return 100 * counts / max(float(counts.sum()), 1e-12)

        traces: list[XYTrace] = [
            Histogram("On fresh days", edges, shares(fresh), BLUE),
            *[Staircase("Forecast only", edges, shares(plain), GREY)] * (len(plain) > 0),
            *[Staircase("As promised", edges, shares(promised, self.bids.scenarios.probability), ORANGE)]
            * (len(promised) > 1),
            Rule("Promised mean", self.bids.expected_profit, ORANGE, vertical=True),
            Rule("Mean on fresh days", float(fresh.mean()), INK, vertical=True),
        ]
        return XYFigure(
            "Profit, promised and settled",
            Axis("Profit", self.case.market.currency),
            Axis("Days", "%"),
            traces,
        )


def _known(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def _mean(values: Floats | list[Any]) -> float:
    return float(np.mean(values)) if len(values) else np.nan
