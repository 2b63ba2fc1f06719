"""Full-size cases made from the examples, for benchmarks that need no file outside the project."""

from typing import Any

import numpy as np

from vppdesk.case import Document, read_document
from vppdesk.case.edit.other_day import move_case
from vppdesk.case.schema import ASSET_TABLES
from vppdesk.core.fields import columns
from vppdesk.examples import example

_PLANTS = {"biogas": 5, "solar-depot": 5, "reserve": 5, "blocks": 20}
"""Examples of real plants, reserve products and blocks, with the scenarios that each keeps."""


def with_scenarios(name: str, kept: int, seed: int = 1) -> Document:
    document = read_document(example(name).path)
    document["uncertainty"] |= {"keep": kept, "samples": max(1000, 2 * kept), "seed": seed}
    return document


def with_copies(name: str, kept: int, copies: int, seed: int = 1) -> Document:
    """Every asset several times over, each copy a little different, behind a connection with no limits."""
    document, rng = with_scenarios(name, kept, seed), np.random.default_rng(seed)
    document["market"] = {
        key: value for key, value in document["market"].items() if not key.endswith("limit_mw")
    }
    document.pop("network", None)
    document.pop("restrictions", None)
    names = {row["name"] for table in ASSET_TABLES for row in document.get(table, ())}

    def in_copy(value: Any, copy: int) -> Any:
        return f"{value} #{copy}" if copy and isinstance(value, str) and value in names else value

    for table, kind in ASSET_TABLES.items():
        cost = {"batteries": "wear_per_mwh", "loads": "flex_cost_per_mwh"}.get(table, "cost_per_mwh")
        rows = []
        for copy in range(copies):
            for row in document.get(table, ()):
                rows.append({key: in_copy(value, copy) for key, value in row.items() if key != "bus"})
                if cost in columns(kind) and not isinstance(row.get(cost), str):
                    rows[-1][cost] = (row.get(cost, 0) + 1) * rng.uniform(0.8, 1.2)
        document[table] = rows
    for product in document.get("reserve_products", ()):
        if providers := product.get("providers"):
            product["providers"] = [in_copy(name, copy) for copy in range(copies) for name in providers]
    return document


def without_imbalance(document: Document) -> Document:
    del document["strategies"]["balancing"]["imbalance_premium"]
    return document


def risk_averse(kept: int, seed: int, ramp_share: float = 1.0) -> Document:
    """The seed also chooses the risk weight."""
    document = with_scenarios("risk", kept, seed)
    document["strategies"]["risk"]["risk_weight"] = (0, 2, 5)[seed % 3]
    for unit in document["generators"]:
        unit["ramp_mw_per_h"] *= ramp_share
    return document


def families(seed: int) -> dict[str, Document]:
    """One of each kind of case that is slow to solve."""
    return {
        "family: risk, 1,002 scenarios": risk_averse(334, seed),
        "family: risk, ramps that bind": risk_averse(58, seed, ramp_share=0.25),
        "family: price-curve, 200 assets": move_case(
            with_copies("price-curve", 30, 50, seed), step_minutes=15
        ),
        "family: balancing, 10 scenarios": with_scenarios("balancing", 10, seed),
    }


def stand_ins() -> dict[str, Document]:
    """The papers' sizes."""
    cases = {
        name: read_document(example(name).path)
        for name in ("robust", "price-maker", "spot", "spot-real-time")
    }
    cases["balancing"] = with_scenarios("balancing", 10)
    cases["price-curve"] = with_scenarios("price-curve", 120)
    cases["risk-35"] = with_scenarios("risk", 12)
    cases["risk-1001"] = with_scenarios("risk", 334)
    return cases


def tenfold() -> dict[str, tuple[Document, Document]]:
    """Pairs of a case and one ten times its size."""
    return {
        "balancing, 10 and 100 scenarios": (
            with_scenarios("balancing", 10),
            with_scenarios("balancing", 100),
        ),
        "balancing, 10 and 100 scenarios, no imbalance": (
            without_imbalance(with_scenarios("balancing", 10)),
            without_imbalance(with_scenarios("balancing", 100)),
        ),
        "risk, 36 and 360 scenarios": (with_scenarios("risk", 12), with_scenarios("risk", 120)),
        "price-curve, 30 and 300 scenarios": (
            with_scenarios("price-curve", 30),
            with_scenarios("price-curve", 300),
        ),
        **{
            f"{name}, 1 and 10 plants": (with_copies(name, kept, 1), with_copies(name, kept, 10))
            for name, kept in _PLANTS.items()
        },
        **{
            f"{name}, {kept} and {10 * kept} scenarios": (
                with_scenarios(name, kept),
                with_scenarios(name, 10 * kept),
            )
            for name, kept in _PLANTS.items()
        },
        "balancing, 20 and 200 assets": (with_copies("balancing", 4, 5), with_copies("balancing", 4, 50)),
        "risk, 23 and 230 assets": (with_copies("risk", 4, 1), with_copies("risk", 4, 10)),
        "price-curve, 20 and 200 assets": (
            with_copies("price-curve", 10, 5),
            with_copies("price-curve", 10, 50),
        ),
        "balancing, 20 and 200 assets, 10 scenarios and no imbalance": (
            without_imbalance(with_copies("balancing", 10, 5)),
            without_imbalance(with_copies("balancing", 10, 50)),
        ),
        "price-curve, 20 and 200 assets, 30 scenarios of quarter-hours": (
            move_case(with_copies("price-curve", 30, 5), step_minutes=15),
            move_case(with_copies("price-curve", 30, 50), step_minutes=15),
        ),
    }
