"""The bidding zones, each of which gives a new case its market, clock, currency and product length."""

import tomllib
from functools import cache
from importlib import resources

from vppdesk.core.day import Zone
from vppdesk.core.fields import Name, Record, Text
from vppdesk.market.spec import StepMinutes


class BiddingZone(Record):
    title: Name
    rules: tuple[Name, ...]
    """Of the exchanges that serve it."""
    timezone: Zone
    currency: Name
    area: Text = ""
    step_minutes: StepMinutes = 60
    """Where the rules give no product length."""
    reserve: dict[Name, Name]
    """The reserve products on offer, each with the name of its rules."""


@cache
def bidding_zones() -> tuple[BiddingZone, ...]:
    text = resources.files("vppdesk.resources").joinpath("bidding_zones.toml").read_text(encoding="utf-8")
    listed = tomllib.loads(text)
    zones = (zone | {"reserve": listed["reserve"].get(zone.get("reserve"), {})} for zone in listed["zones"])
    return tuple(map(BiddingZone.model_validate, zones))
