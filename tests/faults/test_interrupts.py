"""Ctrl+C and the time limit in the caller's own process, where no worker can be killed."""

import subprocess
import sys
import textwrap
import time
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from tests.faults.running import only_linux
from vppdesk.core.monitor import CalledOff
from vppdesk.solver.backend.branch_and_cut import branch_and_cut
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.backend.mip_model import mip_model, optimised
from vppdesk.solver.model.matrix import Milp, Rows
from vppdesk.solver.model.named import NamedMilp
from vppdesk.solver.search.goal import Goal
from vppdesk.solver.search.whole import _polished

pytestmark = only_linux


def packing(size, is_binary=False):
    """At 10,000 its relaxation takes minutes, and at 200 its binaries do."""
    rng = np.random.default_rng(0)
    cells = (np.arange(10 * size) // 10, rng.integers(size, size=10 * size))
    rows = Rows(sparse.csr_array((rng.random(10 * size), cells)), np.full(size, -np.inf), np.full(size, 2.0))
    return Milp(rng.random(size), rows, np.zeros(size), np.ones(size), np.full(size, is_binary))


def in_a_process(code):
    start = """
        import os, signal, threading, time
        from concurrent.futures import ThreadPoolExecutor
        from tests.faults.test_interrupts import Lp, branch_and_cut, packing

        signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts out deaf.

        def press_ctrl_c(after):
            threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT)).start()
    """
    command = [sys.executable, "-c", textwrap.dedent(start) + textwrap.dedent(code)]
    root = Path(__file__).parents[2]
    return subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=60, check=False).stderr


@pytest.mark.parametrize(
    "code",
    [
        "lp = Lp(packing(10_000), time.monotonic() + 1); press_ctrl_c(0.5); lp.solve()",
        "branch_and_cut(packing(200, True), gap=0, should_stop=lambda _: signal.raise_signal(signal.SIGINT))",
        """
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda pivots: Lp(packing(3_000)).solve(pivots), (300, 900)))
        press_ctrl_c(0.1)
        os.read(os.pipe()[0], 1)
        """,
    ],
    ids=["in a linear program", "in CBC's search", "after two solves at once"],
)
def test_ctrl_c_reaches_the_caller(code):
    assert in_a_process(code).splitlines()[-1] == "KeyboardInterrupt"


@pytest.mark.parametrize(
    "solve",
    [lambda milp, end: Lp(milp, end).solve(), lambda milp, end: branch_and_cut(milp, gap=0, deadline=end)],
)
def test_a_long_linear_program_ends_at_the_deadline(solve):
    with pytest.raises(CalledOff):
        solve(packing(10_000), time.monotonic() + 0.2)


def test_cbcs_search_ends_at_the_deadline_and_proves_nothing_by_it():
    milp = packing(200, is_binary=True)
    answer = branch_and_cut(milp, gap=0, deadline=time.monotonic() + 1)
    assert answer.values is None or answer.bound > milp.objective(answer.values) + 0.1
    assert np.isfinite(answer.bound)


def test_cbcs_first_schedule_comes_with_a_bound():
    heard = []
    branch_and_cut(packing(200, is_binary=True), gap=0, should_stop=lambda now: not heard.append(now))
    assert np.isfinite(heard[0].bound)


def test_polishing_ends_soon_after_the_deadline_and_keeps_the_schedule():
    values = np.zeros(10_000)
    assert _polished(packing(10_000), values, Goal(deadline=0)) is values


def test_the_plain_model_is_not_built_to_its_end_once_the_time_is_up():
    def time_is_up():
        raise CalledOff

    with pytest.raises(CalledOff):
        mip_model(plain(packing(200)), time_is_up)


def test_the_plain_solve_proves_nothing_once_the_time_is_up():
    model = mip_model(plain(packing(200, is_binary=True)))
    answer = optimised(model, 0, lambda _: False, deadline=0)
    assert answer.bound == np.inf


def plain(milp):
    return NamedMilp(milp, *([f"{letter}{at}" for at in range(len(milp.gain))] for letter in "xr"))
