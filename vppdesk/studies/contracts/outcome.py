"""The prices of plans and products, as JSON, tables and charts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vppdesk.case import Case
from vppdesk.report.elements.colours import BLUE, ORANGE
from vppdesk.report.elements.figure import BarFigure, Bars, Figure
from vppdesk.report.elements.table import Table, TableColumn
from vppdesk.studies.findings import Findings, numbers, texts

_WORDS = {"infeasible": "cannot be held", "no-solution": "not solved in time", "audit-failed": "audit failed"}


@dataclass(frozen=True)
class Priced:
    """Prices are per MW and hour."""

    name: str
    mw: float
    mw_h: float
    offered: float | None
    most_mw: float | None
    status: str = "stopped"
    break_even: float | None = None
    low: float | None = None
    """With `high`, the range that the solver's bounds leave for the break-even price."""
    high: float | None = None

    @property
    def gain(self) -> float | None:
        """From signing at the offered price, over the day."""
        if self.offered is None or self.break_even is None:
            return None
        return (self.offered - self.break_even) * self.mw_h

    @property
    def verdict(self) -> str:
        if self.offered is None or self.low is None or self.high is None:
            return _WORDS.get(self.status, self.status)
        return (
            "pays"
            if self.offered > self.high
            else "does not pay"
            if self.offered < self.low
            else "about even"
        )


@dataclass(frozen=True, eq=False)
class ContractPrices:
    case: Case
    plans: tuple[Priced, ...]
    products: tuple[Priced, ...]
    margin: float
    is_complete: bool

    def ask(self, row: Priced) -> float | None:
        return None if row.break_even is None else max(row.break_even, 0.0) * (1 + self.margin)

    def to_json(self) -> dict[str, Any]:
        def common(row: Priced) -> dict[str, Any]:
            return {
                "name": row.name,
                "status": row.status,
                "mw": row.mw,
                "break_even_per_mw_h": row.break_even,
                "break_even_range": [row.low, row.high],
                "ask_per_mw_h": self.ask(row),
            }

        plans = [
            common(row) | {"most_mw": row.most_mw, "price_per_mw_h": row.offered, "gain": row.gain}
            for row in self.plans
        ]
        return {
            "currency": self.case.market.currency,
            "plans": plans,
            "products": list(map(common, self.products)),
        }

    def findings(self) -> Findings:
        tables, figures = [], list[Figure]()
        notes = [
            "Break-even is the profit given up to hold the reserve. The solver's gap leaves the range shown."
        ]
        if plans := self.plans:
            offered = numbers("Offered", self._unit, (row.offered for row in plans))
            columns = [
                numbers("Most it can hold", "MW", (row.most_mw for row in plans)),
                offered,
                numbers("Gain a day", self.case.market.currency, (row.gain for row in plans)),
            ]
            tables.append(self._table("Plans", plans, columns))
            figures.append(self._figure("Plans: break-even and offered", plans, offered))
        if products := self.products:
            asked = numbers("Price to ask", self._unit, map(self.ask, products))
            tables.append(self._table("Products", products, [asked]))
            figures.append(self._figure("Products: break-even and price to ask", products, asked))
            notes.append(
                f"Each product is priced alone, on top of any signed plan, with a margin of "
                f"{100 * self.margin:g} %. Several together may cost more. "
                "At 0 the plant would keep that reserve anyway."
            )
        return Findings(
            title=f"{self.case.name}: the price of reserve", notes=notes, tables=tables, figures=figures
        )

    @property
    def _unit(self) -> str:
        return f"{self.case.market.currency}/MW/h"

    def _table(self, title: str, rows: Sequence[Priced], own: Sequence[TableColumn]) -> Table:
        return Table(
            title,
            [
                texts(title.removesuffix("s"), (row.name for row in rows)),
                texts("Verdict", (row.verdict for row in rows)),
                numbers("Reserve", "MW", (row.mw for row in rows)),
                *own,
                numbers("Break-even", self._unit, (row.break_even for row in rows)),
                numbers("At least", self._unit, (row.low for row in rows)),
                numbers("At most", self._unit, (row.high for row in rows)),
            ],
        )

    def _figure(self, title: str, rows: Sequence[Priced], beside: TableColumn) -> Figure:
        even = np.array([row.break_even for row in rows], dtype=float)
        bars = [
            Bars("Break-even", even, ORANGE),
            Bars(beside.name, np.asarray(beside.values, dtype=float), BLUE),
        ]
        return BarFigure(title, self._unit, [row.name for row in rows], bars)
