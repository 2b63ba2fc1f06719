"""What the exchanges' own layouts have in common. None of them has been tried against an exchange."""

import json
from typing import Any

from vppdesk.bids.validation.verdict import BidError
from vppdesk.case import Case
from vppdesk.case.submission import Submission
from vppdesk.case.validation.checks.rules import other_day
from vppdesk.core.fields import columns
from vppdesk.core.problems import Location
from vppdesk.market.rulebook import market_rules


class FaultyDetail(BidError):
    """A layout cannot be written until the field at `location` is filled in or mended."""

    def __init__(self, message: str, location: Location) -> None:
        super().__init__(message, location)
        self.location = location

    def __str__(self) -> str:
        return str(self.args[0])


def details_of(case: Case) -> Submission:
    return case.submission or Submission()


def blank_details(case: Case, *keys: str) -> list[str]:
    return [key for key in keys if not getattr(details_of(case), key).strip()]


def require_details(case: Case, *keys: str) -> None:
    if missing := blank_details(case, *keys):
        names = ", ".join(f"{columns(Submission)[key].label} [submission.{key}]" for key in missing)
        message = f"This layout needs details that the case does not give: {names}."
        raise FaultyDetail(message, ("submission", missing[0]))


def require_the_markets_day_and_area(case: Case) -> None:
    rules, area = market_rules(case), details_of(case).area.strip()
    if mismatch := other_day(case, rules):
        raise FaultyDetail(mismatch, ("timezone",))
    if area and rules.areas and area not in rules.areas:
        message = (
            f"{rules.title} has no area '{area}' [submission.area]. Its codes are {', '.join(rules.areas)}."
        )
        raise FaultyDetail(message, ("submission", "area"))


def json_bytes(content: dict[str, Any]) -> bytes:
    return (json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()
