"""The solver's process is killed, hangs or runs out of memory. The next solve works."""

import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from tests.cases import BATTERY, case
from tests.faults.running import only_linux, python
from vppdesk.case import parse_case
from vppdesk.core.errors import SolverError
from vppdesk.core.monitor import Monitor, Progress
from vppdesk.engine.solve import solve, solve_in
from vppdesk.examples import FIRST_EXAMPLE
from vppdesk.schedule.result import Settings
from vppdesk.solver.backend.worker import Stopped, Worker

pytestmark = only_linux

SMALL = case(price=[10] * 12 + [100] * 12, batteries=[{**BATTERY, "capacity_mwh": 0.9, "initial_mwh": 0}])
TO_THE_END = Settings(gap=0, prove=True)


@pytest.fixture(scope="module")
def warm_worker():
    with Worker() as worker:
        yield worker


@pytest.fixture
def worker(warm_worker):
    yield warm_worker
    assert solve_in(warm_worker, SMALL).objective == pytest.approx(71)


def sending(worker, signal_number):
    sent = []

    def send(_):
        if not sent:
            sent.append(worker.pid)
            os.kill(worker.pid, signal_number)

    return send


@pytest.mark.parametrize(("name", "words"), [("SIGKILL", "was killed"), ("SIGSEGV", "ended unexpectedly")])
def test_a_process_that_dies_early_is_reported(worker, name, words):
    monitor = Monitor(on_progress=sending(worker, signal.Signals[name]))
    with pytest.raises(SolverError, match=f"{words}.*The case is unchanged"):
        solve_in(worker, FIRST_EXAMPLE.load(), TO_THE_END, monitor=monitor)


def test_a_process_killed_later_leaves_its_best_schedule(worker):
    monitor = Monitor(on_partial=sending(worker, signal.SIGKILL))
    result = solve_in(worker, FIRST_EXAMPLE.load(), TO_THE_END, monitor=monitor)
    assert result.status == "feasible"
    assert result.is_sound
    assert "was killed" in result.warnings[-1]


def test_a_process_that_hangs_is_ended_after_the_time_limit(worker):
    worker.warm_up()
    hung = worker.pid
    monitor = Monitor(on_progress=sending(worker, signal.SIGSTOP))
    result = solve_in(worker, FIRST_EXAMPLE.load(), Settings(gap=0, time_limit=1), monitor=monitor)
    assert result.status in ("no-solution", "feasible")
    assert not Path(f"/proc/{hung}").exists()


def test_running_out_of_memory_is_reported(worker):
    import resource

    solve_in(worker, SMALL)
    in_use = int(Path(f"/proc/{worker.pid}/statm").read_text().split()[0]) * resource.getpagesize()
    resource.prlimit(worker.pid, resource.RLIMIT_AS, (in_use + 200_000_000,) * 2)
    batteries = [{**BATTERY, "name": str(number)} for number in range(500)]
    scenarios = [{"probability": 1e-4, "series": {"price": [number] * 24}} for number in range(10_000)]
    huge = parse_case({**SMALL.to_document(), "batteries": batteries, "scenarios": scenarios})
    with pytest.raises(SolverError, match="memory"):
        solve_in(worker, huge)


def test_ctrl_c_at_a_terminal_never_reaches_the_solver():
    """It goes to every process of the group. Clp's own handler would end a linear program half-way."""
    with Worker() as worker, ThreadPoolExecutor(1) as pool:
        worker.warm_up()
        solving = pool.submit(solve_in, worker, FIRST_EXAMPLE.load())
        while not wait([solving], 0.005).done:
            os.kill(worker.pid, signal.SIGINT)
        assert solving.result().status == "optimal"
        assert not solving.result().warnings


@pytest.fixture
def command():
    """`vppdesk solve` once it has a schedule, and its solver's process."""
    words = [sys.executable, "-m", "vppdesk", "solve", FIRST_EXAMPLE.path, "--gap", "0", "--prove", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(words, **pipes, text=True, start_new_session=True) as process:
        try:
            assert any("best so far" in line for line in process.stderr)
            yield process, psutil.Process(process.pid).children()[-1]
        finally:
            process.kill()


def test_ctrl_c_ends_the_command_with_its_best_schedule(command):
    process, _ = command
    os.killpg(process.pid, signal.SIGINT)
    assert (json.load(process.stdout)["status"], process.wait()) == ("feasible", 0)


def test_the_command_outlives_its_solver(command):
    process, solver = command
    solver.send_signal(signal.SIGSEGV)
    assert "ended unexpectedly" in str(json.load(process.stdout))


def test_the_solver_ends_with_a_command_that_is_killed(command):
    process, _ = command
    process.kill()
    process.communicate(timeout=60)  # The solver holds standard error open for as long as it lives.
    assert process.returncode == -signal.SIGKILL


@pytest.mark.parametrize("has_schedule", [True, False])
def test_a_killed_solve_shows_the_best_bound_that_it_had_reported(has_schedule):
    solved = replace(solve(SMALL), status="feasible", bound=90.0)

    class Killed(Worker):
        def run(self, *_, monitor, **__):
            monitor.on_progress(Progress(1.0, "Searching", solved.objective if has_schedule else None, 80.0))
            if not has_schedule:
                raise Stopped("Stopped before there was a result.")
            return solved

    assert solve_in(Killed(), SMALL).bound == 80


def test_cbc_survives_a_program_whose_cliques_could_be_merged():
    code = """
from vppdesk import example, parse_case
from vppdesk.case import read_document
from vppdesk.case.edit.other_day import move_case
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule.fixed import Fixed
from vppdesk.solver.backend.branch_and_cut import branch_and_cut
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.robust.response import formulate

case = parse_case(move_case(read_document(example("robust").path), step_minutes=15))
milp = formulate(Task(case, forecast_alone(case), Fixed())).problem.whole()
branch_and_cut(milp, gap=0, should_stop=lambda standing: standing.nodes > 0)
"""
    assert python("-c", code).returncode == 0


def test_the_case_is_not_sent_back_with_each_schedule(worker):
    partials = []
    result = solve_in(worker, SMALL, monitor=Monitor(on_partial=partials.append))
    assert partials and all(each.case is SMALL for each in (*partials, result))
