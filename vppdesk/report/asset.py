"""What every kind of asset shows of itself, and what it carries over to tomorrow."""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, Self, TypeVar

import numpy as np

from vppdesk.assets.spec import Asset, Store
from vppdesk.case import Case
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.fields import columns
from vppdesk.core.problems import Location
from vppdesk.core.roles import Role
from vppdesk.core.scenarios import Scenarios
from vppdesk.report import drafts
from vppdesk.report.elements.colours import Colour, Hue
from vppdesk.report.elements.figure import DayFigure
from vppdesk.schedule import Dispatch, Schedule

if TYPE_CHECKING:
    from vppdesk.report.view import View

Shown = TypeVar("Shown", bound=Asset)
ShownStore = TypeVar("ShownStore", bound=Store)


@dataclass(frozen=True, eq=False)
class Day:
    """One dispatch in one scenario, with the inputs that it met. All arrays are by period."""

    view: "View[Schedule]"
    dispatch: Dispatch
    inputs: Scenarios
    """Only that one."""
    forecast_mw: Mapping[str, Floats]

    def values(self, profile: float | str | None) -> Floats:
        values: Floats = self.inputs.values(profile)[0]
        return values

    def of(self, field: str, name: str) -> Floats:
        return self.view.row(getattr(self.dispatch, field)[name])

    @cached_property
    def power_mw(self) -> dict[str, Floats]:
        return self.view.rows(self.dispatch.power_mw)


@dataclass(frozen=True)
class State:
    """What an asset does in one period, read off the schedule. It never guesses at a motive."""

    words: str
    """Follows "is" or "are". A {} stands for the power."""
    mw: float = 0.0
    is_chosen: bool = True
    """False where it only passes on what it is given."""


@dataclass(frozen=True, eq=False)
class Adjustable:
    """Power that an asset gives, and could change in one period without touching another. By period."""

    now_mw: Floats
    least_mw: Floats
    most_mw: Floats
    may_stop: Bools | bool
    """Whether zero is allowed too."""
    cost_per_mwh: Floats
    """The price at which giving it starts to pay."""


@dataclass(frozen=True, eq=False)
class Preview:
    """What an asset's inputs come to over the day, before any solve."""

    title: str
    unit: str
    values: Floats
    """By period. A corridor has two rows, the highest and the lowest, by the periods' edges."""
    style: Literal["stacked", "against price", "corridor"] = "stacked"

    @property
    def is_blank(self) -> bool:
        return not np.isfinite(self.values).any()


class AssetView(Role, Generic[Shown], module="{package}.view"):
    """In a draft, the asset's bad numbers are NaN."""

    hue: ClassVar[Hue]

    def __init__(self, asset: Shown, case: Case, place: Location) -> None:
        self.asset, self.name, self.case, self.place = asset, asset.name, case, place

    @property
    def singular(self) -> str:
        """Stands before its name in a sentence, where the name alone may be a plural."""
        return ""

    @property
    def plural(self) -> str:
        return columns(Case)[str(self.place[0])].label

    @property
    def group(self) -> tuple[str, Hue]:
        """Under which name, and in which colour, a crowded chart adds it up."""
        return self.plural, self.hue

    @property
    def start_mwh(self) -> float | None:
        """For one whose level belongs in the chart of storage."""
        return None

    @abstractmethod
    def state(self, day: Day, period: int) -> State | None: ...

    def levels_left(self, day: Day, up_mwh: Floats, down_mwh: Floats) -> tuple[Floats, Floats] | None:
        """For a provider with a store of its own: the lowest and the highest level that back such reserve."""
        return None

    @abstractmethod
    def carried_over(self, schedule: Schedule | None) -> Mapping[str, Any]:
        """Its start state tomorrow, by field, from today's schedule if there is one. Empty: it has none."""

    def adjustable(self, day: Day) -> Adjustable | None:
        """What may get a limit price. None: its power binds other periods, and is bid at any price."""
        return None

    def preview(self) -> Preview | None:
        """By default, its first field that can change over the day, else its first power."""
        fields = sorted(columns(type(self.asset)).values(), key=lambda column: column.kind != "profile")
        for column in fields:
            if column.kind == "profile" or (column.kind, column.unit) == ("number", "MW"):
                return Preview(column.label, column.unit, self.typed(getattr(self.asset, column.attribute)))
        return None

    def size_mw(self) -> float | None:
        """The most that it gives, or below zero takes. None for one that has no electric power."""
        return None

    def typed(self, value: float | str | None) -> Floats:
        """A profile by period, with NaN where a draft does not say."""
        return drafts.profile(self.case, value, self.case.delivery)

    def heat_mw(self, day: Day) -> tuple[str | None, Floats]:
        """The network that it heats, if any, and with how much."""
        return None, day.values(0)

    @classmethod
    def figures(cls, views: Sequence[Self], day: Day) -> list[DayFigure]:
        """The charts of this kind alone, where they mean something."""
        return []

    def at_day_end(self, schedule: Schedule, field: str) -> float:
        """In the likeliest scenario."""
        values = getattr(schedule.planned, field)[self.name]
        return round(float(values[min(schedule.scenarios.likeliest, len(values) - 1), -1]), 9) + 0.0

    def level_carried_over(
        self, schedule: Schedule | None, target_mwh: float, capacity_mwh: float
    ) -> dict[str, float]:
        """An empty end level means the start level. It is written out, or it would drift from day to day."""
        level = (
            min(max(self.at_day_end(schedule, "level_mwh"), 0.0), capacity_mwh) if schedule else target_mwh
        )
        if abs(level - target_mwh) <= 1e-5 * target_mwh + 1e-9:
            return {"initial_mwh": target_mwh}
        return {"final_mwh": target_mwh, "initial_mwh": level}


class StoreView(AssetView[ShownStore]):
    def carried_over(self, schedule: Schedule | None) -> Mapping[str, Any]:
        store = self.asset
        return (
            self.level_carried_over(schedule, store.target_mwh, store.capacity_mwh)
            if store.capacity_mwh
            else {}
        )


def asset_views(case: Case) -> list[AssetView[Any]]:
    return [AssetView[Any].of(type(asset))(asset, case, place) for place, asset in case.portfolio.items()]


def asset_kinds(case: Case) -> dict[str, str]:
    return {view.name: view.group[0] for view in asset_views(case)}


def asset_colours(case: Case) -> dict[str, Colour]:
    """One colour an asset: the hue of its kind, shaded by its place among those of that hue."""
    seen: Counter[Hue] = Counter()
    colours = {}
    for view in asset_views(case):
        hue = view.group[1]
        colours[view.name] = Colour(hue, seen[hue])
        seen[hue] += 1
    return colours


def is_at(value: float, limit: float, size: float = 0.0) -> bool:
    return math.isclose(value, limit, rel_tol=1e-6, abs_tol=1e-6 * size)
