"""The dispatch after the auction, and its sheets."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from vppdesk.bids.export.offers import offer_sheets
from vppdesk.bids.export.tables import reserve_columns, time_columns
from vppdesk.bids.export.workbook import day_facts, record_sheet, solve_record
from vppdesk.bids.lots import tidy
from vppdesk.bids.products import products
from vppdesk.bids.unrounded import unrounded_bids
from vppdesk.bids.validation.verdict import BidError
from vppdesk.case import Case
from vppdesk.case.edit.variants import with_market
from vppdesk.core.arrays import Floats
from vppdesk.core.io.sheets import MONEY, Sheet, SheetColumn, fitting_format, write_csv, write_workbook
from vppdesk.core.wording import amount
from vppdesk.engine.redispatch import without_noise
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.trader import ASSUMED_PREMIUM, trader_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Redispatch:
    case: Case
    """The operator's, with the auction's result in `cleared`."""
    result: Result
    """The solve on the newest forecasts. Its case is derived from `case`."""
    offers: Result | None = None
    """A balancing solve around the set-points, whose offers can be made."""
    notes: tuple[str, ...] = ()

    @property
    def schedule(self) -> Schedule:
        """Raises `BidError` unless there is one that the audit passes."""
        if self.result.schedule is None or not self.result.is_sound:
            reasons = self.result.audit.breaches if self.result.audit else self.result.causes
            raise BidError(
                "\n".join([f"There are no set-points ({self.result.status}).", *map(str, reasons)])
            )
        return self.result.schedule

    @property
    def set_points_mw(self) -> dict[str, Floats]:
        """By asset: positive exports."""
        power_mw = self.schedule.dispatch.power_mw
        return {asset.name: tidy(power_mw[asset.name][0]) for asset in self.case.assets}

    @property
    def deviation_mw(self) -> Floats:
        """Net export beyond what was sold. Reserve that is delivered, and feed-in, count as sold."""
        assert self.case.cleared
        metered_mw = trader_of(self.result.case).metered_mw(self.schedule)[0]
        return tidy(without_noise(metered_mw - np.array(self.case.cleared.position_mw), self.schedule))

    @property
    def is_within_a_lot(self) -> bool:
        return bool(np.abs(self.deviation_mw).max() <= trader_of(self.case).leeway_mw)

    def report(self) -> list[str]:
        day, deviation_mw = self.case.delivery, self.deviation_mw
        profit = amount(self.schedule.expected_profit, self.case.market.currency)
        lines = [f"On the cleared prices and the newest forecasts, the expected profit is {profit}."]
        if not deviation_mw.any():
            return [*lines, "The cleared position is delivered in every period.", *self.notes]
        energy, trader = amount(np.abs(deviation_mw).sum() * day.step_h, "MWh"), trader_of(self.result.case)
        lines.append(
            f"Net export deviates from what was traded by {energy}, in {day.spans(deviation_mw != 0)}."
        )
        if self.is_within_a_lot:
            lines.append("That is less than a lot in every period.")
        if not (trader.premiums() or trader.settles_itself):
            lines.append(
                f"The case gives no imbalance premium. One of {100 * ASSUMED_PREMIUM:g} % is assumed."
            )
        return [*lines, *self.notes]

    def to_json(self) -> dict[str, Any]:
        offers = self.offers
        made = (
            trader_of(offers.case).balancing_offers(offers.schedule) if offers and offers.schedule else None
        )
        up_mw, down_mw = (tidy(mw[0]).tolist() for mw in (made.up_mw, made.down_mw)) if made else (None, None)
        return {
            "expected_profit": self.schedule.expected_profit,
            "set_points_mw": {name: mw.tolist() for name, mw in self.set_points_mw.items()},
            "deviation_mw": self.deviation_mw.tolist(),
            "up_offer_mw": up_mw,
            "down_offer_mw": down_mw,
            "notes": list(self.notes),
        }

    def sheets(self) -> list[Sheet]:
        """The set-points, then the offers."""
        facts = [*day_facts(self.case), ("Sign", "Positive power exports. Negative power imports.")]
        sheets = [Sheet("Set-points", self._columns(), f"Set-points: {self.case.name}", facts, 2)]
        if self.offers and (offered := self.offers.schedule):
            sheets += offer_sheets(with_market(self.offers.case, rules=self.case.market.rules), offered)
        held = unrounded_bids(self.result.case.model_copy(update={"submission": None}), self.schedule)
        if held.reserve:
            sheets.append(Sheet("Reserve", reserve_columns(held), "Reserve held", day_facts(self.case), 2))
        return sheets

    def _columns(self) -> list[SheetColumn]:
        case, dispatch = self.case, self.schedule.dispatch
        assert case.cleared
        net_mw = tidy(dispatch.net_export_mw[0])
        like_the_power = fitting_format([*net_mw.tolist(), *self.deviation_mw.tolist()])
        return [
            *time_columns(products(case.delivery, case.step_minutes)),
            SheetColumn(f"Cleared price ({case.market.currency}/MWh)", np.array(case.cleared.price), MONEY),
            SheetColumn("Cleared position (MW)", np.array(case.cleared.position_mw)),
            SheetColumn("Net export (MW)", net_mw),
            SheetColumn("Deviation (MW)", self.deviation_mw, like_the_power),
            *(SheetColumn(f"{name} (MW)", mw) for name, mw in self.set_points_mw.items()),
            *(
                SheetColumn(f"{name}, cut (MW)", tidy(mw[0]))
                for name, mw in dispatch.cut_mw.items()
                if mw.any()
            ),
            *(SheetColumn(f"{name}, level (MWh)", tidy(mwh[0])) for name, mwh in dispatch.level_mwh.items()),
        ]


def is_real_time(result: Result | None) -> bool:
    """Whether a solve is itself the dispatch after the auction, as it is for a strategy with real time."""
    return bool(result and result.schedule and result.case.cleared and result.case.traits.has_real_time)


def write_set_points(dispatched: Redispatch, path: str | Path) -> None:
    """As a workbook, or the set-points alone as CSV."""
    sheets, suffix = dispatched.sheets(), Path(path).suffix.lower()
    if suffix == ".csv":
        write_csv(path, sheets[0].columns)
    elif suffix == ".xlsx":
        record = [*solve_record(dispatched.result), *(("Note", line) for line in dispatched.report())]
        write_workbook(path, [*sheets, record_sheet(dispatched.case, dispatched.result, record)])
    else:
        raise BidError(f"Cannot write {path}: for set-points its name must end in .xlsx or .csv.")
