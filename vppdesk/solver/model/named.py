"""A program as a person reads it: whole, in the case's own units, with a name for every column and row.

A name is a quantity, then whose it is, then its place in the array, counted from 0: `charge(Battery,2,17)`.
"""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from typing import TypeVar

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Bools
from vppdesk.solver.model.expression import Expr
from vppdesk.solver.model.matrix import Milp, Rows, are_slack, coefficient_matrix, unscaled_rows
from vppdesk.solver.model.program import Name, Program
from vppdesk.solver.model.two_stage import Preference

Key = TypeVar("Key")

_LONGEST_OWNER = 28
"""CBC takes names of up to 100 characters."""


@dataclass(frozen=True, eq=False)
class NamedMilp:
    """Its first columns are the program's own. Each row is an equation or has one side, and has terms."""

    milp: Milp
    columns: list[str]
    rows: list[str]

    @staticmethod
    def of(program: Program, profit: Expr, preference: Preference) -> "NamedMilp":
        count, scenarios, names = program.count, len(preference.probability), _Names()
        lower, upper, unit = program.lower[:count], program.upper[:count], np.ones(count)
        columns = [label for name, where in program.column_names for label in names.of(name, where)]
        constraints = [
            *zip(program.constraint_names, program.constraints, strict=True),
            *((name, lazy.row(at)) for lazy in program.lazy for at, name in enumerate(lazy.names)),
        ]
        blocks, rows, names = (
            [Rows(sparse.csr_array((0, count)), np.empty(0), np.empty(0))],
            [],
            names.afresh(),
        )
        for name, constraint in constraints:
            block, is_row = unscaled_rows(constraint, unit)
            is_row[is_row] = is_needed = ~are_slack(block, lower, upper, min(program.size_mw, 1.0))
            blocks.append(block[is_needed])
            rows += names.of(name, is_row)

        profit = profit.broadcast((scenarios,))
        milp = Milp(
            0 * unit,
            Rows.stack(blocks),
            lower,
            upper,
            np.concatenate([np.empty(0, bool), *program.is_binary]),
        )
        milp = preference.applied(milp, coefficient_matrix(profit, unit), profit.constant)
        if preference.risk_weight:
            columns += ["value_at_risk", *(f"tail_loss({at})" for at in range(scenarios))]
            rows += [f"tail({at})" for at in range(scenarios)]
        return _one_sided(_with_constant(milp), [*columns, "constant"], rows)


def _with_constant(milp: Milp) -> Milp:
    """A last column, fixed at 1. Files lose an objective's constant, and CBC overlooks an empty row."""
    is_empty = sparse.csr_array((np.diff(milp.rows.matrix.indptr) == 0)[:, None].astype(float))
    shift = is_empty.sum(axis=1)
    rows = Rows(
        sparse.hstack([milp.rows.matrix, is_empty], "csr"), milp.rows.lower + shift, milp.rows.upper + shift
    )
    return replace(milp.extended(np.array([milp.constant]), np.ones(1), np.ones(1)), rows=rows, constant=0.0)


def _one_sided(milp: Milp, columns: list[str], names: list[str]) -> NamedMilp:
    rows = milp.rows
    ranges = np.flatnonzero((rows.lower < rows.upper) & np.isfinite(rows.lower) & np.isfinite(rows.upper))
    least, most = replace(rows, upper=rows.upper.copy()), rows[ranges]
    least.upper[ranges] = np.inf
    for row in ranges.tolist():
        quantity, bracket, rest = names[row].partition("(")
        names[row] = f"{quantity}.least{bracket}{rest}"
        names.append(f"{quantity}.most{bracket}{rest}")
    rows = Rows.stack([least, replace(most, lower=most.lower - np.inf)])
    return NamedMilp(replace(milp, rows=rows), columns, names)


class _Names:
    """Valid in an LP file and never the same twice, whatever the assets are called."""

    def __init__(self) -> None:
        self._spellings: Counter[str] = Counter()
        self._blocks: Counter[Name] = Counter()
        self._spelt = cache(self._spelling)

    def afresh(self) -> "_Names":
        """For rows, which may share their names with columns."""
        self._blocks.clear()
        return self

    def of(self, name: Name, where: Bools) -> list[str]:
        *owners, quantity = name
        quantity = _letters(quantity)
        if not re.match(r"(?!inf|nan|e\d)[a-z]", quantity, re.IGNORECASE):  # It would be read as a number.
            quantity = f"_{quantity}"
        quantity += _repeat(self._blocks, (*owners, quantity))
        spelt = list(map(self._spelt, owners))
        return [
            f"{quantity}({','.join([*spelt, *map(str, place)])})" for place in np.argwhere(where).tolist()
        ]

    def _spelling(self, owner: str) -> str:
        word = _letters(owner)[:_LONGEST_OWNER]
        word = word if word[:1].isalpha() else f"_{word}"  # Or it might pass for a place.
        return word + _repeat(self._spellings, word)


def _letters(text: str) -> str:
    unaccented = "".join(
        each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each)
    )
    return re.sub(r"[^A-Za-z0-9]+", "_", unaccented)


def _repeat(seen: Counter[Key], key: Key) -> str:
    seen[key] += 1
    return f"~{seen[key]}" if seen[key] > 1 else ""
