"""Risk: the plan with its reserve, then each scenario's use of it."""

from collections.abc import Mapping
from typing import ClassVar, final

import numpy as np

from vppdesk.audit.assets.rules import Held, Leftover, rules_of
from vppdesk.audit.imbalance import check_imbalance
from vppdesk.audit.inputs import Inputs, forecast_limits
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger, premium_prices
from vppdesk.audit.plant import check_connection, check_dispatch, margin, net_export, powers
from vppdesk.audit.position import check_constant
from vppdesk.audit.reserve_products import headroom_sold, product_mw
from vppdesk.audit.strategies.rules import KeptFree, StrategyRules
from vppdesk.core.arrays import Floats
from vppdesk.market.reserve.products import DIRECTIONS
from vppdesk.strategies.risk.spec import RiskOptions, RiskSchedule


@final
class RiskRules(StrategyRules[RiskSchedule], of=RiskOptions):
    dispatches: ClassVar[Mapping[str, str]] = {"dispatch": "", "plan": "the plan"}

    def profit(self, check: Inspector, ledger: Ledger) -> Floats:
        case, schedule = self.case, self.schedule
        options, inputs = case.options(RiskOptions), Inputs.of_scenarios(case, schedule)
        _check_plan(check.looking_at("the plan"), options, schedule)
        _check_trades(check, options, schedule)
        seen = check_connection(check, inputs, schedule, schedule.dispatch)
        for name, power in powers(case, schedule.dispatch).items():
            check.equal(
                "outage", power * ~inputs.works(name), 0, f"{name} has failed, yet its power is off zero"
            )
        left = [own.check_deployed(seen, _held(schedule, own.name)) for own in rules_of(case)]
        surplus = net_export(case, schedule.dispatch) - schedule.position_mw
        check_imbalance(check, inputs, schedule, surplus)
        return (
            ledger.value(inputs.values(case.market.price), schedule.position_mw)
            + margin(ledger, inputs, schedule.dispatch, schedule.plan)
            + ledger.imbalance(surplus, *premium_prices(inputs, options.up_premium, options.down_discount))
            + _reserve_traded(ledger, inputs, options, schedule)
            - ledger.value(1, sum((own.cost_per_h for own in left), inputs.values(0)))
            - ledger.value(options.lost_load_per_mwh, _penalised(inputs, options, schedule, surplus, left))
        )

    def kept_free(self) -> KeptFree:
        own = self.schedule
        return KeptFree(
            up=own.held_up_mw,
            down=own.held_down_mw,
            connection_up=own.sold_up_mw,
            connection_down=own.sold_down_mw,
        )

    def shapes(self, count: int, periods: int) -> Mapping[str, tuple[int, ...]]:
        return {"plan": (1, periods)}

    def days(self) -> list[Inputs]:
        return [*super().days(), Inputs.of_forecast(self.case)]


def _held(schedule: RiskSchedule, name: str) -> Held:
    none = np.zeros_like(schedule.position_mw)
    return Held(schedule.plan, schedule.held_up_mw.get(name, none), schedule.held_down_mw.get(name, none))


def _check_plan(check: Inspector, options: RiskOptions, schedule: RiskSchedule) -> None:
    case, plan = check.case, schedule.plan
    seen = check_dispatch(check, Inputs.of_forecast(case), schedule, plan)
    if not schedule.keeps_given_position:
        check.equal(
            "power-balance", net_export(case, plan), schedule.position_mw, "Net export misses the position"
        )
    for name, cut in plan.cut_mw.items():
        check.forbid("load-cut", cut, f"{name} is cut")
    for own in rules_of(case):
        sold = [headroom_sold(case, plan, own.name, direction) for direction in DIRECTIONS]
        held, (up, down) = (
            _held(schedule, own.name),
            own.reserve_room(seen, options.delivery_minutes / 60, sold),
        )
        check.within("reserve-held", held.up, 0, up, f"{own.name}'s up reserve")
        check.within("reserve-held", held.down, 0, down, f"{own.name}'s down reserve")


def _check_trades(check: Inspector, options: RiskOptions, schedule: RiskSchedule) -> None:
    check_constant(check, schedule.position_mw)
    limit = np.inf if options.buy_limit_mw is None else options.buy_limit_mw
    lowest, highest = forecast_limits(check.case)
    lowest = lowest + product_mw(check.case, schedule, "down")
    highest = highest - product_mw(check.case, schedule, "up")
    for direction, room in (("up", highest - schedule.position_mw), ("down", schedule.position_mw - lowest)):
        bought, sold = (getattr(schedule, f"{trade}_{direction}_mw") for trade in ("bought", "sold"))
        has_buyer = getattr(options, f"sell_{direction}_price") is not None
        held = sum(getattr(schedule, f"held_{direction}_mw").values()) if has_buyer else 0
        check.within("reserve-traded", bought, 0, limit, f"The {direction} reserve bought")
        check.within("reserve-traded", sold, 0, np.minimum(held, room), f"The {direction} reserve sold")


def _reserve_traded(ledger: Ledger, inputs: Inputs, options: RiskOptions, schedule: RiskSchedule) -> Floats:
    return (
        ledger.value(inputs.values(options.sell_up_price), schedule.sold_up_mw)
        + ledger.value(inputs.values(options.sell_down_price), schedule.sold_down_mw)
        - ledger.value(inputs.values(options.buy_up_price), schedule.bought_up_mw)
        - ledger.value(inputs.values(options.buy_down_price), schedule.bought_down_mw)
    )


def _penalised(
    inputs: Inputs, options: RiskOptions, schedule: RiskSchedule, surplus: Floats, left: list[Leftover]
) -> Floats:
    """The MW that cost the value of lost load: unserved, unbacked, and beyond the reserve bought."""
    limit = np.inf if options.buy_limit_mw is None else options.buy_limit_mw
    penalised = sum((own.unserved for own in left), inputs.values(0))
    for price, bought, missed in (
        (options.buy_up_price, schedule.bought_up_mw, -surplus),
        (options.buy_down_price, schedule.bought_down_mw, surplus),
    ):
        is_free = ~inputs.values(price).any(axis=0)
        penalised = penalised + np.maximum(missed - np.where(is_free, limit, bought), 0)
    backing_up = inputs.values(0)
    for store in {own.fuel_store for own in left}:
        fuel_mw = (
            np.inf if store is None else schedule.dispatch.level_mwh[store] / inputs.case.delivery.step_h
        )
        backing_up = backing_up + np.minimum(
            sum(own.spare_up for own in left if own.fuel_store == store), fuel_mw
        )
    unbacked_down = schedule.sold_down_mw - sum(own.spare_down for own in left)
    return penalised + np.maximum(schedule.sold_up_mw - backing_up, 0) + np.maximum(unbacked_down, 0)
