"""What every kind of asset declares: its fields, its checks, and the values that its series may take."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from vppdesk.core.arrays import Floats
from vppdesk.core.day import DeliveryDay
from vppdesk.core.fields import Name, Record, describe
from vppdesk.core.problems import Problem

if TYPE_CHECKING:
    from vppdesk.case.validation.row import RowCheck


def _name_field() -> Any:
    return describe("Name", "", "Its name in charts and exports. No two assets share one.")


@dataclass(frozen=True, kw_only=True)
class Starter:
    """A kind of plant as a new case offers it: the few things to ask, and typical values for the rest."""

    title: str
    """Also the asset's name."""
    asked: Mapping[str, str]
    """Fields, with the short labels under which they are asked."""
    typical: Mapping[str, Any] = field(default_factory=dict)
    typical_eur: Mapping[str, float] = field(default_factory=dict)
    """Amounts of money, which are sized to the case's currency."""
    in_proportion: Mapping[str, tuple[float, str]] = field(default_factory=dict)
    """Fields that are a multiple of one that is asked."""
    errors: Mapping[str, float] = field(default_factory=dict)
    """The series that it names, each with its forecast's typical relative error."""

    def row(self, answers: Mapping[str, Any], euro: float) -> dict[str, Any]:
        """`euro` is what a euro is worth in the case's currency. An answer of None is none."""
        given = {key: value for key, value in answers.items() if value is not None}
        money = {key: amount * euro for key, amount in self.typical_eur.items()}
        following = {
            key: factor * given[other]
            for key, (factor, other) in self.in_proportion.items()
            if isinstance(given.get(other), int | float)
        }
        return {"name": self.title, **self.typical, **money, **following, **given}


class AssetForm(Record):
    """Other words than its table's in which an asset can be entered, and changed again."""

    key: ClassVar[str]
    """The asset's field that a row entered in this way has. Its label is the form's title."""
    order: ClassVar[tuple[str, ...]] = ()
    """The fields to ask for first."""

    name: Name = _name_field()

    @classmethod
    @abstractmethod
    def values_of(cls, row: Mapping[str, Any]) -> dict[str, Any]:
        """Each of its fields, as far as a row says; that may be empty, or hold mistakes."""

    @abstractmethod
    def row(self, before: Mapping[str, Any]) -> dict[str, Any]:
        """What it does not ask for stays as it was."""


class Asset(Record):
    """A row of one of the portfolio's tables. Its model, view and audit rules are found by this class."""

    margin_label: ClassVar[str] = ""
    """What its margin is called among the sources of profit. Empty: the table's name."""
    forms: ClassVar[tuple[type[AssetForm], ...]] = ()
    starters: ClassVar[tuple[Starter, ...]] = ()
    ignores_the_price: ClassVar[bool] = False
    """Its limits and margin are the same at any day-ahead price, unless a field names that series."""
    provides_reserve: ClassVar[Literal["never", "if named", "by default"]] = "never"
    """Whether it is among a reserve product's providers. If it can be, its model gives its `headroom`."""

    name: Name = _name_field()

    @abstractmethod
    def problems(self, row: "RowCheck") -> Iterator[Problem]:
        """Its checks across fields. In a draft, a bad number is NaN."""

    def usable_range(self, key: str) -> tuple[float, float]:
        """Beyond this, the values of a field make no difference to it."""
        return -math.inf, math.inf

    def plausible(self, key: str, drawn: Floats, forecast: Floats) -> Floats:
        """Values drawn for the series that a field names, held to what this asset could meet."""
        return drawn

    def restricted_field(self) -> tuple[str, float] | None:
        """The profile that an outage or a cap lowers, and the MW that 1 of it stands for."""
        return None

    def derived_profiles(self, day: DeliveryDay, given: Callable[[str], Floats]) -> dict[str, Floats]:
        """By key, the profiles that follow from its other fields. `given` has them as they were typed."""
        return {}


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
    return describe(
        "Availability", "0–1", f"The share of {of} that is in service.", 1.0, within=(0, 1), rare=True
    )


def reserve_cost_field(direction: str) -> Any:
    return describe(f"{direction} reserve cost", "¤/MW/h", "Paid to hold it.", 0.0, topic="held_reserve")


def deployment_cost_field(direction: str) -> Any:
    text = "Paid on reserve that is deployed, on top of its other costs."
    return describe(f"{direction} deployment cost", "¤/MWh", text, 0.0, topic="held_reserve", rare=True)
