"""All that is shown of a result with a schedule. A `scenario` of None is the likeliest."""

from typing import Any

from vppdesk.core.errors import InputError
from vppdesk.report.asset import Day
from vppdesk.report.elements.figure import Figure
from vppdesk.report.elements.headline import Headline
from vppdesk.report.elements.table import Table
from vppdesk.report.network import network_figures, network_headlines, network_tables
from vppdesk.report.profit import profit_figures, profit_table
from vppdesk.report.reserve_products import product_figures, product_headlines, product_notices, product_table
from vppdesk.report.restrictions import restrictions_in_words
from vppdesk.report.strategy import Report
from vppdesk.report.view import View
from vppdesk.schedule.result import Result


def headlines(result: Result) -> list[Headline]:
    report = _report(result)
    own = [
        *report.profit_headlines(),
        *report.headlines(),
        *product_headlines(report.view),
        *report.trade_headlines(),
    ]
    return own + network_headlines(report.view)


def figures(result: Result, scenario: int | None = None) -> list[Figure]:
    report = _report(result, scenario)
    reserve = product_figures(_planned(report)) if result.case.reserve_products else []
    return [*report.figures(), *reserve, *network_figures(report.view), *profit_figures(report.view)]


def tables(result: Result, scenario: int | None = None) -> list[Table]:
    """The first is the schedule by asset. Each title can name a sheet."""
    report = _report(result, scenario)
    reserve = [product_table(_planned(report))] if result.case.reserve_products else []
    return [*report.tables(), *reserve, *network_tables(report.view), profit_table(report.view)]


def notices(result: Result) -> list[str]:
    """What has to be said wherever the result's figures are shown."""
    report = _report(result)
    return [
        *report.notices(),
        *product_notices(report.view),
        *filter(None, [restrictions_in_words(result.case)]),
    ]


def warnings(result: Result) -> list[str]:
    """Every reason for a second look before the bids are sent. With any, no verdict may be green."""
    audited = result.audit.warnings if result.audit else ()
    return list(dict.fromkeys([*result.warnings, *audited, *_report(result).warnings()]))


def explain_bid(result: Result, period: int, scenario: int | None = None) -> str:
    """Two sentences on what the plant does in a period, counted from 0, and which limits it stands at."""
    report = _report(result, scenario)
    if not 0 <= period < result.case.delivery.periods:
        raise InputError(f"The day has no period {period + 1}: it has {result.case.delivery.periods}.")
    lead, clauses = report.dispatch_clauses(period)
    bid, day = report.bid_sentence(period), result.case.delivery
    intervals = day.intervals(result.case.bid_minutes)
    if (shared := intervals == intervals[period]).sum() > 1 and report.bids_by_interval:
        clauses.append(f"one bid covers {day.spans(shared)}")
    return f"{bid} {lead or 'In the schedule'}, {'; '.join(clauses)}." if clauses else bid


def planned_day(result: Result, scenario: int | None = None) -> Day:
    """The dispatch that stands behind the bid, with the inputs that it met."""
    return _planned(_report(result, scenario))


def _planned(report: Report[Any]) -> Day:
    planned = report.schedule.planned
    return report.day() if planned is report.schedule.dispatch else report.on_forecast(planned)


def _report(result: Result, scenario: int | None = None) -> Report[Any]:
    if result.schedule is None:
        raise InputError(f"There is nothing to report: the solve ended as {result.status}.")
    scenarios = result.schedule.scenarios
    chosen = scenarios.likeliest if scenario is None else scenario
    if not 0 <= chosen < scenarios.count:
        raise InputError(f"There is no scenario {chosen + 1}: the result has {scenarios.count}.")
    report = Report[Any].of(type(result.case.strategy_options))
    return report(View(result.case, result.schedule, result.audit, chosen))
