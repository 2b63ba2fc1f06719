"""The one protocol that every kind of asset answers to the strategies."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, Generic, Self, TypeVar

import numpy as np

from vppdesk.assets.commitment import Commitment
from vppdesk.assets.operation import Backing, Deployed, Direction, Headroom, Holding, Operation
from vppdesk.assets.spec import Asset, ForecastAsset
from vppdesk.case import Case
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.problems import Location
from vppdesk.core.roles import Role
from vppdesk.core.scenarios import Scenarios
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.program import Stage

if TYPE_CHECKING:
    from vppdesk.assets.conditions import Conditions

AnyAsset = TypeVar("AnyAsset", bound=Asset)
AnyForecastAsset = TypeVar("AnyForecastAsset", bound=ForecastAsset)


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """One dispatch in the making."""

    conditions: "Conditions"
    commitments: Mapping[str, Commitment]
    operations: dict[str, Operation] = field(default_factory=dict)
    """Those made so far. The stores come after all that gives or takes power."""
    end_relaxation: float | None = None
    """Given, this is an activated day, which may end that share of capacity off target."""
    may_cut: Bools | bool = True

    def values(self, profile: float | str | None) -> Floats:
        return self.conditions.scenarios.values(profile)

    def fed_into(self, store: str) -> Expr:
        return total(own.feeds[store] for own in self.operations.values() if store in own.feeds)


@dataclass(frozen=True, eq=False, kw_only=True)
class Recourse:
    """What one asset brings to a scenario in which it may leave its plan only by its held reserve."""

    planned: Operation
    works: Bools
    """By scenario: it has not failed."""
    held_up: Expr
    held_down: Expr
    backs_sale: Bools
    """The periods in which up reserve may be sold."""

    def as_planned(self) -> dict[str, Expr]:
        return {key: self.works * quantity for key, quantity in self.planned.quantities.items()}


class AssetModel(Role, Generic[AnyAsset], module="{package}.model"):
    """Each `stage` that it is given already carries the asset's name."""

    fixed_by_plan: ClassVar[tuple[str, ...]] = ()
    """The fields whose scenario values `deploy` ignores."""

    def __init__(self, asset: AnyAsset, case: Case, place: Location) -> None:
        self.asset, self.name, self.case, self.place = asset, asset.name, case, place
        self.day, self.step_h = case.delivery, case.delivery.step_h

    @abstractmethod
    def power_range(self, conditions: "Conditions") -> tuple[Floats | float, Floats | float]:
        """The least and the most that it could export, by scenario and period."""

    @abstractmethod
    def operate(self, stage: Stage, scene: Scene) -> Operation:
        """Its variables, limits and margin for a whole day."""

    @abstractmethod
    def deploy(self, stage: Stage, scene: Scene, recourse: Recourse) -> Deployed:
        """What it may do once the scenario is known, having had a plan."""

    def commit(self, stage: Stage, days: Sequence[Scenarios], given: Bools | None) -> Commitment | None:
        """For a kind that is on or off. It has to suit every one of the `days`."""
        return None

    def headroom(self, stage: Stage, operation: Operation, direction: Direction) -> Headroom:
        """For a kind that provides reserve. Unless it says otherwise, it is what its flows have left."""
        return Headroom((total(flow.room(direction) for flow in operation.flows),))

    def backing(self, scene: Scene, direction: Direction) -> Backing | None:
        """For a kind that a `Headroom` names as its store. None: its level sets no limit that way."""
        return None

    def hold(
        self, stage: Stage, planned: Operation, direction: Direction, within_h: float, taken: Expr
    ) -> Holding | None:
        """For a kind that can hold reserve to deploy `within_h`, beside the headroom that is `taken`."""
        return None

    @classmethod
    def limit_together(cls, stage: Stage, scene: Scene, models: Sequence[Self]) -> None:
        """Rules that bind all of this kind at once."""

    def evident_causes(self, conditions: "Conditions") -> Iterator[Cause]:
        """Why it cannot get through the day, where arithmetic alone shows that."""
        return iter(())


class ForecastModel(AssetModel[AnyForecastAsset]):
    @abstractmethod
    def given(self, forecast_mw: Floats, scenarios: Scenarios) -> dict[str, Floats]:
        """What `operate` finds in the conditions. Under "brought" stands the power that is no choice."""

    @abstractmethod
    def extremes(self, scenarios: Scenarios, error: float) -> tuple[Floats, Floats]:
        """The forecasts within that share of error which may be the worst: short of power, and long."""

    def at_most_off(self, scenarios: Scenarios, error: float) -> tuple[Floats, Floats]:
        forecast = scenarios.values(self.asset.forecast)
        return forecast - error * np.abs(forecast), forecast + error * np.abs(forecast)
