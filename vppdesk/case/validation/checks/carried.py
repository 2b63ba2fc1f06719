"""A check of the tables that were made for one day and have been moved to another."""

from collections.abc import Iterator

from vppdesk.case.schema import Case
from vppdesk.core.problems import Problem


def tables_are_for_this_day(case: Case) -> Iterator[Problem]:
    for table, made_for in case.table_days.items():
        is_used = (table == "rival_curves") == ("rival_curves" in case.traits.uses)
        if is_used and getattr(case, table) and case.day and made_for != case.day:
            effect = " They count instead of the forecasts." if table == "scenarios" else ""
            yield Problem((table,), f"still hold the values for {made_for}.{effect}", "warning")
