"""One day of a backtest, from the gate to the settlement."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vppdesk.bids import Bids
from vppdesk.bids.offers.offer import offers_json
from vppdesk.bids.products import by_period
from vppdesk.case import Case, CaseError
from vppdesk.core.arrays import Floats
from vppdesk.scenarios.history import PastDays
from vppdesk.scenarios.past_errors import TRAINING_DAYS
from vppdesk.schedule.result import Settings
from vppdesk.strategies.trader import trader_of
from vppdesk.studies.backtests.gates import through_the_gates
from vppdesk.studies.backtests.outlook import Bidding, case_on, outlook
from vppdesk.studies.backtests.settlement import RealDay
from vppdesk.studies.no_schedule import NoSchedule


@dataclass(frozen=True, kw_only=True)
class BacktestDay:
    """Plain values, as they stand in the JSON and in a checkpoint."""

    day: str
    profit: float
    forecast_only_profit: float
    perfect_profit: float
    promised_profit: float
    imbalance_mwh: float
    imbalance_cost: float
    missed_reserve_mwh: float
    forecast_only_missed_reserve_mwh: float
    bids: dict[str, Any]
    """As submitted, before clearing."""
    cleared_mw: list[float]
    reserve_profit: dict[str, float] = field(default_factory=dict)
    """By reserve product: its part of the profit."""


@dataclass(frozen=True, kw_only=True)
class SkippedDay:
    day: str
    status: str
    """After "crashed" the backtest is not complete, and another run tries the day again."""
    reason: str


def run_day(
    case: Case, history: PastDays, day: dt.date, bidding: Bidding, two_price: bool, settings: Settings
) -> BacktestDay | SkippedDay:
    try:
        return _run_day(case_on(case, day), history, bidding, two_price, settings)
    except (NoSchedule, CaseError) as failure:
        status = failure.status if isinstance(failure, NoSchedule) else "bad-input"
        return SkippedDay(day=day.isoformat(), status=status, reason=str(failure))


def _run_day(
    case: Case, history: PastDays, bidding: Bidding, two_price: bool, settings: Settings
) -> BacktestDay:
    actual = {
        name: _whole(history.on(case.day, values), f"'{name}'") for name, values in history.actual.items()
    }
    imbalance_price = history.imbalance_price
    if imbalance_price is not None:
        imbalance_price = _whole(history.on(case.day, imbalance_price), "imbalance price")

    case, scenarios = outlook(case, history.known_at_gate(case, TRAINING_DAYS), bidding)
    bids, offers = through_the_gates(case, scenarios, actual, settings)
    plain, _ = through_the_gates(trader_of(case).certain(), None, actual, settings)
    real = RealDay(case, actual, imbalance_price, two_price, settings)
    ours, theirs = real.settle(bids), real.settle(plain)
    return BacktestDay(
        day=case.day.isoformat(),
        profit=ours.profit,
        forecast_only_profit=theirs.profit,
        perfect_profit=real.perfect_profit([ours, theirs]),
        promised_profit=bids.plan.expected_profit,
        imbalance_mwh=ours.imbalance_mwh,
        imbalance_cost=ours.imbalance_cost,
        missed_reserve_mwh=ours.missed_mwh,
        forecast_only_missed_reserve_mwh=theirs.missed_mwh,
        bids={name: _plain(values) for name, values in _submitted(bids.bids).items()}
        | ({"offers": offers_json(offers)} if offers else {})
        | ({"blocks": [block.to_json() for block in bids.bids.blocks]} if trader_of(case).has_blocks else {}),
        reserve_profit=ours.reserve_profit,
        cleared_mw=_plain(ours.cleared_mw),
    )


def _whole(values: Floats, name: str) -> Floats:
    if gaps := int(np.isnan(values).sum()):
        raise NoSchedule(f"The history has no actual {name} in {gaps} of the day's periods.", "gap")
    return values


def _submitted(bids: Bids) -> dict[str, Floats]:
    """By period, under the schedule's names."""
    volume_mw, energy = by_period(bids.volume_mw, bids.intervals), trader_of(bids.case).energy
    found: dict[str, Floats] = {name: np.zeros(len(volume_mw)) for name in bids.case.traits.volumes}
    found |= {offer.volume: by_period(offer.mw, bids.reserve_products) for offer in bids.reserve}
    if energy:
        found[energy] = volume_mw if bids.form == "curve" else volume_mw[:, 0]
    return found | ({"breakpoints": by_period(bids.price, bids.intervals)} if bids.form == "curve" else {})


def _plain(values: Floats) -> Any:
    return (values.round(9) + 0.0).tolist()
