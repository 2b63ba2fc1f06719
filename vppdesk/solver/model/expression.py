"""Arrays of linear expressions, so that a model is written once for all scenarios and periods."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from vppdesk.core.arrays import Bools, Floats, Ints

Operand: TypeAlias = "Expr | Floats | Bools | float"


@dataclass(frozen=True, eq=False)
class Constraint:
    """`lower` ≤ `expression` ≤ `upper`, for every element."""

    expression: "Expr"
    lower: Floats | float
    upper: Floats | float

    def only(self, where: Bools | bool) -> "Constraint":
        return Constraint(
            self.expression, np.where(where, self.lower, -np.inf), np.where(where, self.upper, np.inf)
        )

    def __bool__(self) -> bool:
        raise TypeError("A chained comparison would drop one side: use `between`.")


class Expr:
    """An array of affine expressions. It broadcasts, slices and sums as a numpy array does.

    `columns` and `coefficients` have one more axis than `constant`: the terms of each element.
    """

    __array_ufunc__ = None  # Makes `array + expression` come here.
    __hash__ = object.__hash__

    def __init__(self, columns: Ints, coefficients: Floats, constant: Floats) -> None:
        shape = np.broadcast_shapes(columns.shape[:-1], coefficients.shape[:-1], constant.shape)
        self.columns = np.broadcast_to(columns, (*shape, columns.shape[-1]))
        self.coefficients = np.broadcast_to(coefficients, self.columns.shape)
        self.constant = np.broadcast_to(constant, shape)

    @staticmethod
    def of(value: Operand) -> "Expr":
        if isinstance(value, Expr):
            return value
        return Expr(np.empty(0, np.int64), np.empty(0), np.asarray(value, dtype=float))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.constant.shape

    @property
    def variables(self) -> Ints:
        """The columns that stand in it."""
        return np.unique(self.columns[self.coefficients != 0])

    def value(self, values: Floats) -> Floats:
        """The numbers that it comes to, given a value for every variable."""
        result: Floats = (self.coefficients * values[self.columns]).sum(axis=-1) + self.constant
        return result

    def broadcast(self, shape: tuple[int, ...]) -> "Expr":
        return Expr(self.columns, self.coefficients, np.broadcast_to(self.constant, shape))

    def sum(self) -> "Expr":
        """The sum over the last axis."""
        shape = (*self.shape[:-1], self.shape[-1] * self.columns.shape[-1])
        return Expr(self.columns.reshape(shape), self.coefficients.reshape(shape), self.constant.sum(axis=-1))

    def previous(self, initial: float) -> "Expr":
        """Each period's predecessor; `initial` before the first."""
        periods = np.arange(self.shape[-1])
        return self[..., np.maximum(periods - 1, 0)] * (periods > 0) + np.where(periods == 0, initial, 0.0)

    def window_sum(self, offsets: range) -> "Expr":
        """For each period t, the sum over the periods t + offset that lie inside the day."""
        count = self.shape[-1]
        periods = np.arange(count)[:, None] + np.arange(max(offsets.start, -count), min(offsets.stop, count))
        is_inside: Bools = (periods >= 0) & (periods < count)
        window: Expr = self[..., periods.clip(0, count - 1)] * is_inside
        return window.sum()

    def between(self, lower: Floats | float, upper: Floats | float) -> Constraint:
        return Constraint(self, lower, upper)

    def __getitem__(self, index: Any) -> "Expr":
        with_terms = (*index, slice(None)) if isinstance(index, tuple) else (index, Ellipsis)
        return Expr(self.columns[with_terms], self.coefficients[with_terms], np.asarray(self.constant[index]))

    def __add__(self, other: Operand) -> "Expr":
        if isinstance(other, Expr):
            return total([self, other])
        return Expr(self.columns, self.coefficients, np.asarray(self.constant + other))

    __radd__ = __add__

    def __mul__(self, factor: Floats | Bools | float) -> "Expr":
        factors = np.asarray(factor, dtype=float)
        if not factors.any():
            return Expr.of(self.constant * factors)
        return Expr(self.columns, self.coefficients * factors[..., None], np.asarray(self.constant * factors))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Floats | float) -> "Expr":
        return self * (1 / divisor)

    def __neg__(self) -> "Expr":
        return self * -1.0

    def __sub__(self, other: Operand) -> "Expr":
        return self + -Expr.of(other)

    def __rsub__(self, other: Operand) -> "Expr":
        return -self + other

    def __le__(self, other: Operand) -> Constraint:
        return Constraint(self - other, -np.inf, 0.0)

    def __ge__(self, other: Operand) -> Constraint:
        return Constraint(self - other, 0.0, np.inf)

    def __eq__(self, other: Operand) -> Constraint:  # type: ignore[override]
        return Constraint(self - other, 0.0, 0.0)


def total(terms: Iterable[Operand]) -> Expr:
    """The sum of many expressions, in one pass."""
    parts = [Expr.of(0.0), *map(Expr.of, terms)]
    shape = np.broadcast_shapes(*(part.shape for part in parts))
    parts = [part if part.shape == shape else part.broadcast(shape) for part in parts]
    return Expr(
        np.concatenate([part.columns for part in parts], axis=-1),
        np.concatenate([part.coefficients for part in parts], axis=-1),
        np.asarray(sum(part.constant for part in parts)),
    )


ZERO = Expr.of(0.0)
