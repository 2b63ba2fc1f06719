"""What a strategy is given, and the model that it hands back."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from vppdesk.assets.conditions import Conditions
from vppdesk.assets.limit import Limit, LimitKind
from vppdesk.assets.plant import Plant
from vppdesk.case import Case
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.errors import InputError
from vppdesk.scenarios import Scenarios
from vppdesk.schedule.fixed import Fixed
from vppdesk.schedule.schedule import ProfitSource, Schedule
from vppdesk.solver.model.expression import ZERO, Expr, total
from vppdesk.solver.model.named import NamedMilp
from vppdesk.solver.model.program import Program
from vppdesk.solver.model.two_stage import Preference, TwoStage

if TYPE_CHECKING:
    from vppdesk.solver.search.goal import Search

AnySchedule = TypeVar("AnySchedule", bound=Schedule)


@dataclass(frozen=True, eq=False)
class Task:
    case: Case
    scenarios: Scenarios
    fixed: Fixed = Fixed()
    plain: bool = False
    """Leave out what only speeds the solve up. Tests and benchmarks hold the fast form against this one."""
    elastic: frozenset[LimitKind] = frozenset()
    """The kinds of limit that may be missed."""
    excess_mwh: float = 0.0
    """The expected imbalance that may go beyond `allowance_mw`."""
    most_stray_mw: float = math.inf
    """How far the volumes that are `Near` may stray, weighted and added up."""
    needs_bound: bool = True

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions.of(self.case, self.scenarios)

    @cached_property
    def allowance_mw(self) -> tuple[Floats, Floats] | None:
        """The shortfall and the surplus that are in order, by scenario and period. None: any."""
        if self.case.market.imbalance_by_choice or "imbalance" not in self.case.traits.uses or self.elastic:
            return None
        return self.conditions.forecast_errors()

    def varied(self, profiles: Iterable[float | str | None]) -> list[str]:
        """The series among them that some scenario changes."""
        names, forecast = (
            sorted({name for name in profiles if isinstance(name, str)}),
            self.case.newest_series,
        )
        return [name for name in names if (self.scenarios.series[name] != np.array(forecast[name])).any()]

    def start(self, *also_on: Scenarios) -> tuple[Program, Plant]:
        """An empty program, but for a commitment that suits the task's scenarios and these."""
        program = Program(self.conditions.size_mw, self._may_miss if self.elastic else None)
        kept: Mapping[str, Bools] = self.fixed.schedule.running if self.fixed.schedule else {}
        sold = {**(self.fixed.schedule.product_mw if self.fixed.schedule else {}), **self.fixed.product_mw}
        running = {**kept, **self.fixed.running}
        return program, Plant(program, self.conditions, running, also_on, sold, self.fixed.may_cut)

    def _may_miss(self, limit: Limit) -> bool:
        return limit.kind in self.elastic

    def kept(self, kind: type[AnySchedule]) -> AnySchedule | None:
        """The schedule whose day-ahead decisions are to be kept, if any."""
        schedule = self.fixed.schedule
        if schedule is None or (
            isinstance(schedule, kind) and schedule.scenarios.periods == self.scenarios.periods
        ):
            return schedule
        raise InputError(
            "The schedule to keep was made with another strategy or for a day of another length."
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Formulation:
    program: Program
    profit: Mapping[ProfitSource, Expr]
    """By scenario, or one for all."""
    preference: Preference
    turnover: Callable[[Floats], float]
    """Σ Δ·|price·position|, given every variable's value."""
    read: Callable[[Floats], Schedule]
    tie_breaks: Sequence[Expr] = ()
    """Among equally good schedules these amounts are kept least, in this order."""
    excess_mwh: Expr = ZERO
    """By scenario, the imbalance beyond the task's allowance."""
    method: Callable[["Search"], None] | None = None
    """A search that suits it better than the one for its size."""

    @property
    def named(self) -> NamedMilp:
        """To be asked for before `problem`."""
        return NamedMilp.of(self.program, total(self.profit.values()), self.preference)

    @cached_property
    def problem(self) -> TwoStage:
        problem = TwoStage.of(self.program, total(self.profit.values()), self.preference, self.tie_breaks)
        del self.program.constraints  # The problem has them as rows, in a fraction of the memory.
        return problem


Formulate: TypeAlias = Callable[[Task], Formulation]


def common_fields(
    task: Task, plant: Plant, profit: Mapping[ProfitSource, Expr], values: Floats
) -> dict[str, Any]:
    """The fields that every strategy's schedule fills in the same way."""
    shape = (task.scenarios.count,)
    return {
        "scenarios": task.scenarios,
        "running": plant.running(values),
        "product_mw": plant.product_mw(values),
        "profit_by_source": {source: part.broadcast(shape).value(values) for source, part in profit.items()},
        "unavoidable_imbalance_mwh": task.excess_mwh,
        "keeps_given_position": task.fixed.is_cleared,
    }


def turnover_of(
    position: Expr, price: Floats, probability: Floats, step_h: float
) -> Callable[[Floats], float]:
    return lambda values: step_h * float(probability @ np.abs(price * position.value(values)).sum(axis=-1))
