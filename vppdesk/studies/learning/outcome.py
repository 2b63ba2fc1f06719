"""Scenarios learnt from history, with the errors behind them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.report.elements.colours import BLUE, GREY, INK
from vppdesk.report.elements.figure import Band, DayFigure, Steps, Strands
from vppdesk.report.elements.table import Table, day_table
from vppdesk.scenarios.learnt import Learnt
from vppdesk.studies.findings import Fact, Findings, numbers, texts

_KEPT_DAYS = {"k-means": "averaged days", "keep-spread": "full-size days"}


@dataclass(frozen=True, eq=False)
class LearntScenarios(Learnt):
    spread_kept: Mapping[str, Mapping[str, float]]
    """By method of reduction, then series."""
    notes: tuple[str, ...]
    is_complete: bool = True

    def to_json(self) -> dict[str, Any]:
        names, errors = list(self.lessons.errors), self.lessons.errors
        hour = 60 // self.case.step_minutes
        described = {
            name: {
                "unit": self.case.series_unit(name),
                "bias": float(values.mean()),
                "sd": float(values.std()),
                "correlation_after_1_h": _correlation(values[:, hour:], values[:, :-hour]),
                "correlation_with": {
                    other: _correlation(values, errors[other]) for other in names if other != name
                },
                "spread_kept": {method: kept.get(name) for method, kept in self.spread_kept.items()},
            }
            for name, values in errors.items()
        }
        return {
            "day": self.case.day.isoformat(),
            "history_days": [day.isoformat() for day in self.lessons.days],
            "errors": described,
            "forecasts": {name: self.case.series[name] for name in self.forecasts_made},
            "scenarios": self.rows(),
            "accuracy": {each.series: each.to_json() for each in self.accuracy},
            "notes": self.notes,
        }

    def findings(self) -> Findings:
        errors, days = self.to_json()["errors"], self.lessons.days
        columns = [
            texts("Series", errors),
            texts("Unit", (error["unit"] for error in errors.values())),
            numbers("Bias", "", (error["bias"] for error in errors.values())),
            numbers("Deviation", "", (error["sd"] for error in errors.values())),
            numbers(
                "Link to the next hour", "", (error["correlation_after_1_h"] for error in errors.values())
            ),
        ]
        for method, kept in self.spread_kept.items():
            columns.append(
                numbers(
                    f"Error kept by {_KEPT_DAYS[method]}",
                    "%",
                    (100 * kept.get(name, np.nan) for name in errors),
                )
            )
        for other in errors if len(errors) > 1 else ():
            columns.append(
                numbers(f"Link to {other}", "", (it["correlation_with"].get(other) for it in errors.values()))
            )
        kept_values = [
            numbers(f"{name}, scenario {index + 1}", self.case.series_unit(name), values)
            for name in errors
            for index, values in enumerate(self.scenarios.series[name])
        ]
        chances = [
            texts("Scenario", range(1, self.scenarios.count + 1)),
            numbers("Probability", "", self.scenarios.probability),
        ]
        return Findings(
            title=f"{self.case.name}: scenarios for {self.case.day} from history",
            facts=[Fact("Past days", len(days)), Fact("Scenarios kept", self.scenarios.count)],
            notes=[
                f"The errors are those of {days[0]} to {days[-1]}. Bias is actual less forecast.",
                *self.notes,
            ],
            tables=[
                Table("Errors", columns),
                Table("Probabilities", chances),
                day_table("Scenarios", self.case.delivery, kept_values),
            ],
            figures=[fan_of(self, name) for name in errors],
        )


def fan_of(learnt: Learnt, name: str) -> DayFigure:
    low, high = np.quantile(learnt.samples.series[name], [0.05, 0.95], axis=0)
    traces = (
        Band("90 % of past days", low, high, BLUE),
        Strands("Scenarios kept", learnt.scenarios.series[name], GREY),
        Steps("Forecast", np.array(learnt.case.series[name]), INK),
    )
    return DayFigure(name, learnt.case.series_unit(name), learnt.case.delivery, traces)


def _correlation(first: Floats, second: Floats) -> float | None:
    first, second = (values - values.mean(axis=0) for values in (first, second))
    size = float(np.linalg.norm(first) * np.linalg.norm(second))
    return float((first * second).sum()) / size if size > 0 else None
