"""The LP file format. CBC's own writer turns a maximum into a minimum, and rounds the numbers."""

from collections.abc import Iterable, Iterator

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.solver.model.named import NamedMilp

_TERMS_A_LINE = 4


def lp_text(named: NamedMilp) -> str:
    return "".join(f"{line}\n" for line in _lines(named))


def _lines(named: NamedMilp) -> Iterator[str]:
    milp, matrix = named.milp, named.milp.rows.matrix

    def total(columns: Iterable[int], factors: Floats) -> str:
        terms = [
            f"{factor:+} {named.columns[at]}" for at, factor in zip(columns, factors.tolist(), strict=True)
        ]
        starts = range(0, len(terms), _TERMS_A_LINE)
        return "\n    ".join(" ".join(terms[start : start + _TERMS_A_LINE]) for start in starts)

    gainful = np.union1d(np.flatnonzero(milp.gain), [len(milp.gain) - 1])
    yield from ("Maximize", f" objective: {total(gainful, milp.gain[gainful])}", "Subject To")
    sides = zip(named.rows, milp.rows.lower.tolist(), milp.rows.upper.tolist(), strict=True)
    for row, (name, least, most) in enumerate(sides):
        terms = slice(*matrix.indptr[row : row + 2])
        side = f"= {most}" if least == most else f"<= {most}" if most < np.inf else f">= {least}"
        yield f" {name}: {total(matrix.indices[terms], matrix.data[terms])} {side}"
    yield "Bounds"
    for name, least, most in zip(named.columns, milp.lower.tolist(), milp.upper.tolist(), strict=True):
        yield f" {least} <= {name} <= {most}"
    # Unlike the section Binaries, this one leaves the bounds as they are.
    yield from ("Generals", *(f" {named.columns[at]}" for at in np.flatnonzero(milp.binary)), "End")
