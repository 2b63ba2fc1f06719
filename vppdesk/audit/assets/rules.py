"""What the audit asks of every kind of asset."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, ClassVar, Generic, TypeAlias, TypeVar

import numpy as np

from vppdesk.assets.spec import Asset
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger
from vppdesk.case import Case
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.roles import Role
from vppdesk.schedule import Dispatch

Audited = TypeVar("Audited", bound=Asset)
Sold: TypeAlias = Sequence[Floats | float]
"""An asset's headroom that reserve products take, up and down."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """One dispatch, and all that it is judged by."""

    check: Inspector
    inputs: Inputs
    dispatch: Dispatch
    running: Mapping[str, Bools]
    fed: Mapping[str | None, Floats] = field(default_factory=dict)
    """By store, what the assets put into it. Below zero, they take out."""
    end_leeway: float = 0.0


@dataclass(frozen=True, eq=False)
class Held:
    """An asset's plan, and the reserve that it holds beside it."""

    plan: Dispatch
    up: Floats
    down: Floats


@dataclass(frozen=True, eq=False)
class Leftover:
    """What an asset's part in a scenario comes to, by scenario and period."""

    spare_up: Floats | float = 0.0
    spare_down: Floats | float = 0.0
    fuel_store: str | None = None
    unserved: Floats | float = 0.0
    cost_per_h: Floats | float = 0.0
    """Of holding and deploying reserve."""


@dataclass(frozen=True, eq=False)
class FreeRange:
    """Power that an asset gives, and what that may become in one period alone. By scenario and period."""

    now: Floats
    least: Floats
    most: Floats
    may_stop: Bools | bool = False


@dataclass(frozen=True, eq=False)
class Spare:
    """How far an asset could move from its power in one direction, by scenario and period."""

    mw: Floats | float = 0.0
    ramp_mw_per_h: float = np.inf
    store: str | None = None


class AssetRules(Role, Generic[Audited], module="vppdesk.audit.assets.{folder}"):
    owns: ClassVar[tuple[str, ...]]
    """The parts of a schedule that hold an array for it."""
    may_own: ClassVar[tuple[str, ...]] = ()

    def __init__(self, asset: Audited, case: Case) -> None:
        self.asset, self.name, self.case, self.day = asset, asset.name, case, case.delivery

    @abstractmethod
    def power(self, dispatch: Dispatch) -> Floats | float:
        """Positive when it exports."""

    @abstractmethod
    def reach(self, inputs: Inputs) -> tuple[Floats | float, Floats | float]:
        """The most that it could take, and give."""

    @abstractmethod
    def check(self, seen: Evidence) -> None:
        """Its rules in a dispatch that is free to run the whole day."""

    @abstractmethod
    def check_deployed(self, seen: Evidence, held: Held) -> Leftover:
        """Its rules in a scenario, where it may leave its plan only by the reserve that it holds."""

    @abstractmethod
    def margin(self, ledger: Ledger, inputs: Inputs, dispatch: Dispatch, plan: Dispatch) -> Floats | float:
        """By scenario. `plan` is the dispatch itself, unless that has to follow one."""

    def export_range(self, inputs: Inputs) -> tuple[Floats | float, Floats | float]:
        """The least and the most that it can export, if that is narrower than its reach."""
        take, give = self.reach(inputs)
        return -take, give

    def check_commitment(self, check: Inspector, days: list[Inputs], on: Bools) -> None:
        """For a kind that owns "running"."""

    def commitment_cost(self, on: Bools) -> float:
        return 0.0

    def brought(self, inputs: Inputs) -> Floats:
        """The power that its forecast brings, so that a change in it is no choice."""
        return inputs.values(0)

    def feeds(self, inputs: Inputs, dispatch: Dispatch) -> Mapping[str | None, Floats]:
        return {}

    @property
    def mvar_per_mw(self) -> float:
        """The reactive power that goes with a change in its power."""
        return 0.0

    def reactive(self, dispatch: Dispatch) -> Floats | float:
        return dispatch.reactive_mvar.get(self.name, 0.0)

    def room(self, seen: Evidence) -> tuple[Spare, Spare]:
        """Up and down, for a kind that provides reserve products."""
        (least, most), power = self.export_range(seen.inputs), self.power(seen.dispatch)
        return Spare(most - power), Spare(power - least)

    def stored(self, seen: Evidence) -> tuple[Floats | None, Floats | None]:
        """The MWh that it could give, and take, at the day's start and at each period's end."""
        return None, None

    def reserve_room(
        self, plan: Evidence, within_h: float, sold: Sold
    ) -> tuple[Floats | float, Floats | float]:
        """The most that it can hold beside its plan and the products, up and down."""
        return 0.0, 0.0

    def free_range(self, seen: Evidence, forecast: Inputs) -> FreeRange | None:
        """For limit prices. None if any change would touch another period."""
        return None

    def check_as_planned(self, seen: Evidence, plan: Dispatch, *keys: str) -> None:
        for key in keys:
            due = getattr(plan, key)[self.name] * seen.inputs.works(self.name)
            seen.check.equal(
                "reserve-deployed",
                getattr(seen.dispatch, key)[self.name],
                due,
                f"{self.name} leaves its plan",
            )


def rules_of(case: Case) -> list[AssetRules[Any]]:
    return [AssetRules[Any].of(type(asset))(asset, case) for asset in case.portfolio.values()]


def off_or_at_least(value: Floats, least: Floats | float) -> Floats:
    """How far a value is from being either zero or at least `least`."""
    return np.minimum(np.abs(value), least - value)


def at_day_end(excess: Floats) -> Floats:
    """Only the last period's values."""
    return np.where(np.arange(excess.shape[1]) == excess.shape[1] - 1, excess, 0.0)


def stretches(on: Bools) -> Iterator[tuple[bool, int, int]]:
    """Each unbroken stretch's state, first period and end."""
    changes = np.flatnonzero(on[1:] != on[:-1]) + 1
    for start, end in pairwise([0, *changes.tolist(), len(on)]):
        yield bool(on[start]), start, end


def levels_from(start: float, kept: float, change: Floats) -> Floats:
    """A store's level at each period's end, if it keeps that share through a period."""
    if kept == 1:
        return np.cumsum(change, axis=1) + start
    levels = np.empty_like(change)
    for period in range(change.shape[1]):
        levels[:, period] = kept * (levels[:, period - 1] if period else start) + change[:, period]
    return levels
