"""Price curve: the curve's order, the band in which each scenario clears, and its imbalance."""

from collections.abc import Mapping
from typing import final

import numpy as np

from vppdesk.audit.imbalance import check_imbalance
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger, premium_prices
from vppdesk.audit.plant import check_dispatch, margin, net_export
from vppdesk.audit.position import check_free_volumes, drift, interval_starts
from vppdesk.audit.strategies.rules import StrategyRules
from vppdesk.core.arrays import Floats, Ints
from vppdesk.strategies.price_curve.spec import PriceCurveOptions, PriceCurveSchedule


@final
class PriceCurveRules(StrategyRules[PriceCurveSchedule], of=PriceCurveOptions):
    def profit(self, check: Inspector, ledger: Ledger) -> Floats:
        schedule = self.schedule
        case, curve = check.case, schedule.curve_mw
        options, inputs = case.options(PriceCurveOptions), Inputs.of_scenarios(case, schedule)
        check_dispatch(check, inputs, schedule, schedule.dispatch)
        check_free_volumes(check, inputs, {f"The volume of band {n + 1}": mw for n, mw in enumerate(curve.T)})
        _check_order(check, schedule)

        periods = np.arange(len(curve))
        lowest, highest = _bands(inputs, schedule.breakpoints)
        check.within("curve-band", schedule.band, lowest, highest, "The band that clears", "bands", 0)
        at_forecast = curve[periods, np.concatenate(_bands(Inputs.of_forecast(case), schedule.breakpoints))]
        fault = "The position differs from the curve at the forecast price"
        check.forbid("curve-band", np.abs(at_forecast - schedule.position_mw).min(axis=0), fault)

        cleared = curve[periods, np.clip(schedule.band, lowest, highest)]
        surplus = net_export(case, schedule.dispatch) - cleared
        check_imbalance(check, inputs, schedule, surplus)
        return (
            ledger.value(inputs.values(case.market.price), cleared)
            + margin(ledger, inputs, schedule.dispatch)
            + ledger.imbalance(surplus, *premium_prices(inputs, options.up_premium, options.down_discount))
        )

    def shapes(self, count: int, periods: int) -> Mapping[str, tuple[int, ...]]:
        bands = (0, *np.shape(self.schedule.curve_mw))[-1]
        return {"band": (count, periods), "curve_mw": (periods, bands), "breakpoints": (periods, bands - 1)}


def _check_order(check: Inspector, schedule: PriceCurveSchedule) -> None:
    unit, breakpoints = f"{check.case.market.currency}/MWh", schedule.breakpoints
    fall = (-np.diff(schedule.curve_mw)).max(axis=1, initial=0)
    check.forbid("curve-order", fall, "As the price rises, the volume falls")
    check.forbid("curve-order", (-np.diff(breakpoints)).max(axis=1, initial=0), "A breakpoint falls", unit, 0)
    shift = drift(check.case, breakpoints.T).max(axis=0, initial=0)
    check.forbid("bid-interval", shift, "A breakpoint changes within a bid interval", unit, 0)


def _bands(inputs: Inputs, breakpoints: Floats) -> tuple[Ints, Ints]:
    """The lowest and the highest band that may clear. They differ where a mean rounds across a breakpoint."""
    price = inputs.values(inputs.case.market.price)
    starts, lengths = interval_starts(inputs.case)
    mean = np.repeat(np.add.reduceat(price, starts, axis=1) / lengths, lengths, axis=1)
    noise = 1e-9 * np.maximum(np.abs(mean), 1)
    lowest = mean - noise * (max(lengths) > 1)
    return (breakpoints <= lowest[..., None]).sum(axis=2), (breakpoints <= (mean + noise)[..., None]).sum(
        axis=2
    )
