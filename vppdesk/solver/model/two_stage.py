"""A two-stage problem: day-ahead columns, each scenario's own columns, and a profit for each scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.core.tail import tail_weights
from vppdesk.solver.model.expression import Constraint, Expr
from vppdesk.solver.model.matrix import (
    TOLERANCE,
    Milp,
    Rows,
    coefficient_matrix,
    reach,
    scaled_rows,
    without_slack_rows,
)
from vppdesk.solver.model.program import DAY_AHEAD, Envelope, LazyLimits, Program

TYPICAL_GAIN = 16
"""Money is scaled so that a unit of a column earns or costs about this much."""


@dataclass(frozen=True, eq=False)
class Preference:
    """How the scenarios' profits make one objective: `mean_weight`·mean + `risk_weight`·CVaR."""

    probability: Floats
    risk_weight: float = 0.0
    confidence: float = 0.95
    mean_weight: float = 1.0

    @staticmethod
    def worst_of(scenarios: int) -> "Preference":
        return Preference(np.full(scenarios, 1 / scenarios), 1.0, 1 - 1 / scenarios, mean_weight=0.0)

    def weights(self, profit: Floats) -> Floats:
        """The objective is `weights` @ `profit` here, and at most that for any other profits."""
        tail = tail_weights(profit, self.probability, self.confidence)
        return self.mean_weight * self.probability + self.risk_weight * tail

    def value(self, profit: Floats) -> float:
        return float(self.weights(profit) @ profit)

    def applied(self, milp: Milp, profit: sparse.csr_array, constant: Floats) -> Milp:
        """`milp` with this objective, over the profits `profit` @ x + `constant`.

        CVaR = max over v of v − E[max(0, v − profit)] / (1 − α), after Rockafellar and Uryasev.
        """
        mean = self.mean_weight * self.probability
        milp = replace(milp, gain=mean @ profit, constant=float(mean @ constant))
        if not self.risk_weight:
            return milp
        count = len(mean)
        gain = self.risk_weight * np.concatenate([[1.0], -self.probability / (1 - self.confidence)])
        least, most = (side + constant for side in reach(profit, milp.lower, milp.upper))
        milp = milp.extended(gain, np.r_[least.min(), np.zeros(count)], np.r_[most.max(), most.max() - least])
        threshold = sparse.csr_array(np.full((count, 1), -1.0))
        shortfall = sparse.hstack([profit, threshold, sparse.eye_array(count)], format="csr")
        return milp.with_rows(Rows(shortfall, -constant, np.full(count, np.inf)))

    def tail_values(self, profit: Floats) -> Floats:
        """The best values, at these profits, of the columns that `applied` adds."""
        if not self.risk_weight:
            return np.empty(0)
        threshold = profit[tail_weights(profit, self.probability, self.confidence) > 0].max()
        return np.concatenate([[threshold], (threshold - profit).clip(0)])


@dataclass(eq=False)
class TwoStage:
    """All in scaled units: a value times `unit` is in MW or MWh, a profit times `money_unit` is money."""

    limits: Milp
    """The rows and bounds, with no objective. It grows as lazy limits are breached."""
    scenario_of: Ints
    period_of: Ints
    profit: sparse.csr_array
    profit_constant: Floats
    preference: Preference
    unit: Floats
    money_unit: float
    lazy: list[LazyLimits]
    envelopes: list[Envelope]
    is_share: Bools
    power_unit: float
    tie_breaks: Sequence[Floats] = ()
    """By column, the expected amounts of which the least is taken, in turn, among equally good solutions."""
    made_limits: set[tuple[int, int, int]] = field(default_factory=set, init=False)
    """The lazy limits that are rows by now: each one's set, index and period."""

    @staticmethod
    def of(
        program: Program, profit: Expr, preference: Preference, tie_breaks: Sequence[Expr] = ()
    ) -> "TwoStage":
        """`profit` and each of the `tie_breaks` is by scenario, or one for all."""
        if not program.count:
            program.day_ahead(1).variable(
                "nothing", upper=1.0
            )  # CBC needs a column, even with nothing to decide.
        is_share = np.concatenate(program.is_share)
        power_unit = _power_of_two(program.size_mw / 8)
        unit = np.where(is_share, 1.0, power_unit)
        lower, upper = program.lower[: program.count] / unit, program.upper[: program.count] / unit
        blocks = [Rows(sparse.csr_array((0, program.count)), np.empty(0), np.empty(0))]
        blocks += [
            without_slack_rows(scaled_rows(constraint, unit, is_share, power_unit), lower, upper)
            for constraint in program.constraints
        ]
        rows = Rows.stack(blocks)

        profit = profit.broadcast(preference.probability.shape)
        gains = coefficient_matrix(profit, unit)
        money_unit = (
            _power_of_two(float(np.quantile(np.abs(gains.data), 0.75)) / TYPICAL_GAIN) if gains.nnz else 1.0
        )
        probability = preference.probability
        amounts = [
            probability @ coefficient_matrix(each.broadcast(profit.shape), unit) for each in tie_breaks
        ]
        problem = TwoStage(
            limits=Milp(np.zeros(program.count), rows, lower, upper, np.concatenate(program.is_binary)),
            scenario_of=_untangled(np.concatenate(program.scenario_of), rows, gains),
            period_of=np.concatenate(program.period_of),
            profit=gains * (1 / money_unit),
            profit_constant=profit.constant / money_unit,
            preference=preference,
            unit=unit,
            money_unit=money_unit,
            lazy=program.lazy,
            envelopes=program.envelopes,
            is_share=is_share,
            power_unit=power_unit,
            tie_breaks=[amount for amount in amounts if amount.any()],
        )
        if problem.envelopes:
            problem.limits = problem.limits.narrowed(problem.enveloped_columns())
        return problem

    @property
    def columns(self) -> int:
        return len(self.unit)

    @property
    def scenarios(self) -> int:
        return len(self.profit_constant)

    @property
    def is_day_ahead(self) -> Bools:
        chosen: Bools = self.scenario_of == DAY_AHEAD
        return chosen

    @property
    def is_switch(self) -> Bools:
        chosen = np.zeros(self.columns, bool)
        for envelope in self.envelopes:
            chosen[envelope.switches.variables] = True
        return chosen

    @property
    def carries_over(self) -> bool:
        """Whether an equation joins two periods of a scenario, as a store's level does."""
        rows = self.limits.rows
        first, last = rows.span(np.where(self.is_day_ahead, DAY_AHEAD, self.period_of))
        return bool(((first != last) & (rows.lower == rows.upper)).any())

    def profits(self, values: Floats) -> Floats:
        result: Floats = self.profit @ values + self.profit_constant
        return result

    def objective(self, values: Floats) -> float:
        return self.preference.value(self.profits(values))

    def most_objective(self) -> float:
        """A bound from the columns' own bounds alone."""
        most = reach(self.profit, self.limits.lower, self.limits.upper)[1]
        return self.preference.value(most + self.profit_constant)

    def whole(self) -> Milp:
        """All scenarios in one program. Its first columns are the problem's own."""
        limits = replace(self.limits, rows=self.relaxed_rows())
        return self.preference.applied(limits, self.profit, self.profit_constant)

    def relaxed_rows(self) -> Rows:
        """The rows, and the envelopes over the columns' whole range."""
        return Rows.stack([self.limits.rows, *self.envelope_rows(self.limits.lower, self.limits.upper)])

    def enveloped_columns(self) -> Ints:
        columns = np.concatenate([envelope.variable.variables for envelope in self.envelopes])
        continuous: Ints = columns[~self.limits.binary[columns]]
        return continuous

    def add_breached_limits(self, values: Floats) -> Rows | None:
        """Make rows of the lazy limits that `values` breach, and return them."""
        natural, breaches = values[: self.columns] * self.unit, set()
        for index, limits in enumerate(self.lazy):
            level = np.stack([quantity.value(natural) for quantity in limits.quantities], axis=-1)
            level = level @ limits.weights.T
            margin = 2 * TOLERANCE * self.power_unit * np.abs(limits.weights).max(axis=1)
            breached = (level < limits.lower - margin) | (level > limits.upper + margin)
            # What one scenario breaches, the others are about to.
            breaches |= {
                (index, limit, period) for period, limit in np.argwhere(breached.any(axis=0)).tolist()
            }
        return self.add_limits(breaches)

    def add_limits(self, wanted: set[tuple[int, int, int]]) -> Rows | None:
        """Make rows of those of these lazy limits that are none yet, and return them."""
        if not (new := sorted(wanted - self.made_limits)):
            return None
        self.made_limits |= wanted
        rows = Rows.stack(
            self._rows(self.lazy[index].row(limit), np.array([period for *_, period in cells]))
            for (index, limit), cells in groupby(new, key=lambda cell: cell[:2])
        )
        self.limits = self.limits.with_rows(rows)
        return rows

    def envelope_rows(self, lower: Floats, upper: Floats) -> list[Rows]:
        """Rows that hold while the day-ahead columns stay within these bounds."""
        lower, upper = lower[: self.columns] * self.unit, upper[: self.columns] * self.unit
        return [
            scaled_rows(constraint, self.unit, self.is_share, self.power_unit)
            for envelope in self.envelopes
            for constraint in envelope.within(envelope.variable.value(lower), envelope.variable.value(upper))
        ]

    def add_all_limits(self) -> None:
        for limits in self.lazy:
            every = np.arange(limits.quantities[0].shape[-1])
            rows = [self._rows(limits.row(limit), every) for limit in range(len(limits.lower))]
            self.limits = self.limits.with_rows(Rows.stack(rows))
        self.lazy = []

    def _rows(self, constraint: Constraint, periods: Ints) -> Rows:
        chosen = constraint.expression[..., periods].between(constraint.lower, constraint.upper)
        rows = scaled_rows(chosen, self.unit, self.is_share, self.power_unit)
        return without_slack_rows(rows, self.limits.lower, self.limits.upper)


def _untangled(scenario_of: Ints, rows: Rows, profit: sparse.csr_array) -> Ints:
    """A column that meets another scenario, in a row or a profit, has to be decided for all at once."""
    first, last = rows.span(scenario_of)
    gains = profit.tocoo()
    scenario_of[gains.col[scenario_of[gains.col] != gains.row]] = DAY_AHEAD
    scenario_of[rows.matrix[first != last].indices] = DAY_AHEAD
    return scenario_of


def _power_of_two(size: float) -> float:
    """Scaling by a power of two loses no digits."""
    return float(2.0 ** np.round(np.log2(size))) if size > 0 else 1.0
