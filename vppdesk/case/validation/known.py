"""What the checks can rely on in a case that may have been salvaged."""

from collections.abc import Iterable, Iterator

from vppdesk.case.problems import Problem, suggestion
from vppdesk.case.schema import Case, Location
from vppdesk.core.day import DeliveryDay


def readable_day(case: Case) -> DeliveryDay | None:
    return case.delivery if case.day and case.timezone and case.step_minutes else None


def must_exist(location: Location, name: str | None, what: str, known: Iterable[str]) -> Iterator[Problem]:
    if name and name not in known:
        yield Problem(location, f"there is no {what} named '{name}'." + suggestion(name, known))
