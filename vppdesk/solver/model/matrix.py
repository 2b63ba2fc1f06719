"""A program as a solver sees it: scaled sparse rows and bounded columns."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.core.errors import InputError
from vppdesk.solver.model.expression import Constraint, Expr

TOLERANCE = 1e-6
"""By how much a scaled row, bound or binary may be off."""
_DUST = 1e-12


@dataclass(frozen=True, eq=False)
class Rows:
    """`lower` ≤ `matrix` @ x ≤ `upper`."""

    matrix: sparse.csr_array
    lower: Floats
    upper: Floats

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, chosen: Ints | Bools | slice) -> "Rows":
        return Rows(self.matrix[chosen], self.lower[chosen], self.upper[chosen])

    def breach(self, values: Floats) -> Floats:
        activity = self.matrix @ values
        result: Floats = np.maximum(self.lower - activity, activity - self.upper)
        return result

    def largest_of(self, by_column: Ints, empty: int) -> Ints:
        """For each row, the largest entry of `by_column` among its columns."""
        largest, starts = np.full(len(self), empty), self.matrix.indptr
        filled = np.diff(starts) > 0
        largest[filled] = np.maximum.reduceat(by_column[self.matrix.indices], starts[:-1][filled])
        return largest

    def span(self, by_column: Ints) -> tuple[Ints, Ints]:
        """For each row, the least and the largest entry among its columns. Those below 0 do not count."""
        largest = self.largest_of(by_column, empty=-1)
        least = -self.largest_of(np.where(by_column < 0, -by_column.max(initial=0), -by_column), empty=0)
        return np.minimum(least, largest), largest

    def among(self, columns: Bools, values: Floats) -> "Rows":
        shift = self.matrix @ np.where(columns, 0.0, values)
        return Rows(self.matrix[:, columns], self.lower - shift, self.upper - shift)

    def widened(self, columns: int) -> "Rows":
        parts = (self.matrix.data, self.matrix.indices, self.matrix.indptr)
        return replace(self, matrix=sparse.csr_array(parts, shape=(len(self), columns)))

    @staticmethod
    def stack(blocks: Iterable["Rows"]) -> "Rows":
        parts = list(blocks)
        return Rows(
            sparse.vstack([part.matrix for part in parts], format="csr"),
            np.concatenate([part.lower for part in parts]),
            np.concatenate([part.upper for part in parts]),
        )


@dataclass(frozen=True, eq=False)
class Milp:
    """Maximise `gain` @ x + `constant` within the rows and bounds."""

    gain: Floats
    rows: Rows
    lower: Floats
    upper: Floats
    binary: Bools
    constant: float = 0.0

    def objective(self, values: Floats) -> float:
        return float(self.gain @ values) + self.constant

    def bound_at(self, prices: Floats) -> float:
        """No solution is better than this, whatever the rows' prices. The right ones give the optimum."""
        side = np.where(prices > 0, self.rows.upper, self.rows.lower)
        prices = prices * np.isfinite(side)
        gain = self.gain - prices @ self.rows.matrix
        most = np.maximum(gain * self.lower, gain * self.upper).sum()
        return float(self.constant + prices @ np.where(prices == 0, 0.0, side) + most)

    def admits(self, values: Floats) -> bool:
        return bool(
            (self.rows.breach(values) <= TOLERANCE).all()
            and (np.abs(values - values.clip(self.lower, self.upper)) <= TOLERANCE).all()
            and (np.abs(values - values.round())[self.binary] <= TOLERANCE).all()
        )

    def tidied(self, values: Floats) -> Floats:
        """Within their bounds, with whole binaries, and without the dust that the simplex leaves for 0."""
        values = np.where(np.abs(values) < 1e-10, 0.0, values)
        return np.where(self.binary, values.round(), values.clip(self.lower, self.upper))

    def fixing(self, columns: Bools, values: Floats) -> "Milp":
        values = np.where(self.binary, values.round(), values)
        lower, upper = np.where(columns, values, self.lower), np.where(columns, values, self.upper)
        return replace(self, lower=lower, upper=upper)

    def narrowed(self, columns: Ints) -> "Milp":
        """With these columns' bounds drawn in to what each row leaves them, given the others' bounds."""
        rows, terms = self.rows, self.rows.matrix[:, columns].tocoo()
        least, most = reach(rows.matrix, self.lower, self.upper)
        room_above, room_below = (rows.upper - least)[terms.row], (most - rows.lower)[terms.row]
        rise, fall = np.where(terms.data > 0, [room_above, room_below], [room_below, room_above]) / abs(
            terms.data
        )
        lower, upper, own = self.lower.copy(), self.upper.copy(), columns[terms.col]
        np.minimum.at(upper, own, self.lower[own] + rise)
        np.maximum.at(lower, own, self.upper[own] - fall)
        is_open = lower + TOLERANCE < upper  # Whether anything is left at all is for the solver to say.
        return replace(
            self, lower=np.where(is_open, lower, self.lower), upper=np.where(is_open, upper, self.upper)
        )

    def among(self, columns: Bools, values: Floats) -> "Milp":
        """Over these columns alone, with the others held at `values`."""
        lower, upper = self.lower[columns], self.upper[columns]
        rows = without_slack_rows(self.rows.among(columns, values), lower, upper)
        held = self.objective(np.where(columns, 0.0, values))
        return Milp(self.gain[columns], rows, lower, upper, self.binary[columns], held)

    def extended(self, gain: Floats, lower: Floats, upper: Floats) -> "Milp":
        """With more continuous columns."""
        return Milp(
            np.concatenate([self.gain, gain]),
            self.rows.widened(len(self.gain) + len(gain)),
            np.concatenate([self.lower, lower]),
            np.concatenate([self.upper, upper]),
            np.concatenate([self.binary, np.zeros(len(gain), bool)]),
            self.constant,
        )

    def with_rows(self, rows: Rows) -> "Milp":
        return replace(self, rows=Rows.stack([self.rows, rows.widened(len(self.gain))]))


def coefficient_matrix(expression: Expr, unit: Floats) -> sparse.csr_array:
    """One row for each element, over columns that are measured in `unit`."""
    count, terms = expression.constant.size, expression.columns.shape[-1]
    columns = expression.columns.astype(np.int32).reshape(-1)
    data = expression.coefficients.reshape(-1) * unit[columns]
    _require_finite(data, expression.constant)
    starts = np.arange(count + 1, dtype=np.int32) * terms
    largest = np.abs(data).reshape(count, terms).max(axis=1, initial=0.0)
    matrix = sparse.csr_array((data, columns, starts), shape=(count, len(unit)))
    matrix.sum_duplicates()
    # Terms that cancel leave dust. It spoils CBC's scaling, which then calls a lesser solution optimal.
    matrix.data[np.abs(matrix.data) < _DUST * np.repeat(largest, np.diff(matrix.indptr))] = 0
    matrix.eliminate_zeros()
    return matrix


def unscaled_rows(constraint: Constraint, unit: Floats) -> tuple[Rows, Bools]:
    """A constraint's rows, and the elements of it that have one."""
    expression = constraint.expression
    _require_finite(expression.constant)
    shape = np.broadcast_shapes(expression.shape, np.shape(constraint.lower), np.shape(constraint.upper))
    lower, upper = (
        np.broadcast_to(side - expression.constant, shape) for side in (constraint.lower, constraint.upper)
    )
    is_row = np.asarray(np.isfinite(lower) | np.isfinite(upper))
    matrix = coefficient_matrix(expression.broadcast(shape)[is_row], unit)
    return Rows(matrix, lower[is_row], upper[is_row]), is_row


def scaled_rows(constraint: Constraint, unit: Floats, is_share: Bools, power_unit: float) -> Rows:
    """A constraint's rows, each scaled so that its largest coefficient of a power or an energy is 1."""
    rows = unscaled_rows(constraint, unit)[0]
    matrix = rows.matrix
    row_of = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    of_power, of_any = np.zeros((2, matrix.shape[0]))
    np.maximum.at(of_power, row_of, np.abs(matrix.data) * ~is_share[matrix.indices])
    np.maximum.at(of_any, row_of, np.abs(matrix.data))
    scale = np.where(of_power > 0, of_power, np.where(of_any > 0, of_any, min(power_unit, 1.0)))
    matrix.data /= scale[row_of]
    return Rows(matrix, rows.lower / scale, rows.upper / scale)


def reach(matrix: sparse.csr_array, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each row can come to within the columns' bounds."""
    rising, falling = matrix.maximum(0), matrix.minimum(0)
    return rising @ lower + falling @ upper, rising @ upper + falling @ lower


def are_slack(rows: Rows, lower: Floats, upper: Floats, unit: float = 1.0) -> Bools:
    """The rows that the columns' bounds already keep."""
    least, most = reach(rows.matrix, lower, upper)
    margin = unit * np.where(np.diff(rows.matrix.indptr) == 0, TOLERANCE, 1e-11)
    is_kept: Bools = (least >= rows.lower - margin) & (most <= rows.upper + margin)
    return is_kept


def without_slack_rows(rows: Rows, lower: Floats, upper: Floats) -> Rows:
    return rows[~are_slack(rows, lower, upper)]


def _require_finite(*arrays: Floats) -> None:
    """CBC answers a NaN with a wrong optimum, and says nothing."""
    if not all(np.isfinite(array).all() for array in arrays):
        raise InputError("The case's numbers are too extreme to solve. Look for a misplaced decimal mark.")
