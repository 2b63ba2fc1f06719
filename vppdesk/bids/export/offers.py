"""Balancing offers. They are made nearer the time, so they are rounded down and bind no day-ahead bid."""

import numpy as np

from vppdesk.bids.bids import offer_rules, reserve_products
from vppdesk.bids.export.tables import product_codes, time_columns
from vppdesk.bids.lots import down_to, nearest, toward_zero
from vppdesk.bids.products import least_over, mean_over
from vppdesk.case import Case
from vppdesk.core.io.sheets import MONEY, Sheet, SheetColumn
from vppdesk.market.rulebook import reserve_rules
from vppdesk.market.rules import ReserveRules
from vppdesk.scenarios import Scenarios
from vppdesk.scenarios.scenarios import forecast_alone
from vppdesk.schedule import Schedule
from vppdesk.strategies.trader import BalancingOffers, trader_of

_WATT_MW = 1e-6


def offer_sheets(case: Case, schedule: Schedule) -> list[Sheet]:
    """By period, and again by product if the case names a reserve product. None if it makes no offers."""
    if (offers := trader_of(case).balancing_offers(schedule)) is None:
        return []
    rules, count = reserve_rules(case), schedule.scenarios.count
    status = (
        f"Indicative: those of the likeliest of {count} scenarios, with the least and the most of any."
        if count > 1
        else "Indicative: they rest on one forecast."
    )
    facts = [("Delivery day", case.day), ("Offers", status), ("Sign", "Both directions are positive.")]
    sheets = [Sheet("Offers", _columns(case, schedule.scenarios, offers, None), "Balancing offers", facts, 2)]
    if rules:
        columns = _columns(case, schedule.scenarios, offers, rules)
        facts = [*facts, ("Products", "Each has what can be given throughout, rounded down.")]
        if not any(np.any(column.values) for column in columns if " offer " in column.heading):
            facts.append(("Too small", f"No offer fills a whole product of {rules.title}."))
        sheets.append(Sheet("Offers by product", columns, f"Offers for {rules.title}", facts, 2))
    return sheets


def _columns(
    case: Case, scenarios: Scenarios, offers: BalancingOffers, product: ReserveRules | None
) -> list[SheetColumn]:
    rules = offer_rules(case)
    stretches, tick = reserve_products(case, product), rules.price_tick if rules else 0.01
    day = scenarios if scenarios.count == 1 else forecast_alone(case)
    price, columns = day.values(case.market.price)[0], time_columns(stretches)
    if offers.promised_mw.any():
        columns.append(SheetColumn("Contract (MW)", least_over(offers.promised_mw, stretches)))
    for direction, offered_mw, promised_mw, premium in (
        ("up", offers.up_mw, offers.promised_mw, day.values(offers.up_premium)[0]),
        ("down", offers.down_mw, np.zeros(len(price)), -day.values(offers.down_discount)[0]),
    ):
        name, held_mw = direction.capitalize(), least_over(offered_mw, stretches) + _WATT_MW / 10
        mw = toward_zero(held_mw, rules) if rules else down_to(held_mw, _WATT_MW)
        mw = mw if product else np.maximum(mw, promised_mw)
        asked = nearest(mean_over(price + premium * np.abs(price), stretches), tick)
        if product:
            columns.append(SheetColumn(f"{name} product", product_codes(product, direction, stretches)))
        columns += [
            SheetColumn(f"{name} offer (MW)", mw[scenarios.likeliest]),
            SheetColumn(f"{name} price ({case.market.currency}/MWh)", asked, MONEY),
        ]
        if scenarios.count > 1:
            columns.append(SheetColumn(f"{name}, least (MW)", mw.min(axis=0)))
            columns.append(SheetColumn(f"{name}, most (MW)", mw.max(axis=0)))
    return columns
