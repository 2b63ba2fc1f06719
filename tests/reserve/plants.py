"""Small cases with reserve products."""

from tests.cases import BATTERY, case, document

BIG = BATTERY | {"charge_mw": 10, "discharge_mw": 10, "capacity_mwh": 20, "initial_mwh": 10}
BIG |= {"charge_efficiency": 1, "discharge_efficiency": 1}
UNIT = {"name": "Unit", "max_mw": 4, "cost_per_mwh": 30, "must_run": True}
FCR = {"name": "FCR", "direction": "both", "price": 30, "rules": "german-fcr"}
UP = {"name": "Up", "direction": "up", "price": 30, "rules": "german-afrr"}
DOWN = {"name": "Down", "direction": "down", "price": 10, "rules": "german-afrr"}


def product(direction="up", price=10, **columns):
    return {"name": direction.capitalize(), "direction": direction, "price": price, **columns}


def battery_document(*products, battery=None, **keywords):
    return document(batteries=[BIG | (battery or {})], reserve_products=list(products), **keywords)


def with_battery(*products, battery=None, **keywords):
    return case(batteries=[BIG | (battery or {})], reserve_products=list(products), **keywords)


def with_unit(*products, unit=None, **keywords):
    rows = [row | {"providers": ["Unit"]} for row in products]
    return case(generators=[UNIT | (unit or {})], reserve_products=rows, **keywords)
