"""Bids that are fixed, delivered on one day as it really turned out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vppdesk.case import Case
from vppdesk.case.edit import variants
from vppdesk.core.errors import VppError
from vppdesk.core.wording import counted
from vppdesk.engine.solve import solve
from vppdesk.scenarios import Scenarios
from vppdesk.schedule.fixed import Fixed
from vppdesk.schedule.result import Result, Settings
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.balancing.spec import BalancingOptions, BalancingSchedule
from vppdesk.strategies.price_maker.spec import PriceMakerSchedule
from vppdesk.strategies.robust.spec import RobustSchedule

_HALVINGS = 5
_PRICE_MADE = "price made by the plant"


class NoSchedule(VppError):
    """A solve that a study rests on found no schedule that the audit passes."""

    def __init__(self, message: str, status: str = "infeasible") -> None:
        super().__init__(message, status)
        self.status = status

    def __str__(self) -> str:
        return str(self.args[0])


@dataclass(frozen=True, eq=False)
class Delivery:
    schedule: Schedule
    missed_mwh: float = 0.0
    """Promised reserve that the day cannot hold. The schedule then has none, and earns nothing for it."""

    @property
    def profit(self) -> float:
        return self.schedule.expected_profit


def unheld_reserve_notes(ours_mwh: Sequence[float], forecast_only_mwh: Sequence[float]) -> list[str]:
    """From each day's missed reserve. The yardstick's misses can make up most of the gain over it."""
    return [
        f"{whose} cannot hold their reserve on {count:,} of {counted(len(missed), 'day')}. Such a day "
        "earns nothing for it, however small the miss, and pays no fine."
        for whose, missed in (("These bids", ours_mwh), ("The forecast's bids", forecast_only_mwh))
        if (count := np.count_nonzero(missed))
    ]


def schedule_of(result: Result, *, is_delivery: bool = False) -> Schedule:
    """Raises `NoSchedule`. On delivery, a position beyond what the day then allows is no fault."""
    if result.schedule is None or result.audit is None:
        outcome = (
            "The case is infeasible." if result.status == "infeasible" else "No schedule was found in time."
        )
        raise NoSchedule(" ".join([outcome, *map(str, result.causes[:3])]), result.status)
    for breach in result.audit.breaches:
        if not (is_delivery and breach.rule == "position-limit"):
            raise NoSchedule(f"The audit fails: {breach}", "audit-failed")
    return result.schedule


def deliver(case: Case, bid: Schedule, day: Scenarios, settings: Settings) -> Delivery:
    """The best dispatch of a single scenario, given all that `bid` decided day-ahead. Raises `NoSchedule`."""
    case, settings = variants.allowing_imbalance(case), replace(settings, explain=False)
    result = _keeping(case, bid, day, settings)
    promised_mw = np.zeros(1)
    if isinstance(bid, BalancingSchedule | RobustSchedule):
        promised_mw = bid.contract_mw if isinstance(bid, BalancingSchedule) else bid.reserve_mw
    if result.status != "infeasible" or not promised_mw.any():
        return Delivery(schedule_of(result, is_delivery=True))
    schedule = schedule_of(_keeping(case, bid, day, settings, share=0.0), is_delivery=True)
    held, too_much = 0.0, 1.0
    for _ in range(_HALVINGS):
        share = (held + too_much) / 2
        can_hold = _keeping(case, bid, day, replace(settings, gap=0.5), share).schedule
        held, too_much = (share, too_much) if can_hold else (held, share)
    return Delivery(schedule, (1 - (held + too_much) / 2) * float(promised_mw.sum()) * case.delivery.step_h)


def _keeping(case: Case, bid: Schedule, day: Scenarios, settings: Settings, share: float = 1.0) -> Result:
    """With only that share of the promised reserve."""
    if isinstance(bid, RobustSchedule):
        case = variants.with_series(case, {name: values[0] for name, values in day.series.items()})
        if share < 1:
            case = variants.with_options(case, plan=None, min_reserve_mw=0.0, min_off_h=0.0)
        fixed = Fixed(volumes={"reserve_mw": share * bid.reserve_mw}, running=bid.running)
        return solve(variants.trusting_the_forecast(case), settings, fixed=fixed)
    if isinstance(bid, PriceMakerSchedule):
        return _at_the_price_made(case, bid, day, settings)
    if share < 1:
        case = variants.with_plan_scaled(case, case.options(BalancingOptions).plan, share)
    return solve(case, settings, scenarios=day, fixed=Fixed(schedule=bid))


def _at_the_price_made(case: Case, bid: PriceMakerSchedule, day: Scenarios, settings: Settings) -> Result:
    """The rivals bid as expected, so the price holds. An imbalance settles as with a price curve."""
    market = case.market.model_copy(update={"price": _PRICE_MADE})
    taker = case.model_copy(update={"strategy": "price-curve", "market": market, "rival_curves": ()})
    taker = variants.with_series(variants.trusting_the_forecast(taker), {_PRICE_MADE: bid.price})
    fixed = Fixed(
        volumes={"curve_mw": bid.position_mw[:, None]},
        breakpoints=np.empty((day.periods, 0)),
        running=bid.running,
    )
    return solve(
        taker,
        settings,
        scenarios=replace(day, series={**day.series, _PRICE_MADE: bid.price[None]}),
        fixed=fixed,
    )
