"""The workbook that a colleague can check in a minute: bids, offers, schedule, summary and record."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Any

from vppdesk.bids.bids import Bids
from vppdesk.bids.export.blocks import block_sheets
from vppdesk.bids.export.offers import offer_sheets
from vppdesk.bids.export.summary import add_charts, summary_sheet
from vppdesk.bids.export.tables import SIGN, energy_columns, reserve_columns, time_columns, volume_format
from vppdesk.bids.limits.exposure import at_any_price
from vppdesk.bids.offers.offer import awaited_awards
from vppdesk.bids.offers.sheets import offer_sheet
from vppdesk.bids.products import mean_over
from vppdesk.bids.unrounded import expected_price
from vppdesk.bids.validation.verdict import CheckedBids
from vppdesk.case import Case, fingerprint
from vppdesk.core.io.sheets import BY_VALUE, MONEY, Sheet, SheetColumn, build_workbook, workbook_bytes
from vppdesk.core.version import VERSION
from vppdesk.market.rulebook import reserve_rules
from vppdesk.report.elements.table import Table
from vppdesk.report.results import notices, tables, warnings
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule

BID_SHEET, RESERVE_SHEET = "Bids", "Offers"

_MOST_SCENARIOS_LISTED = 100
_MOST_WARNINGS_SHOWN = 3


def bid_workbook(checked: CheckedBids) -> bytes:
    bids, (delivery, schedule) = checked.bids, checked.exportable()
    summary = summary_sheet(checked)
    cleared = _cleared_sheet(bids, schedule)
    sheets = [
        _bid_sheet(checked),
        *block_sheets(bids),
        *_reserve_sheets(bids),
        *offer_sheets(bids.case, schedule),
    ]
    sheets += [offer_sheet(bids.offers, day_facts(bids.case))] if bids.offers else []
    sheets += [*map(table_sheet, tables(delivery)), cleared, summary]
    sheets.append(record_sheet(checked.optimum.case, delivery, _bid_record(checked)))
    workbook = build_workbook(sheets)
    add_charts(workbook, summary, cleared)
    return workbook_bytes(workbook)


def cautions(checked: CheckedBids) -> list[str]:
    """Every reason for a second look at bids that may be exported."""
    return list(
        dict.fromkeys(
            [
                *awaited_awards(checked.bids.case),
                *checked.optimum.warnings,
                *warnings(checked.exportable()[0]),
            ]
        )
    )


def risk_facts(checked: CheckedBids) -> list[tuple[str, str]]:
    """What has to stand above the bids, wherever there is room for it."""
    warned = cautions(checked)
    if len(warned) > _MOST_WARNINGS_SHOWN:
        warned[_MOST_WARNINGS_SHOWN:] = ["There are more, on the Bids page and in the workbook's record."]
    exposure = ("At any price", " ".join(at_any_price(checked.bids)) or "Nothing.")
    return [exposure, *(("WARNING", warning) for warning in warned)]


def day_facts(case: Case) -> list[tuple[str, Any]]:
    hours = case.delivery.minutes / 60
    doubled = " The hour that comes twice is marked A, then B." if hours > 24 else ""
    return [("Delivery day", case.day), ("Time zone", f"{case.timezone}, a day of {hours:g} hours.{doubled}")]


def table_sheet(table: Table) -> Sheet:
    columns = [SheetColumn(column.header, column.values) for column in table.columns]
    return Sheet(table.title, columns, table.title, [("Note", table.note)] if table.note else [])


def record_sheet(case: Case, result: Result, more: Sequence[tuple[str, Any]]) -> Sheet:
    assert result.audit
    rows = [
        ("Program", f"VPP Desk {VERSION}"),
        ("Written (UTC)", f"{dt.datetime.now(dt.UTC):%Y-%m-%d %H:%M:%S}"),
        ("Case", case.name),
        ("Case hash (SHA-256)", fingerprint(case)),
        ("Strategy", case.strategy),
        ("Audit", "; ".join(map(str, result.audit.breaches)) or "Passed: no breach"),
        *more,
    ]
    labels, values = zip(*rows, strict=True)
    return Sheet("Record", [SheetColumn("Item", labels), SheetColumn("Value", values, BY_VALUE)], "Record")


def solve_record(result: Result) -> Iterator[tuple[str, Any]]:
    assert result.schedule
    objective = result.schedule.objective
    why = "stopped early" if result.case.traits.proves_its_gap else "the bound is that of perfect foresight"
    yield "Status", "optimal: within the gap" if result.status == "optimal" else f"feasible: {why}"
    yield "Objective", objective
    yield "Bound", "none known" if result.bound is None else result.bound
    yield "Gap left (bound less objective)", "unknown" if result.bound is None else result.bound - objective
    yield "Gap asked for", f"{result.settings.gap * 100:g} %"
    yield "Scenarios", result.schedule.scenarios.count
    yield from (("Warning", warning) for warning in result.warnings)


def _bid_record(checked: CheckedBids) -> list[tuple[str, Any]]:
    rows = [*solve_record(checked.optimum), ("Edited by hand", "yes" if checked.edited else "no")]
    for rules in filter(None, (checked.bids.rules, reserve_rules(checked.bids.case))):
        as_of = f", as of {rules.as_of}" if rules.as_of else ""
        rows.append(("Rules", f"{rules.title}{as_of}. {rules.source}".strip()))
    return rows + [("Note", note) for note in (*checked.report(), *notices(checked.exportable()[0]))]


def _bid_sheet(checked: CheckedBids) -> Sheet:
    bids, case, rules = checked.bids, checked.bids.case, checked.bids.rules
    lot = f"lot {rules.lot_mw:g} MW" if rules.lot_mw else "no lot"
    facts = [
        *day_facts(case),
        ("Market", f"{rules.title}: {len(bids.products)} periods, {lot}, tick {rules.price_tick:g}"),
        ("Units", f"MW, held through the period. Prices in {case.market.currency}/MWh."),
        ("Sign", SIGN),
        ("Prices", _how_prices_read(bids)),
        *risk_facts(checked),
    ]
    if bids.blocks:
        facts.append(("Blocks", "These volumes are the base. Submit the Blocks sheet's orders as well."))
    if case.submission and (
        names := [name for name in (case.submission.portfolio, case.submission.area) if name]
    ):
        facts.insert(0, ("Portfolio", ", ".join(names)))
    if bids.is_empty:
        facts.append(("Note", "Every volume is zero. The Record sheet says why."))
    elif checked.notes:
        facts.append(("Note", "Read the notes on the Record sheet before submitting."))
    return Sheet(BID_SHEET, energy_columns(bids), f"Day-ahead bids: {case.name}", facts, frozen_columns=2)


def _how_prices_read(bids: Bids) -> str:
    floor, cap = bids.rules.price_floor, bids.rules.price_cap
    if bids.form == "limit":
        return "A sale clears at or above its limit, and a purchase at or below."
    if not bids.has_curves:
        span = "" if floor is None or cap is None else f", from {floor:,.10g} to {cap:,.10g}"
        return f"Each volume is bid at any price{span}."
    if bids.rules.curve == "linear":
        return "Each period's points are joined by straight lines."
    return "Each volume holds from its price up to the next. An empty first price is any price."


def _reserve_sheets(bids: Bids) -> Iterator[Sheet]:
    if not bids.reserve:
        return
    product = named.title if (named := reserve_rules(bids.case)) else "By period."
    facts = [
        *day_facts(bids.case),
        ("Product", "The signed plan." if bids.reserve[0].contracted else product),
        ("Prices", "Those that the schedule counts on earning."),
    ]
    if bids.reserve_rules and (gate := bids.reserve_rules.gate_closure(bids.case.day, bids.case.timezone)):
        facts.append(("Gate", f"{gate:%Y-%m-%d %H:%M %Z}"))
    yield Sheet(RESERVE_SHEET, reserve_columns(bids), "Reserve offers", facts, frozen_columns=2)


def _cleared_sheet(bids: Bids, schedule: Schedule) -> Sheet:
    """What the bids come to at the price that the schedule expects, and for curves in each scenario."""
    case, lots = bids.case, volume_format(bids.rules)
    price = expected_price(case, schedule)
    columns = [
        *time_columns(bids.products)[:2],
        SheetColumn(f"Expected price ({case.market.currency}/MWh)", mean_over(price, bids.products), MONEY),
        SheetColumn("Cleared at that price (MW)", bids.cleared_mw(price), lots),
    ]
    facts = [("Sign", SIGN)]
    if bids.has_curves and schedule.scenarios.count > 1:
        prices = schedule.scenarios.values(case.market.price)
        columns += [
            SheetColumn(f"Scenario {number} (MW)", bids.cleared_mw(day), lots)
            for number, day in enumerate(prices[:_MOST_SCENARIOS_LISTED], start=1)
        ]
        if len(prices) > _MOST_SCENARIOS_LISTED:
            facts.append(("Scenarios", f"The first {_MOST_SCENARIOS_LISTED} of {len(prices)}."))
    return Sheet("Expected clearing", columns, "What the bids are expected to clear", facts, frozen_columns=2)
