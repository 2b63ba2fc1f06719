"""The outages and caps of the day, in words and as a chart."""

from vppdesk.case import Case
from vppdesk.case.derived import in_force, restrictables, values_of
from vppdesk.core.wording import amount
from vppdesk.report.asset import asset_colours
from vppdesk.report.elements.colours import GREY, INK
from vppdesk.report.elements.figure import DayFigure, Steps


def restrictions_in_words(case: Case) -> str:
    """Empty if none is in force."""
    clauses = []
    for _, row in in_force(case):
        power = f"at most {amount(row.mw, 'MW')}" if row.mw else "out of service"
        periods = row.periods(case.delivery)
        when = "all day" if periods.all() else f"in {case.delivery.spans(periods)}"
        clauses.append(f"{row.asset} is {power} {when}" + ", until further notice" * (row.end is None))
    return "; ".join(clauses) + "." if clauses else ""


def restrictions_figure(case: Case) -> DayFigure | None:
    targets, colours = restrictables(case), asset_colours(case)
    traces = []
    for name in dict.fromkeys(row.asset for _, row in in_force(case) if row.asset in targets):
        target = targets[name]
        mw = target.unit_mw * values_of(case, case.delivery, target.record, target.key)
        is_import = target.key.startswith("import")
        traces.append(Steps(name, mw, colours.get(name, GREY if is_import else INK), dashed=is_import))
    return DayFigure("Power that remains", "MW", case.delivery, traces) if traces else None
