"""Blocks: each outcome can be delivered, and the orders clear as the schedule says."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, final

import numpy as np

from vppdesk.audit.imbalance import check_imbalance
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger, premium_prices
from vppdesk.audit.plant import check_dispatch, commitment_cost, margin, net_export
from vppdesk.audit.position import check_constant, check_free_volumes
from vppdesk.audit.procedure import audited
from vppdesk.audit.strategies.rules import StrategyRules
from vppdesk.core.arrays import Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.market.rulebook import market_rules
from vppdesk.market.rules import MarketRules
from vppdesk.schedule import Dispatch, Schedule
from vppdesk.schedule.block import Block
from vppdesk.strategies.blocks.spec import BlocksOptions, BlocksSchedule

_PRODUCT_PRICE = ("reserve_products", "price")


def _flows(dispatch: Dispatch) -> Iterator[tuple[tuple[str, str], Floats]]:
    for flow in fields(Dispatch):
        yield from (((flow.name, name), values) for name, values in getattr(dispatch, flow.name).items())


class _OutcomeRules(StrategyRules[Schedule]):
    def profit(self, check: Inspector, ledger: Ledger) -> Floats:
        case, schedule = self.case, self.schedule
        options, inputs = case.options(BlocksOptions), Inputs.of_scenarios(case, schedule)
        check_dispatch(check, inputs, schedule, schedule.dispatch)
        check_free_volumes(check, inputs, {"The position": schedule.position_mw})
        surplus = net_export(case, schedule.dispatch) - schedule.position_mw
        check_imbalance(check, inputs, schedule, surplus)
        return (
            ledger.value(inputs.values(case.market.price), schedule.position_mw)
            + margin(ledger, inputs, schedule.dispatch)
            + ledger.imbalance(surplus, *premium_prices(inputs, options.up_premium, options.down_discount))
        )


@final
class BlocksRules(StrategyRules[BlocksSchedule], of=BlocksOptions):
    def shapes(self, count: int, periods: int) -> Mapping[str, tuple[int, ...]]:
        return {"accepted": (count,)}

    def profit(self, check: Inspector, ledger: Ledger) -> Floats:
        case, schedule, accepted = self.case, self.schedule, self.schedule.accepted
        price = Inputs.of_scenarios(case, schedule).values(case.market.price)
        if not set(accepted.tolist()) <= {0, *self._families} <= set(range(len(schedule.outcomes))):
            check.breach("shape", "A profile that is offered or accepted has no dispatch or no blocks.")
            return schedule.profit
        profit, own, is_one_day = np.zeros(len(accepted)), {}, self._is_one_day_at_many_prices()
        due_mw = {key: values.copy() for key, values in _flows(schedule.dispatch)}
        for profile in (0, *self._families):
            outcome, days = schedule.outcomes[profile], schedule.scenarios
            label = f"profile {profile}" if profile else "the base" * bool(schedule.blocks)
            stands_for_all = is_one_day and outcome.scenarios.count == 1
            outcome = self._on(days.take(np.array([days.likeliest])) if stands_for_all else days, outcome)
            found = audited(_OutcomeRules(case, outcome), Inspector(case, check.size_mw, label))
            check.breaches.extend(found.breaches)
            check.warnings.extend(found.warnings if profile == 0 else ())
            if found.profit is None:
                return schedule.profit
            if stands_for_all:  # An imbalance would cost something else at each price.
                metered_mw = net_export(case, outcome.dispatch)
                check.equal("block-outcome", metered_mw, outcome.position_mw, f"Net export misses {label}")
            earned = np.broadcast_to(found.profit - outcome.profit_by_source["day_ahead"], profit.shape)
            own[profile], chosen = days.probability @ earned, accepted == profile
            profit[chosen] = earned[chosen] + case.delivery.step_h * price[chosen] @ outcome.position_mw
            for name, mw in schedule.product_mw.items():
                check.equal("block-outcome", outcome.product_mw[name], mw, f"{name} differs under {label}")
            for key, values in _flows(outcome.dispatch):
                due_mw[key][chosen] = np.broadcast_to(values, due_mw[key].shape)[chosen]
        for key, values in _flows(schedule.dispatch):
            check.equal(
                "block-outcome", values, due_mw[key], f"{key[1]} leaves the accepted outcome's dispatch"
            )
        check.equal(
            "block-outcome", schedule.position_mw, schedule.outcomes[0].position_mw, "The base differs"
        )
        for profile, family in self._families.items():
            self._check_family(
                check.looking_at(f"profile {profile}"), ledger, family, float(own[0] - own[profile])
            )
        self._check_clearing(check, ledger, price)
        return profit + commitment_cost(case, schedule)

    @cached_property
    def _market(self) -> MarketRules:
        return market_rules(self.case)

    @cached_property
    def _families(self) -> dict[int, list[Block]]:
        families: dict[int, list[Block]] = {}
        for block in self.schedule.blocks:
            families.setdefault(block.profile, []).append(block)
        return families

    def _is_one_day_at_many_prices(self) -> bool:
        """Whether no rule and no margin of the plant can tell the scenarios apart."""
        case, days = self.case, self.schedule.scenarios
        felt = {
            value
            for place, _, value in case.profiles()
            if isinstance(value, str) and place != ("market", "price") and place[::2] != _PRODUCT_PRICE
        }
        if any(getattr(asset, "subsidy_stops_below", None) is not None for asset in case.portfolio.values()):
            felt.add(str(case.market.price))
        return days.count > 1 and not any(
            np.ptp(days.series[name], axis=0).any() for name in felt & {*days.series}
        )

    def _on(self, days: Scenarios, outcome: Schedule) -> Schedule:
        """One that was made for a typical day has to hold in the real scenarios."""

        def spread(part: Any) -> Any:
            if isinstance(part, Mapping):
                return {key: spread(value) for key, value in part.items()}
            return np.broadcast_to(part, (days.count, *part.shape[1:])) if len(part) == 1 else part

        flows = {flow.name: spread(getattr(outcome.dispatch, flow.name)) for flow in fields(Dispatch)}
        worth = {
            "day_ahead": self.case.delivery.step_h * days.values(self.case.market.price) @ outcome.position_mw
        }
        profit = spread(outcome.profit_by_source) | worth
        return replace(outcome, scenarios=days, dispatch=Dispatch(**flows), profit_by_source=profit)

    def _check_family(self, check: Inspector, ledger: Ledger, family: list[Block], cost: float) -> None:
        schedule, (first, *children) = self.schedule, family
        for block in family:
            check_constant(check, block.mw, f"The block '{block.name}'")
            if block.mw.min() < 0 < block.mw.max():
                check.breach("block-order", f"The block '{block.name}' both buys and sells.")
        if first.parent or [child.parent for child in children] not in ([], [first.name]):
            check.breach("block-order", f"'{first.name}' is not a lone block or a parent with one child.")
        if len(self._families) > 1 and any(
            not it.group or it.group != schedule.blocks[0].group for it in family
        ):
            check.breach(
                "block-order", f"'{first.name}' is outside the exclusive group, so two could be accepted."
            )
        rules, traded = self._market, sum(block.mw for block in family)
        position_mw = schedule.outcomes[first.profile].position_mw
        apart = np.abs(schedule.base_bid_mw + traded - position_mw)
        lot_mw = max(rules.lot_mw or 0.0, rules.smallest_step_mw or 0.0)
        check.forbid("block-outcome", apart - lot_mw, "The blocks miss the profile's position by a lot and")
        expected = schedule.scenarios.probability @ schedule.scenarios.values(self.case.market.price)
        cost += ledger.value(expected, traded - position_mw + schedule.position_mw)[0]
        # Half a tick of each block is the most that rounding may give away.
        asked = sum(ledger.value(it.price + np.sign(it.mw) * rules.price_tick / 2, it.mw)[0] for it in family)
        if not asked >= cost - ledger.tolerance(cost):
            currency = self.case.market.currency
            message = (
                f"Profile {first.profile} costs {cost:,.2f} {currency}, but its limits ask only {asked:,.2f}."
            )
            check.breach("block-limit", message)

    def _check_clearing(self, check: Inspector, ledger: Ledger, price: Floats) -> None:
        surplus, noise = np.zeros((len(self.schedule.outcomes), len(price))), ledger.tolerance(0)
        for profile, family in self._families.items():
            parent, *children = (ledger.value(price - block.price, block.mw) for block in family)
            surplus[profile] = parent + sum(child.clip(0) for child in children)
            if any(((parent > noise) & (child < -noise)).any() for child in children):
                check.breach("block-order", f"'{family[0].name}' could be accepted without its child.")
        lost = surplus.max(axis=0) - surplus[self.schedule.accepted, np.arange(len(price))]
        if not lost.max() <= noise:
            worst = int(lost.argmax())
            best = f"profile {n}" if (n := surplus[:, worst].argmax()) else "no profile"
            check.breach(
                "block-clearing", f"In scenario {worst + 1} the auction would accept {best} instead."
            )
