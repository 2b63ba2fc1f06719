"""Spot: one dispatch, bought day-ahead or settled in real time."""

from collections.abc import Mapping
from typing import final

import numpy as np

from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import TOLERANCE, Inspector
from vppdesk.audit.money import Ledger
from vppdesk.audit.plant import check_dispatch, margin, net_export
from vppdesk.audit.position import check_constant
from vppdesk.audit.reserve_products import headroom_sold
from vppdesk.audit.strategies.rules import KeptFree, StrategyRules
from vppdesk.core.arrays import Floats
from vppdesk.market.spec import Cleared
from vppdesk.strategies.spot.spec import SpotOptions, SpotSchedule


@final
class SpotRules(StrategyRules[SpotSchedule], of=SpotOptions):
    def profit(self, check: Inspector, ledger: Ledger) -> Floats:
        schedule = self.schedule
        case, options = check.case, check.case.options(SpotOptions)
        forecast, prices = Inputs.of_forecast(case), Inputs.of_scenarios(case, schedule)
        bought, fed_in = -schedule.position_mw, schedule.feed_in_mw
        if schedule.real_time != (case.cleared is not None):
            check.breach("shape", "The schedule is for the other side of the auction than the case.")
        check_dispatch(check, forecast, schedule, schedule.dispatch)
        exported = net_export(case, schedule.dispatch)
        check.equal("power-balance", exported, fed_in - bought, "Net export misses feed-in less purchase")
        check.forbid("position-limit", -bought, "The position sells, though feed-in is not bid,")
        check.forbid("one-way-trade", -fed_in, "The feed-in is negative")
        check.forbid("one-way-trade", np.minimum(bought, fed_in), "The plant buys while it feeds in")
        if options.backup_mw is not None:
            _check_backup(check, forecast, options, schedule)
        if case.cleared:
            cost = _real_time_cost(ledger, prices, options, case.cleared, bought)
        else:
            check_constant(check, schedule.position_mw)
            cost = ledger.value(prices.values(case.market.price), bought)
        feed_in = ledger.value(prices.values(options.feed_in_price), fed_in)
        return margin(ledger, forecast, schedule.dispatch) + feed_in - cost

    def kept_free(self) -> KeptFree:
        fed_in, backup = self.schedule.feed_in_mw, self.case.options(SpotOptions).backup_mw
        most = np.where(Inputs.of_forecast(self.case).values(backup) > 0, self.schedule.position_mw, 0.0)
        return KeptFree(
            beside=fed_in, least=np.where(fed_in > TOLERANCE * fed_in.max(), 0, -np.inf), most=most
        )

    def shapes(self, count: int, periods: int) -> Mapping[str, tuple[int, ...]]:
        return {"dispatch": (1, periods)}

    def risk_appetite(self) -> tuple[float, float]:
        options = self.case.options(SpotOptions)
        return options.real_time_risk_weight if self.case.cleared else options.risk_weight, options.confidence


def _check_backup(check: Inspector, forecast: Inputs, options: SpotOptions, schedule: SpotSchedule) -> None:
    lack = forecast.values(options.backup_mw).copy()
    for unit in check.case.generators:
        most = unit.max_mw * forecast.values(unit.availability)
        lack -= most * schedule.running[unit.name] - schedule.dispatch.output_mw[unit.name]
    for name, demand in schedule.dispatch.demand_mw.items():
        lack -= forecast.values(options.backup_share) * demand - schedule.dispatch.cut_mw[name]
    for name in (*(unit.name for unit in check.case.generators), *schedule.dispatch.demand_mw):
        lack += headroom_sold(check.case, schedule.dispatch, name, "up")
    check.forbid("backup", lack, "The backup is short")


def _real_time_cost(
    ledger: Ledger, prices: Inputs, options: SpotOptions, cleared: Cleared, bought: Floats
) -> Floats:
    bid, price = np.maximum(-np.array(cleared.position_mw), 0), np.array(cleared.price)
    real_time, band = prices.values(options.real_time_price), options.allowed_deviation or 0.0
    return (
        ledger.value(price, bid)
        + ledger.value(real_time, bought - bid)
        + ledger.value(np.maximum(real_time - price, 0), np.maximum(bid - (1 + band) * bought, 0))
        + ledger.value(np.maximum(price - real_time, 0), np.maximum((1 - band) * bought - bid, 0))
    )
