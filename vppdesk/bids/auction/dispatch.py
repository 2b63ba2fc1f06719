"""After the auction: the cleared volumes are fixed, and the plant is dispatched on the newest forecasts.

The day has to be run whatever was sold. So where the strategy's own terms cannot be met any more, they are
eased one at a time, and a note says which.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vppdesk.audit.inputs import Inputs, forecast_limits
from vppdesk.audit.plant import reach
from vppdesk.bids.auction.set_points import Redispatch
from vppdesk.bids.lots import NOISE_MW
from vppdesk.bids.validation.delivery import stale_inputs
from vppdesk.case import Case, Document, parse_case
from vppdesk.case.edit.documents import dict_at
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve
from vppdesk.market.contracts import contracted_mw
from vppdesk.market.spec import Cleared
from vppdesk.schedule.fixed import Either, Fixed, Volume
from vppdesk.schedule.result import Result, Settings
from vppdesk.strategies.risk.spec import RiskOptions
from vppdesk.strategies.robust.spec import RobustOptions
from vppdesk.strategies.spot.spec import SpotOptions

_PRICE_SERIES = "cleared price"
_ASSUMED_PREMIUM = 1.0
_CHOSEN_ANEW = "The auction result gives no reserve, so the reserve is chosen anew."
_PREMIUM_NOTE = (
    "The cleared position cannot be delivered exactly, and the case gives no imbalance premium. "
    f"One of {_ASSUMED_PREMIUM:.0%} is assumed."
)


@dataclass(frozen=True)
class _Attempt:
    case: Case
    fixed: Fixed
    notes: tuple[str, ...] = ()


def dispatch_cleared(
    case: Case, settings: Settings = Settings(), *, monitor: Monitor = Monitor()
) -> Redispatch:
    """Set-points and offers for a case with `cleared`. The newest forecasts are its series, then `cleared`'s.

    If even the eased terms cannot be met, the `result` has no schedule and gives the causes.
    """
    if case.cleared is None:
        raise InputError(
            "The case has no auction result [cleared]. Give the cleared prices and volumes first."
        )
    monitor, attempts = replace(monitor, on_partial=None), list(_attempts(case, case.cleared))
    for attempt in attempts:
        explained = replace(settings, explain=settings.explain and attempt is attempts[-1])
        result = solve(attempt.case, explained, fixed=attempt.fixed, monitor=monitor)
        if result.status != "infeasible":
            break
    notes = [*attempt.notes, *(result.audit.warnings if result.audit else ()), *stale_inputs(case)]
    offers = result if case.strategy == "balancing" else None
    if result.is_sound and not offers:
        if _spare_power_is_promised(result):
            notes.append("There are no balancing offers, as the plant's spare power is held as reserve.")
        else:
            offers = _offers_around(result, case, case.cleared, settings, monitor)
    return Redispatch(case=case, result=result, offers=offers, notes=tuple(notes))


def _attempts(case: Case, cleared: Cleared) -> Iterator[_Attempt]:
    if case.strategy == "spot":
        yield _Attempt(case, Fixed())
        return
    day = _known_day(case, cleared)
    options = dict_at(day, ("strategies", case.strategy))
    if case.strategy == "robust":
        yield from _robust_attempts(case, cleared, day, options)
    elif case.strategy == "risk":
        yield from _risk_attempts(case, cleared, day, options)
    elif case.strategy == "price-curve":
        yield _on_position(_as(day, "price-curve", options), cleared)
    else:
        # Once the price is known, a price-maker is a plant with a position to deliver and no contract.
        options = options if case.strategy == "balancing" else {"activation_probability": 0}
        yield _on_position(_as(day, "balancing", options), cleared)
        notes: tuple[str, ...] = ()
        if options.get("imbalance_premium") is None:
            options, notes = options | {"imbalance_premium": _ASSUMED_PREMIUM}, (_PREMIUM_NOTE,)
            yield _on_position(_as(day, "balancing", options), cleared, *notes)
        if options.get("plan"):
            lost = "The contract's reserve cannot be held any more, and is left out. Tell its buyer."
            yield _on_position(_as(day, "balancing", options | {"plan": None}), cleared, *notes, lost)


def _robust_attempts(
    case: Case, cleared: Cleared, day: Document, options: dict[str, Any]
) -> Iterator[_Attempt]:
    options = options | {"renewable_error": 0, "demand_error": 0, "budget_h": None}
    trade = "The robust strategy trades freely at its own prices, so a deviation is what is left to trade."
    if case.options(RobustOptions).plan:
        yield _Attempt(_as(day, "robust", options), Fixed(), (trade,))
    elif cleared.reserve_up_mw is not None:
        sold: dict[Volume, Floats] = {"reserve_mw": np.array(cleared.reserve_up_mw)}
        yield _Attempt(_as(day, "robust", options), Fixed(volumes=sold), (trade,))
    else:
        yield _Attempt(_as(day, "robust", options), Fixed(), (trade, _CHOSEN_ANEW))
        return
    sold_mw = contracted_mw(case, options["plan"]) if options.get("plan") else np.array(cleared.reserve_up_mw)
    eased = _as(day, "robust", options | {"plan": None, "min_on_h": 0, "min_off_h": 0, "min_reserve_mw": 0})
    part = Fixed(volumes={"reserve_mw": Either(np.zeros_like(sold_mw), sold_mw)})
    lost = "Only part of the reserve that was sold can still be held. Tell its buyer."
    yield _Attempt(eased, part, (trade, lost))


def _risk_attempts(
    case: Case, cleared: Cleared, day: Document, options: dict[str, Any]
) -> Iterator[_Attempt]:
    terms = case.options(RiskOptions)
    offered: dict[Volume, tuple[float | str | None, tuple[float, ...] | None]] = {
        "sold_up_mw": (terms.sell_up_price, cleared.reserve_up_mw),
        "sold_down_mw": (terms.sell_down_price, cleared.reserve_down_mw),
    }
    sold = {name: mw for name, (price, mw) in offered.items() if price is not None}
    volumes: dict[Volume, Floats] = {name: np.array(mw) for name, mw in sold.items() if mw is not None}
    fixed = Fixed(volumes={"position_mw": np.array(cleared.position_mw), **volumes})
    notes = (_CHOSEN_ANEW,) if len(volumes) < len(sold) else ()
    yield _Attempt(_as(day, "risk", options), fixed, notes)
    if newer := {name: values for name, values in cleared.series.items() if name != case.market.price}:
        # The plan has to match the position, which it may do only on the forecast that was bid on.
        earlier = {name: list(case.series[name]) for name in newer}
        scenario = {"probability": 1, "series": newer}
        planned = {**day, "series": day["series"] | earlier, "scenarios": [scenario]}
        yield _Attempt(_as(planned, "risk", options), fixed, notes)
    premiums = {"up_premium": terms.up_premium, "down_discount": terms.down_discount}
    lost = "No plan meets the cleared position and the reserve sold. This dispatch holds no reserve."
    yield _on_position(_as(day, "price-curve", premiums), cleared, lost)


def _known_day(case: Case, cleared: Cleared) -> Document:
    """The case with one future, the cleared price and the newest forecasts, and no bid intervals."""
    day = case.to_document()
    for key in (
        "cleared",
        "scenarios",
        "uncertainty",
        "rival_curves",
        "series_days",
        "table_days",
        "sources",
    ):
        day.pop(key, None)
    price = case.market.price if isinstance(case.market.price, str) else _PRICE_SERIES
    day["series"] = {**case.series, **cleared.series, price: cleared.price}
    kept = case.market.model_dump(include={"currency", "import_limit_mw", "export_limit_mw"})
    return {**day, "market": {**kept, "price": price}}


def _as(day: Document, strategy: str, options: dict[str, Any]) -> Case:
    return parse_case({**day, "strategy": strategy, "strategies": {strategy: options}})


def _on_position(case: Case, cleared: Cleared, *notes: str) -> _Attempt:
    """No model takes a position beyond what the assets could give. That part is imbalance in any dispatch."""
    (take_mw, give_mw), (lowest, highest) = reach(Inputs.of_forecast(case)), forecast_limits(case)
    sold_mw = np.array(cleared.position_mw)
    position_mw = sold_mw.clip(np.maximum(-take_mw, lowest), np.minimum(give_mw, highest))
    if (beyond := np.abs(sold_mw - position_mw) > 10 * NOISE_MW).any():
        notes += (
            f"In {case.delivery.spans(beyond)} the cleared position is beyond all that the plant could do. "
            "The profit leaves out the imbalance premium on that part.",
        )
    if case.strategy == "balancing":
        return _Attempt(case, Fixed(volumes={"position_mw": position_mw}), notes)
    flat = Fixed(volumes={"curve_mw": position_mw[:, None]}, breakpoints=np.empty((len(position_mw), 0)))
    return _Attempt(case, flat, notes)


def _spare_power_is_promised(result: Result) -> bool:
    case = result.case
    if case.strategy == "spot":
        return bool(case.options(SpotOptions).backup_mw)
    sold = (getattr(result.schedule, name, 0.0) for name in ("reserve_mw", "sold_up_mw", "sold_down_mw"))
    return any(np.max(mw) > 10 * NOISE_MW for mw in sold)


def _offers_around(
    result: Result, case: Case, cleared: Cleared, settings: Settings, monitor: Monitor
) -> Result | None:
    """The most that the plant would earn by leaving its set-points if called, with the same commitment."""
    assert result.schedule
    day = _known_day(case, cleared)
    given = dict_at(day, ("strategies", "balancing"))
    premiums: dict[str, Any] = {key: given[key] for key in ("up_premium", "down_discount") if key in given}
    called = _as(day, "balancing", {"activation_probability": 1, **premiums})
    net_mw = result.schedule.dispatch.net_export_mw[0]
    fixed = Fixed(volumes={"position_mw": net_mw}, running=result.schedule.running)
    offers = solve(called, replace(settings, explain=False), fixed=fixed, monitor=monitor)
    return offers if offers.is_sound else None
