"""Solving every point of a sweep."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from vppdesk.case import Case, CaseError, parse_case
from vppdesk.core.errors import InputError, SolverError
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve
from vppdesk.report.elements.headline import Headline
from vppdesk.schedule.result import Result, Settings
from vppdesk.schedule.schedule import Schedule
from vppdesk.studies.batch import on_one_core, open_batch
from vppdesk.studies.rules import StudyRules, rules_of
from vppdesk.studies.sweeps.inputs import find_input
from vppdesk.studies.sweeps.levers import Value
from vppdesk.studies.sweeps.outcome import PROFITS, Sweep, SweepPoint, Varied
from vppdesk.studies.sweeps.real_time import clearing, has_real_time

_MOST_POINTS = 2_000


def sweep(
    case: Case,
    vary: Mapping[str, Sequence[Value]],
    settings: Settings = Settings(),
    *,
    through_real_time: bool = False,
    executor: Executor | None = None,
    monitor: Monitor = Monitor(),
) -> Sweep:
    """Solve the case for every combination of one or two inputs' values. A point that fails is a row.

    With `through_real_time`, each point bids, clears and is then dispatched in real time.
    """
    count = math.prod(map(len, vary.values()))
    if not 1 <= len(vary) <= 2 or not count:
        raise InputError("A sweep varies one or two inputs, each over at least one value.")
    if count > _MOST_POINTS:
        raise InputError(f"This sweep has {count:,} points. The limit is {_MOST_POINTS:,}.")
    if through_real_time and not has_real_time(case):
        raise InputError(
            "Real time needs a strategy that has that stage, with its real-time options filled in."
        )
    inputs = [find_input(case, key) for key in vary]
    grid, document = list(product(*vary.values())), case.to_document()
    points: dict[int, SweepPoint] = {}
    tasks = {}
    for index, values in enumerate(grid):
        changed = document
        for varied, value in zip(inputs, values, strict=True):
            changed = varied.put(changed, value)
        try:
            tasks[index] = partial(
                _point, parse_case(changed), values, on_one_core(settings), through_real_time
            )
        except CaseError as error:
            points[index] = SweepPoint(values, "bad-input", message=str(error.problems[0]))
    if not tasks:
        raise InputError(f"No point of the sweep is a valid case. {points[0].message}")

    def failed(index: int, error: SolverError) -> SweepPoint:
        return SweepPoint(grid[index], "no-solution", message=str(error))

    with open_batch(executor, monitor) as batch:
        points.update(batch.run("Points solved", tasks, done=len(points), if_it_fails=failed))
    return Sweep(
        case,
        tuple(Varied(key, it.label, it.unit, tuple(vary[key])) for key, it in zip(vary, inputs, strict=True)),
        tuple(points.get(index, SweepPoint(values, "stopped")) for index, values in enumerate(grid)),
    )


def _point(case: Case, values: tuple[Value, ...], settings: Settings, through_real_time: bool) -> SweepPoint:
    if not (through_real_time and has_real_time(case)):
        return _described(solve(case, settings), values)
    bid = solve(case.model_copy(update={"cleared": None}), settings)
    if not (bid.schedule and bid.is_sound):
        return _described(bid, values)
    point = _described(
        solve(case.model_copy(update={"cleared": clearing(case, bid.schedule)}), settings), values
    )
    of_bid = [Headline("day_ahead_objective", "Day-ahead objective", bid.schedule.objective, "¤")]
    of_bid += [each for each in _measures(case, bid.schedule) if each.key not in point.measures]
    return replace(point, headlines=(*point.headlines, *of_bid), position_mw=bid.schedule.position_mw)


def _described(result: Result, values: tuple[Value, ...]) -> SweepPoint:
    if result.schedule is None:
        return SweepPoint(values, result.status, message=" ".join(map(str, result.causes[:2])))
    if result.audit and result.audit.breaches:
        return SweepPoint(values, "audit-failed", message=str(result.audit.breaches[0]))
    measures = _measures(result.case, result.schedule)
    return SweepPoint(values, result.status, measures, result.bound, position_mw=result.schedule.position_mw)


def _measures(case: Case, schedule: Schedule) -> tuple[Headline, ...]:
    common, cleared = StudyRules(case), schedule.cleared_mw
    return (
        *(Headline(key, label, getattr(schedule, key), "¤") for key, label in PROFITS.items()),
        common.energy("sold_mwh", "Sold", schedule, np.maximum(cleared, 0)),
        common.energy("bought_mwh", "Bought", schedule, np.maximum(-cleared, 0)),
        *(each for rules in rules_of(case) for each in rules.measures(schedule)),
    )
