"""A mixed-integer program under construction: variables and constraints, in the case's own units."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.solver.model.expression import ZERO, Constraint, Expr, Operand, total

Name: TypeAlias = tuple[str, ...]
"""From the widest part to the narrowest: ("plan", "Battery", "charge")."""

DAY_AHEAD = -1
"""Stands in place of a scenario's index for what is decided before the scenario is known."""


@dataclass(frozen=True, eq=False)
class LazyLimits:
    """`lower` ≤ `weights` @ `quantities` ≤ `upper` in every scenario and period.

    Few of them ever bind, so a row is made only once a solution breaches it.
    """

    quantities: Sequence[Expr]
    weights: Floats
    lower: Floats
    upper: Floats
    names: Sequence[Name]

    def row(self, limit: int) -> Constraint:
        terms = zip(self.weights[limit], self.quantities, strict=True)
        expression = total(quantity * weight for weight, quantity in terms)
        return expression.broadcast(self.quantities[0].shape).between(self.lower[limit], self.upper[limit])


@dataclass(frozen=True, eq=False)
class Envelope:
    """Constraints that cut off no solution while a day-ahead `variable` stays within a range.

    The narrower the range, the tighter they make the relaxation.
    """

    variable: Expr
    within: Callable[[Floats, Floats], list[Constraint]]
    switches: Expr
    """The binaries that it is needed for. With those fixed the problem is far easier."""


@dataclass(eq=False)
class Program:
    size_mw: float
    """The plant's size. Continuous variables are scaled by it, so that kW and GW solve alike."""
    may_miss: Callable[[Any], bool] | None = None
    """Says which named limits may be missed, to explain infeasibility. The misses go into `misses`."""
    lower: Floats = field(default_factory=lambda: np.empty(0))
    upper: Floats = field(default_factory=lambda: np.empty(0))
    count: int = 0
    scenario_of: list[Ints] = field(default_factory=list)
    period_of: list[Ints] = field(default_factory=list)
    is_binary: list[Bools] = field(default_factory=list)
    is_share: list[Bools] = field(default_factory=list)
    column_names: list[tuple[Name, Bools]] = field(default_factory=list)
    """For each block of columns, its name and the elements of its stage that are variables."""
    constraints: list[Constraint] = field(default_factory=list)
    constraint_names: list[Name] = field(default_factory=list)
    lazy: list[LazyLimits] = field(default_factory=list)
    envelopes: list[Envelope] = field(default_factory=list)
    misses: list[tuple[Any, Expr, Expr]] = field(default_factory=list)
    """Each limit, and by how much its expression falls under it and goes over."""
    handles: dict[str, Expr] = field(default_factory=dict)
    """By name, day-ahead variables that a caller may hold at other values from one solve to the next."""
    strays: list[Expr] = field(default_factory=list)
    """Amounts that are to be as small as they can be, before any profit."""

    @property
    def is_elastic(self) -> bool:
        return self.may_miss is not None

    @property
    def widest_miss(self) -> float:
        return 1e4 * (self.size_mw or 1.0)

    def day_ahead(self, *shape: int) -> "Stage":
        return Stage(self, np.full(shape, DAY_AHEAD), np.full(shape, DAY_AHEAD))

    def in_each_scenario(self, scenarios: int, periods: int) -> "Stage":
        return Stage(self, *np.indices((scenarios, periods)))

    def pin(self, variable: Expr, values: Floats) -> None:
        """Fix plain variables at the given values, whatever their bounds were."""
        if variable.columns.size:
            free = variable.coefficients[..., 0] != 0
            columns = variable.columns[..., 0][free]
            self.lower[columns] = self.upper[columns] = np.broadcast_to(values, variable.shape)[free]

    def pin_binaries(self, values: Floats, *, but: str) -> None:
        """At a solution's values, except those of that name."""
        blocks = zip(self.column_names, self.is_binary, strict=True)
        columns = np.flatnonzero(np.concatenate([binary & (name[-1] != but) for (name, _), binary in blocks]))
        self.lower[columns] = self.upper[columns] = values[columns].round()

    def add_columns(
        self, stage: "Stage", where: Bools, lower: Floats, upper: Floats, binary: bool, share: bool
    ) -> Ints:
        start, self.count = self.count, self.count + len(lower)
        if self.count > len(self.lower):
            self.lower, self.upper = (np.resize(bound, 2 * self.count) for bound in (self.lower, self.upper))
        self.lower[start : self.count], self.upper[start : self.count] = lower, upper
        self.column_names.append((stage.name, where))
        self.scenario_of.append(stage.scenario_of[where])
        self.period_of.append(stage.period_of[where])
        self.is_binary.append(np.full(len(lower), binary))
        self.is_share.append(np.full(len(lower), share))
        return np.arange(start, self.count)


@dataclass(frozen=True, eq=False)
class Stage:
    """Makes variables of one shape, each belonging to a scenario or to the day ahead."""

    program: Program
    scenario_of: Ints
    period_of: Ints
    name: Name = ()

    @property
    def shape(self) -> tuple[int, ...]:
        return self.scenario_of.shape

    @property
    def whole_day(self) -> "Stage":
        """With one element in place of the periods."""
        return self[np.array([self.shape[-1] - 1])]

    def __getitem__(self, periods: Ints) -> "Stage":
        return Stage(self.program, self.scenario_of[..., periods], self.period_of[..., periods], self.name)

    def of(self, owner: str) -> "Stage":
        """The same stage, with that in the name of all that it makes."""
        return Stage(self.program, self.scenario_of, self.period_of, (*self.name, owner))

    def variable(self, name: str, lower: Floats | float = 0.0, *, upper: Floats | float) -> Expr:
        """A power or an energy. Keep its bounds finite: CBC's dual simplex is far slower without."""
        return self.of(name)._columns(lower, upper, binary=False, share=False)

    def share(self, name: str, upper: Floats | Bools | float = 1.0) -> Expr:
        """A pure number from 0 to 1."""
        return self.of(name)._columns(0.0, upper, binary=False, share=True)

    def binary(self, name: str, lower: Bools | bool = False, upper: Bools | bool = True) -> Expr:
        return self.of(name)._columns(lower, upper, binary=True, share=True)

    def whole(self, name: str, upper: Floats) -> Expr:
        """A whole number from 0. It is among the `binary` columns, which are all that have to be whole."""
        return self.of(name)._columns(0.0, upper, binary=True, share=True)

    def require(
        self, name: str, constraint: Constraint, limit: Hashable = None, *, where: Bools | bool = True
    ) -> None:
        """Add a constraint. Name its `limit` if missing it is a way to explain an infeasible case."""
        expression = constraint.expression
        if limit is not None and self.program.may_miss and self.program.may_miss(limit):
            under, over = (
                self.variable(
                    f"{name}_miss", upper=np.where(np.isfinite(side) & where, self.program.widest_miss, 0.0)
                )
                for side in (constraint.lower, constraint.upper)
            )
            self.program.misses.append((limit, under, over))
            expression = expression + under - over
        self.program.constraint_names.append((*self.name, name))
        self.program.constraints.append(replace(constraint, expression=expression).only(where))

    def require_lazily(self, rows: LazyLimits, limits: Sequence[Hashable]) -> None:
        if not (self.program.may_miss and any(map(self.program.may_miss, limits))):
            self.program.lazy.append(replace(rows, names=[(*self.name, *name) for name in rows.names]))
            return
        for index, limit in enumerate(limits):
            self.require(rows.names[index][-1], rows.row(index), limit)

    def highest(self, operand: Operand) -> Floats:
        """The most that an expression can be, going by its variables' bounds alone."""
        expression, program = Expr.of(operand), self.program
        rising, columns = expression.coefficients > 0, expression.columns
        extreme = np.where(rising, program.upper[columns], program.lower[columns])
        extreme = np.where(expression.coefficients == 0, 0.0, extreme)
        result: Floats = (expression.coefficients * extreme).sum(axis=-1) + expression.constant
        return result

    def lowest(self, operand: Operand) -> Floats:
        return -self.highest(-Expr.of(operand))

    def bounded(self, name: str, most: Operand) -> Expr:
        """A variable from 0 to `most`, which may itself be variable."""
        variable = self.variable(name, upper=np.maximum(self.highest(most), 0.0))
        if isinstance(most, Expr) and most.columns.size:
            self.require(f"{name}_at_most", variable <= most)
        return variable

    def positive_part(self, name: str, operand: Operand) -> Expr:
        """max(0, operand), for an amount that only ever costs money."""
        if not isinstance(operand, Expr):
            return Expr.of(np.maximum(operand, 0.0))
        part = self.variable(name, upper=self.highest(operand).clip(0))
        self.require(f"{name}_at_least", part >= operand)
        return part

    def over_positive_part(self, expression: Expr) -> Expr:
        """Linear, and never below max(0, expression): each term's chord. Exact where all are at 0."""
        ends = [
            expression.coefficients * bound[expression.columns]
            for bound in (self.program.lower, self.program.upper)
        ]
        low, high = np.minimum(*ends), np.maximum(*ends)
        slope = (high.clip(0) - low.clip(0)) / np.where(high > low, high - low, 1.0)
        constant = expression.constant.clip(0) + (low.clip(0) - slope * low).sum(axis=-1)
        return Expr(expression.columns, slope * expression.coefficients, constant)

    def zero_or_at_least(self, name: str, least: float, quantity: Expr) -> Expr | None:
        """Hold a non-negative quantity at 0 or at `least` and above. Gives the binary, if it takes one."""
        if least > 0:
            most = self.highest(quantity)
            is_on = self.binary(name, upper=most >= least * (1 - 1e-9))
            self.require(f"{name}_least", quantity >= least * is_on)
            self.require(f"{name}_most", quantity <= np.maximum(most, least) * is_on)
            return is_on
        return None

    def _columns(
        self, lower: Floats | Bools | float, upper: Floats | Bools | float, *, binary: bool, share: bool
    ) -> Expr:
        """Where the bounds meet there is nothing to decide, so that element is a constant."""
        low, high = (np.broadcast_to(np.asarray(bound, dtype=float), self.shape) for bound in (lower, upper))
        free = low != high
        if not free.any():
            return (ZERO + low).broadcast(self.shape)
        made = self.program.add_columns(self, free, low[free], high[free], binary, share)
        columns = np.full(self.shape, made[0])
        columns[free] = made
        return Expr(columns[..., None], free[..., None].astype(float), np.where(free, 0.0, low))
