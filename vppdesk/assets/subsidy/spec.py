"""The fields and checks of a subsidy on output, which may stop while the price is low."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Protocol

from vppdesk.core.fields import describe
from vppdesk.core.problems import Problem

if TYPE_CHECKING:
    from vppdesk.case.validation.row import RowCheck


class Subsidised(Protocol):
    subsidy_per_mwh: float | str
    subsidy_stops_below: float | None
    subsidy_stops_after_h: float


def subsidy_field() -> Any:
    return describe("Subsidy", "¤/MWh", "Earned on its output, on top of the price.", 0.0)


def stops_below_field() -> Any:
    return describe(
        "Subsidy stops below", "¤/MWh", "None is paid at a lower price. Empty: never.", None, rare=True
    )


def stops_after_field() -> Any:
    text = "It stops only in runs of low prices that last at least this long, and then throughout."
    return describe("Subsidy stops in runs of", "h", text, 0.0, rare=True)


def subsidy_problems(asset: Subsidised, row: "RowCheck") -> Iterator[Problem]:
    if asset.subsidy_stops_below is None:
        if asset.subsidy_stops_after_h > 0:
            yield row.warning("subsidy_stops_after_h", "has no effect without a price below which it stops.")
    elif "rival_curves" in row.case.traits.uses:
        message = "cannot be used by a plant that makes the price. Give the subsidy as a series instead."
        yield row.error("subsidy_stops_below", message)
