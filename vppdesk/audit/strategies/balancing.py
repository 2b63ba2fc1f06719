"""Balancing: the plan, the activated day, and the offers between them."""

from collections.abc import Mapping
from typing import ClassVar, final

import numpy as np

from vppdesk.audit.imbalance import check_imbalance
from vppdesk.audit.inputs import Inputs, contract
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger, premium_prices
from vppdesk.audit.plant import check_dispatch, commitment_cost, margin, net_export, powers
from vppdesk.audit.position import check_free_volumes
from vppdesk.audit.strategies.rules import KeptFree, StrategyRules
from vppdesk.core.arrays import Floats
from vppdesk.strategies.balancing.spec import BalancingOptions, BalancingSchedule


@final
class BalancingRules(StrategyRules[BalancingSchedule], of=BalancingOptions):
    dispatches: ClassVar[Mapping[str, str]] = {"dispatch": "the plan", "activated": "the activated day"}

    def profit(self, check: Inspector, ledger: Ledger) -> Floats:
        case, schedule = self.case, self.schedule
        options, inputs = case.options(BalancingOptions), Inputs.of_scenarios(case, schedule)
        plan, activated = schedule.dispatch, schedule.activated
        check_dispatch(check.looking_at("the plan"), inputs, schedule, plan)
        check_dispatch(
            check.looking_at("the activated day"), inputs, schedule, activated, options.end_relaxation
        )
        check_free_volumes(check, inputs, {"The position": schedule.position_mw})
        contract_mw, payment = contract(case, options.plan)
        up, down = _check_offers(check, schedule, contract_mw)

        either_way = payment + ledger.value(inputs.values(case.market.price), schedule.position_mw)
        surplus = net_export(case, plan) - schedule.position_mw
        if (premium := options.imbalance_premium) is None:
            check.equal("power-balance", surplus, 0, "The plan's net export misses the position")
        else:
            check_imbalance(check, inputs, schedule, surplus)
            either_way += ledger.imbalance(surplus, *premium_prices(inputs, premium, premium))
        up_price, down_price = premium_prices(inputs, options.up_premium, options.down_discount)
        offers = ledger.value(up_price, up) - ledger.value(down_price, down)
        if_not_called = either_way + margin(ledger, inputs, plan)
        if_called = either_way + margin(ledger, inputs, activated) + offers

        commitment = commitment_cost(case, schedule)
        ledger.confirm(schedule.day_ahead_profit, if_not_called - commitment, "The day-ahead profit")
        ledger.confirm(schedule.activated_profit, if_called - commitment, "The profit if activated")
        return if_not_called + options.activation_probability * (if_called - if_not_called)

    def kept_free(self) -> KeptFree:
        promised = contract(self.case, self.case.options(BalancingOptions).plan)[0]
        return KeptFree(most=np.where(promised > 0, self.schedule.position_mw, np.inf))

    def shapes(self, count: int, periods: int) -> Mapping[str, tuple[int, ...]]:
        return {
            "day_ahead_profit": (count,),
            "activated_profit": (count,),
            "up_mw": (count, periods),
            "down_mw": (count, periods),
        }


def _check_offers(
    check: Inspector, schedule: BalancingSchedule, contract_mw: Floats
) -> tuple[Floats, Floats]:
    """Gives the upward and the downward offer that the two dispatches really make."""
    planned, activated = powers(check.case, schedule.dispatch), powers(check.case, schedule.activated)
    moves = np.array([activated[name] - planned[name] for name in planned])
    up, down = np.maximum(moves, 0).sum(axis=0), np.maximum(-moves, 0).sum(axis=0)
    check.forbid("offer-direction", np.minimum(up, down), "On activation, assets move against each other")
    check.equal("offer-volume", schedule.up_mw, up, "The upward offer differs from the assets' moves")
    check.equal("offer-volume", schedule.down_mw, down, "The downward offer differs from the assets' moves")
    check.equal("contract", schedule.contract_mw, contract_mw, "The reported contract differs from the plan")
    short = (contract_mw - (up - down)) * (contract_mw > 0)
    check.forbid("contract", short, "The upward offer falls short of the contract")
    return up, down
