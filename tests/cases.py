"""Cases for tests: small ones built here, and the reference cases beside the project."""

from pathlib import Path

import pytest

from vppdesk.case import parse_case

REFERENCE = Path(__file__).resolve().parent / "reference"
SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference files are absent")

BATTERY = {
    "name": "Battery",
    "charge_mw": 1,
    "discharge_mw": 1,
    "capacity_mwh": 2,
    "initial_mwh": 1,
    "charge_efficiency": 0.9,
    "discharge_efficiency": 0.9,
}


def document(strategy="balancing", options=None, *, price=50, market=None, **tables):
    """An hourly summer day in Berlin. A list as the price becomes the series "price"."""
    series = dict(tables.pop("series", {}))
    if isinstance(price, list):
        series["price"], price = price, "price"
    if options is None:
        options = {"activation_probability": 0} if strategy == "balancing" else {}
    return {
        "format": 1,
        "name": "Test",
        "strategy": strategy,
        "day": "2026-06-15",
        "timezone": "Europe/Berlin",
        "step_minutes": 60,
        "market": {"currency": "EUR", "price": price, **(market or {})},
        "series": series,
        "strategies": {strategy: options},
        **tables,
    }


def case(*arguments, **keywords):
    return parse_case(document(*arguments, **keywords))
