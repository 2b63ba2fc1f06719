"""The cost of holding reserve is the profit given up for it: the optimum without, less the optimum with."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from vppdesk.case import Case
from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve
from vppdesk.schedule.result import Settings
from vppdesk.solver.backend.worker import Stopped
from vppdesk.strategies.registry import STRATEGIES
from vppdesk.studies.batch import on_one_core, open_batch
from vppdesk.studies.contracts.offers import Offer, plan_offers, product_offers, rated_mw
from vppdesk.studies.contracts.outcome import ContractPrices, Priced
from vppdesk.studies.contracts.terms import ReserveTerms, terms_of
from vppdesk.studies.no_schedule import NoSchedule, schedule_of

_SIZE_TOLERANCE = 0.005
_MOST_HALVINGS = 14
_ANY_SCHEDULE = 0.999
"""A gap that the first schedule found is likely to meet."""


@dataclass(frozen=True)
class _Optimum:
    objective: float
    bound: float
    risk_weight: float


def price_contracts(
    case: Case,
    settings: Settings = Settings(),
    *,
    product_mw: float | None = None,
    product_minutes: int | None = None,
    margin: float = 0.1,
    executor: Executor | None = None,
    monitor: Monitor = Monitor(),
) -> ContractPrices:
    """For each plan, the most MW that can be held and the break-even price. For each product, a price to ask.

    The price to ask is the break-even price plus the share `margin`.
    """
    holders = [
        name
        for name, options in STRATEGIES.items()
        if "contract_plans" in options.traits.uses or ReserveTerms.of(options).directions
    ]
    if case.strategy not in holders:
        raise InputError(
            f"The {case.strategy} strategy holds no reserve. Choose one of: {', '.join(holders)}."
        )
    for name, value in (("product's size", product_mw), ("product's length", product_minutes)):
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"The {name} must be above 0, not {value:g}.")
    if not 0 <= margin < math.inf:
        raise InputError(f"The margin must be a share of at least 0, such as 0.1, not {margin:g}.")
    plans, products = plan_offers(case), product_offers(case, product_mw, product_minutes)
    if not plans + products:
        raise InputError("There is nothing to price. Add a plan on the Contracts page.")
    settings = replace(on_one_core(settings), explain=False)
    # Offers that start from the same signed reserve share the solve without them.
    bases = {offer.signed_mw.any(): offer for offer in plans + products}
    tasks: dict[tuple[str, Any], Callable[[], Any]] = {
        **{("without", key): partial(_optimum, case, offer, 0.0, settings) for key, offer in bases.items()},
        **{("most", offer): partial(_most_mw, case, offer, settings) for offer in plans},
        **{("with", offer): partial(_optimum, case, offer, 1.0, settings) for offer in plans + products},
    }
    with open_batch(executor, monitor) as batch:
        found = dict(batch.run("Solves done", tasks))
    if not found:
        raise Stopped("Stopped before anything was priced.")
    if isinstance(failure := found.get(("without", False)), NoSchedule):
        raise failure

    def priced(offer: Offer) -> Priced:
        mw_h = float(offer.mw.sum()) * case.delivery.step_h
        row = Priced(
            offer.name, float(offer.mw.max()), mw_h, offer.price_per_mw_h, found.get(("most", offer))
        )
        return _with_cost(
            row, found.get(("without", offer.signed_mw.any())), found.get(("with", offer)), case
        )

    return ContractPrices(
        case, tuple(map(priced, plans)), tuple(map(priced, products)), margin, len(found) == len(tasks)
    )


def _with_cost(
    row: Priced, without: _Optimum | NoSchedule | None, held: _Optimum | NoSchedule | None, case: Case
) -> Priced:
    if not (isinstance(without, _Optimum) and isinstance(held, _Optimum)):
        failure = next((outcome for outcome in (without, held) if isinstance(outcome, NoSchedule)), None)
        return replace(row, status=failure.status if failure else "stopped")
    # The objective counts a sure payment once in the expectation, and again in the CVaR.
    weight = 1 + held.risk_weight
    costs = (
        without.objective - held.objective,
        without.objective - held.bound,
        without.bound - held.objective,
    )
    least = terms_of(case).least_cost
    price, low, high = (max(cost, least) / weight / row.mw_h for cost in costs)
    return replace(row, status="priced", break_even=price, low=low, high=high)


def _optimum(case: Case, offer: Offer, share: float, settings: Settings) -> _Optimum | NoSchedule:
    holding, fixed = offer.holding(case, share)
    result = solve(holding, replace(settings, explain=share == 0), fixed=fixed)
    try:
        schedule = schedule_of(result)
    except NoSchedule as failure:
        return failure
    bound = math.inf if result.bound is None else max(result.bound, schedule.objective)
    return _Optimum(schedule.objective, bound, schedule.risk_weight)


def _most_mw(case: Case, offer: Offer, settings: Settings) -> float:
    """The highest peak to which the plan can be scaled, by bisection. A schedule was found for it."""
    case, peak = terms_of(case).quickest_to_size(), float(offer.mw.max())
    held, too_much, tried = 0.0, max(2 * rated_mw(case), peak), peak
    for _ in range(_MOST_HALVINGS):
        holding, fixed = offer.holding(case, tried / peak)
        can_hold = solve(holding, replace(settings, gap=_ANY_SCHEDULE), fixed=fixed).is_sound
        held, too_much = (tried, too_much) if can_hold else (held, tried)
        if too_much - held <= _SIZE_TOLERANCE * too_much:
            break
        tried = float(f"{min((held + too_much) / 2, 2 * held or math.inf):.4g}")
    return held
