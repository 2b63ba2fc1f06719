"""A new case from a few answers. Whatever only the operator can know is left empty, for the checks to ask."""

import tomllib
from collections.abc import Mapping
from importlib import resources
from typing import Any, Literal, TypeAlias

from vppdesk.case.edit.documents import value_at, with_value
from vppdesk.case.schema import FORMAT, Document
from vppdesk.core.day import DeliveryDay
from vppdesk.strategies.registry import STRATEGIES, StrategyName

Starter: TypeAlias = Literal["wind", "solar", "battery", "generator", "load"]

_TYPICAL_ERROR = {"price": 0.15, "wind": 0.15, "solar": 0.1, "demand": 0.03}
_PRICE_ERROR_EUR = 10
"""The part of a price's error that does not shrink with the price."""
_IMBALANCE_FEE_EUR = 1
"""The premiums on imbalance vanish at a price of zero. This does not."""


def new_case(
    name: str,
    strategy: StrategyName,
    day: DeliveryDay,
    market: Mapping[str, Any],
    assets: Mapping[Starter, Mapping[str, Any]],
) -> Document:
    """`assets` holds, for each kind wanted, the fields known so far."""
    series = ["price"] if "price" in STRATEGIES[strategy].traits.uses else []
    euro = _worth_a_euro(market.get("currency"))
    safe = {"imbalance_by_choice": False, "imbalance_fee_per_mwh": _IMBALANCE_FEE_EUR * euro}
    document: Document = {
        "format": FORMAT,
        "name": name,
        "strategy": strategy,
        "day": day.day.isoformat(),
        "timezone": day.timezone,
        "step_minutes": day.step_minutes,
        "market": {**market, **dict.fromkeys(series, "price"), **safe},
        "submission": {"limit_prices": True},
    }
    for kind, known in assets.items():
        table, row = _starter_row(kind, {key: value for key, value in known.items() if value is not None})
        document.setdefault(table, []).append(row)
        series += [row["forecast"]] if "forecast" in row else []
    document["series"] = {name: [] for name in series}
    absolute = {"price": {"absolute_sd": _PRICE_ERROR_EUR * euro}}
    errors = [
        {"series": name, "relative_sd": _TYPICAL_ERROR[name], **absolute.get(name, {})} for name in series
    ]
    document["uncertainty"] = {"keep": 5, "errors": errors}
    return with_strategy(document, strategy)


def with_strategy(document: Document, strategy: str) -> Document:
    """The other strategies' options are kept."""
    first = STRATEGIES[strategy].traits.first_options
    if first and value_at(document, ("strategies", strategy)) is None:
        document = with_value(document, ("strategies", strategy), dict(first))
    return with_value(document, ("strategy",), strategy)


def _starter_row(kind: Starter, known: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    if kind in ("wind", "solar"):
        name = "Wind farm" if kind == "wind" else "Solar park"
        return "renewables", {"name": name, "kind": kind, "forecast": kind, **known}
    if kind == "battery":
        row = {"name": "Battery", "charge_efficiency": 0.95, "discharge_efficiency": 0.95, **known}
        if "discharge_mw" in known:
            row.setdefault("charge_mw", known["discharge_mw"])
        if isinstance(capacity := known.get("capacity_mwh"), int | float):
            row.setdefault("initial_mwh", capacity / 2)
        return "batteries", row
    if kind == "generator":
        return "generators", {"name": "Generator", **known}
    return "loads", {"name": "Customers", "forecast": "demand", **known}


def _worth_a_euro(currency: object) -> float:
    listed = resources.files("vppdesk.resources").joinpath("currencies.toml").read_text(encoding="utf-8")
    return float(tomllib.loads(listed).get(str(currency).strip().upper(), 1))
