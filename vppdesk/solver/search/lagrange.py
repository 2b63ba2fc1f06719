"""A bound in linear time for a program of many assets, by Lagrange's relaxation.

The long rows, which sum over the assets, are paid for instead of kept. The rest falls into small blocks,
each with its own copy of the switches that the assets share. Any prices give a valid bound, and good ones a
tight one.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.model.matrix import Milp, Rows
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.recourse import in_parallel

_LONG_ROW = 8
"""No row of one asset's dispatch has more terms than this."""
_BLOCK_COLUMNS = 3_000


def priced_bound(search: Search, milp: Milp, prices: Floats, is_switch: Bools) -> float:
    """`prices` has one for each row, as `Lp.row_prices` gives them."""
    rows = milp.rows
    is_long = np.diff(rows.matrix.indptr) > _LONG_ROW
    side = np.where(prices > 0, rows.upper, rows.lower)
    is_paid = is_long & np.isfinite(side)
    gain = milp.gain - prices[is_paid] @ rows.matrix[is_paid]
    kept = rows[~is_long]
    block_of = _blocks(kept, is_switch)
    row_block = kept.largest_of(block_of, empty=-1)

    def best_of(block: int) -> float:
        own, is_own = kept[row_block == block], block_of == block
        used = is_own | (np.bincount(own.matrix.indices, minlength=len(gain)) > 0)
        columns = (milp.lower[used], milp.upper[used], milp.binary[used])
        lp = Lp(
            Milp((gain * is_own)[used], replace(own, matrix=own.matrix[:, used]), *columns),
            search.goal.deadline,
        )
        return lp.objective if lp.solve() else np.inf

    blocks = sum(in_parallel(search, best_of, np.unique(block_of[~is_switch]).tolist()))
    switches = np.maximum(gain * milp.lower, gain * milp.upper)[is_switch].sum()
    return float(milp.constant + prices[is_paid] @ side[is_paid] + blocks + switches)


def _blocks(rows: Rows, is_switch: Bools) -> Ints:
    """Each column's block, or −1 for a switch. No row holds columns of two blocks."""
    terms = abs(rows.matrix[:, np.flatnonzero(~is_switch)])
    part = connected_components(terms.T @ terms, directed=False)[1]
    block_of = np.full(len(is_switch), -1)
    block_of[~is_switch] = (np.cumsum(np.bincount(part)) // _BLOCK_COLUMNS)[part]
    return block_of
