"""Gomory's cuts, which CBC reads off a linear program's last basis."""

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Ints
from vppdesk.solver.backend.cbc import Lp, ffi, lib, numbers_at
from vppdesk.solver.model.matrix import TOLERANCE, Rows


def gomory_cuts(lp: Lp, integers: Ints) -> Rows:
    """Rows that its optimum breaches, and that hold within its present bounds wherever these are whole."""
    for column in integers.tolist():
        lib.Cbc_setInteger(lp.model, column)
    pool = ffi.gc(lib.OsiCuts_new(), _delete_pool)
    lib.Cbc_generateCuts(lp.model, lib.CT_Gomory, pool, 0, 0)
    cuts = range(lib.OsiCuts_sizeRowCuts(pool))
    starts = np.cumsum([0, *(lib.OsiCuts_nzRowCut(pool, cut) for cut in cuts)])
    columns, factors, most = np.empty(starts[-1], np.intc), np.empty(starts[-1]), np.empty(len(cuts))
    for cut, terms in enumerate(np.diff(starts).tolist()):
        own, found = slice(starts[cut], starts[cut + 1]), numbers_at(lib.OsiCuts_coefRowCut(pool, cut), terms)
        scale = (-1 if lib.OsiCuts_senseRowCut(pool, cut) == b"G" else 1) / np.abs(found).max(initial=1e-9)
        columns[own] = ffi.unpack(lib.OsiCuts_idxRowCut(pool, cut), terms)
        factors[own], most[cut] = scale * found, scale * lib.OsiCuts_rhsRowCut(pool, cut)
    matrix = sparse.csr_array((factors, columns, starts), (len(cuts), lib.Cbc_getNumCols(lp.model)))
    # The slack is for rounding errors, which must never cut a solution off.
    return Rows(matrix, np.full(len(cuts), -np.inf), most + TOLERANCE / 10)


_delete_pool = lib.OsiCuts_delete  # A first look-up during garbage collection would deadlock.
