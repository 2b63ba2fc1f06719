"""What every kind of asset declares: its fields, its checks, and the values that its series may take."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar

from vppdesk.core.arrays import Floats
from vppdesk.core.fields import Name, Record, describe
from vppdesk.core.problems import Problem

if TYPE_CHECKING:
    from vppdesk.case.validation.row import RowCheck


class Asset(Record):
    """A row of one of the portfolio's tables. Its model, view and audit rules are found by this class."""

    margin_label: ClassVar[str] = ""
    """What its margin is called among the sources of profit. Empty: the table's name."""

    name: Name = describe("Name", "", "Its name in charts and exports. No two assets share one.")

    @abstractmethod
    def problems(self, row: "RowCheck") -> Iterator[Problem]:
        """Its checks across fields. In a draft, a bad number is NaN."""

    def usable_range(self, key: str) -> tuple[float, float]:
        """Beyond this, the values of a field make no difference to it."""
        return -math.inf, math.inf

    def plausible(self, key: str, drawn: Floats, forecast: Floats) -> Floats:
        """Values drawn for the series that a field names, held to what this asset could meet."""
        return drawn


class PowerAsset(Asset):
    """It gives or takes electricity."""

    if TYPE_CHECKING:  # Each kind declares it, as its last column.
        bus: Name | None


class ForecastAsset(PowerAsset):
    """Its power comes from a forecast, whose errors are no choice of the plant's."""

    gives: ClassVar[bool]
    """Whether the forecast is of power given, or of power taken."""

    if TYPE_CHECKING:
        forecast: float | str


class Store(Asset):
    """It stands behind the assets that fill or empty it, and ends the day at or above its end level."""

    if TYPE_CHECKING:  # Each kind declares them, in its own words.
        capacity_mwh: float
        initial_mwh: float
        final_mwh: float | None

    def problems(self, row: "RowCheck") -> Iterator[Problem]:
        for key in ("initial_mwh", "final_mwh"):
            yield from row.in_order(key, "capacity_mwh")

    @property
    def target_mwh(self) -> float:
        return self.initial_mwh if self.final_mwh is None else self.final_mwh


def bus_field() -> Any:
    return describe("Bus", "", "Where it connects. Needed with a network.", None, refers_to="bus")


def availability_field(of: str) -> Any:
    return describe("Availability", "0–1", f"The share of {of} that is in service.", 1.0, within=(0, 1))


def reserve_cost_field(direction: str) -> Any:
    return describe(f"{direction} reserve cost", "¤/MW/h", "Paid to hold it.", 0.0, topic="held_reserve")


def deployment_cost_field(direction: str) -> Any:
    text = "Paid on reserve that is deployed, on top of its other costs."
    return describe(f"{direction} deployment cost", "¤/MWh", text, 0.0, topic="held_reserve")
