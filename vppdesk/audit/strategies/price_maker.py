"""Price-maker: the prices against the rivals' curves, and the auction cleared again with the real bid."""

from typing import final

import numpy as np

from vppdesk.audit.auction import auctions
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger
from vppdesk.audit.plant import check_dispatch, margin, net_export
from vppdesk.audit.position import check_constant
from vppdesk.audit.strategies.rules import StrategyRules
from vppdesk.core.arrays import Floats
from vppdesk.schedule.findings import Clearing
from vppdesk.strategies.price_maker.spec import PriceMakerOptions, PriceMakerSchedule


@final
class PriceMakerRules(StrategyRules[PriceMakerSchedule], of=PriceMakerOptions):
    def profit(self, check: Inspector, ledger: Ledger) -> Floats:
        schedule = self.schedule
        case, position = check.case, schedule.position_mw
        inputs, markets = Inputs.of_forecast(case), auctions(case)
        check_dispatch(check, inputs, schedule, schedule.dispatch)
        check_constant(check, position)
        check.equal(
            "power-balance", net_export(case, schedule.dispatch), position, "Net export misses the position"
        )
        floor, cap = _price_range(check)
        for subject, prices, volumes in (
            ("The price", schedule.price, position),
            ("The price without the plant", schedule.price_without_plant, np.zeros_like(position)),
            ("The price at cost", schedule.at_cost_price, schedule.at_cost_position_mw),
        ):
            unit = f"{case.market.currency}/MWh"
            check.within("clearing-price", prices, floor, cap, subject, unit, 1e-9 * (cap - floor))
            miss = [
                market.miss(price, mw) for market, price, mw in zip(markets, prices, volumes, strict=True)
            ]
            check.forbid("clearing-price", miss, f"{subject} leaves the market out of balance")
        return margin(ledger, inputs, schedule.dispatch) + ledger.value(schedule.price, position)

    def clear_again(self, check: Inspector, profit: Floats, tick: float, lot_mw: float) -> Clearing:
        return _clear_again(check, self.schedule, float(profit[0]), tick, lot_mw)


def _clear_again(
    check: Inspector, schedule: PriceMakerSchedule, profit: float, tick: float, lot_mw: float
) -> Clearing:
    """The bid goes one tick inside the chosen price, its volume rounded toward zero.

    The dispatch stays. Power that the auction leaves never earns, and pays the price if that is a cost.
    """
    day, position = check.case.delivery, schedule.position_mw
    size = np.where(np.abs(position) > check.tolerance_mw, np.abs(position), 0.0)
    if lot_mw > 0:
        size = np.floor((size + min(check.tolerance_mw, lot_mw / 100)) / lot_mw) * lot_mw
    bid_mw = np.sign(position) * size
    bid_price = np.clip(schedule.price - tick * np.sign(bid_mw), *_price_range(check))
    price, accepted = schedule.price_without_plant.copy(), np.zeros(day.periods)
    for period, market in enumerate(auctions(check.case)):
        if bid_mw[period]:
            price[period], accepted[period] = market.clear(
                bid_price[period], bid_mw[period], check.tolerance_mw
            )
    refused = np.abs(bid_mw - accepted) > check.tolerance_mw
    if refused.any():
        check.warnings.append(
            f"If ties go against it, the bid is not wholly accepted in {day.spans(refused)}."
        )
    change = price * accepted + np.minimum(price * (position - accepted), 0) - schedule.price * position
    return Clearing(
        bid_price=bid_price,
        bid_mw=bid_mw,
        price=price,
        accepted_mw=accepted,
        profit=profit + day.step_h * float(change.sum()),
    )


def _price_range(check: Inspector) -> tuple[float, float]:
    return check.case.market.price_floor or 0.0, check.case.market.price_cap or 0.0
