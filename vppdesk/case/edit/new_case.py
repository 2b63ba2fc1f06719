"""A new case from a few answers. Its forecasts are left empty, for the operator to bring in."""

import tomllib
from collections.abc import Iterator, Mapping
from importlib import resources
from typing import Any

from vppdesk.assets.spec import Starter
from vppdesk.case.edit.documents import value_at, with_value
from vppdesk.case.schema import ASSET_TABLES, FORMAT, Document
from vppdesk.case.uncertainty import Uncertainty
from vppdesk.core.day import DeliveryDay
from vppdesk.market.reserve.products import DIRECTIONS
from vppdesk.market.rulebook import named_rules, period_minutes
from vppdesk.market.rules import ReserveRules
from vppdesk.strategies.registry import STRATEGIES, StrategyName
from vppdesk.strategies.spec import Traits

_PRICE_ERROR = 0.15
_PRICE_ERROR_EUR = 10
"""The part of a price's error that does not shrink with the price."""
_RESERVE_PRICE_ERROR = {"distribution": "weibull", "relative_sd": 0.3}
_IMBALANCE_FEE_EUR = 1
"""The premiums on imbalance vanish at a price of zero. This does not."""


def starters() -> dict[str, tuple[str, Starter]]:
    """By title, each with its table."""
    return {each.title: (table, each) for table, kind in ASSET_TABLES.items() for each in kind.starters}


def new_case(
    name: str,
    strategy: StrategyName,
    day: DeliveryDay,
    market: Mapping[str, Any],
    plant: Mapping[str, Mapping[str, Any]],
    submission: Mapping[str, Any] | None = None,
    reserve: Mapping[str, str] | None = None,
) -> Document:
    """`plant` holds the answers for each of the `starters` that is wanted, by its title.

    `reserve` holds the rules of each reserve product to sell, by its name.
    """
    traits, euro = STRATEGIES[strategy].traits, worth_a_euro(market.get("currency"))
    own = {"imbalance_by_choice": False, "imbalance_fee_per_mwh": _IMBALANCE_FEE_EUR * euro}
    if (product := period_minutes(market.get("rules"), day.day) or 0) > day.step_minutes:
        own["bid_minutes"] = product
    document: Document = {
        "format": FORMAT,
        "name": name,
        "strategy": strategy,
        "day": day.day.isoformat(),
        "timezone": day.timezone,
        "step_minutes": day.step_minutes,
        "market": {**market, **own},
        "submission": {**(submission or {}), "limit_prices": True},
    }
    errors: list[dict[str, Any]] = []
    if "price" in traits.uses:
        document["market"]["price"] = "price"
        errors.append(
            {"series": "price", "relative_sd": _PRICE_ERROR, "absolute_sd": _PRICE_ERROR_EUR * euro}
        )
    for title, answers in plant.items():
        table, starter = starters()[title]
        document.setdefault(table, []).append(starter.row(answers, euro))
        errors += [{"series": series, "relative_sd": error} for series, error in starter.errors.items()]
    if products := list(_reserve_rows(document, reserve or {})):
        document["reserve_products"] = products
        errors += [{"series": row["price"], **_RESERVE_PRICE_ERROR} for row in products]
    document["series"] = {error["series"]: [] for error in errors}
    has_volumes = any(starters()[title][1].errors for title in plant)
    keep = _kept(traits, only_prices=not has_volumes)
    document["uncertainty"] = {"keep": keep, "errors": errors}
    return with_strategy(document, strategy)


def _reserve_rows(document: Document, reserve: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    """A row for each direction. Without an asset that provides reserve by default, all that can are named."""
    roles = {
        row["name"]: kind.provides_reserve
        for table, kind in ASSET_TABLES.items()
        for row in document.get(table, ())
    }
    able = [name for name, role in roles.items() if role != "never"]
    providers = {} if "by default" in roles.values() else {"providers": able}
    for product, rules in reserve.items():
        directions = named_rules(ReserveRules, rules).directions or DIRECTIONS
        for direction in directions:
            name = f"{product} {direction}" if len(directions) > 1 else product
            yield {
                "name": name,
                "direction": direction,
                "price": f"{name} price",
                "rules": rules,
                **providers,
            }


def with_strategy(document: Document, strategy: str) -> Document:
    """The other strategies' options are kept. A count of scenarios that only suits the old one is not."""
    old, keep = STRATEGIES.get(str(document.get("strategy"))), ("uncertainty", "keep")
    many = [_kept(old.traits, only_prices=it) for it in (True, False) if old and old.traits.wants_variety]
    if value_at(document, keep) in many and old is not STRATEGIES[strategy]:
        document = with_value(document, keep, _kept(STRATEGIES[strategy].traits, only_prices=True))
    first = STRATEGIES[strategy].traits.first_options
    if first and value_at(document, ("strategies", strategy)) is None:
        document = with_value(document, ("strategies", strategy), dict(first))
    return with_value(document, ("strategy",), strategy)


def _kept(traits: Traits, *, only_prices: bool) -> int:
    return min(traits.scenario_count(only_prices=only_prices), Uncertainty().samples)


def worth_a_euro(currency: object) -> float:
    listed = resources.files("vppdesk.resources").joinpath("currencies.toml").read_text(encoding="utf-8")
    return float(tomllib.loads(listed).get(str(currency).strip().upper(), 1))
