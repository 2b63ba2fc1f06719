"""One plan after another in every scenario, from models that stay warm."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import TypeVar

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.schedule.schedule import Dispatch, Schedule
from vppdesk.solver.model.expression import ZERO
from vppdesk.solver.search.repriced import Repriced
from vppdesk.strategies.blocks.outcome import formulate
from vppdesk.strategies.formulation import Task

Key = TypeVar("Key")

_SCENARIOS_A_MODEL = 10
"""With more, each pivot slows down. With fewer, building and reading take over."""


class Dispatches:
    def __init__(self, task: Task) -> None:
        """Once position and commitment are held, nothing joins the scenarios, so they are split up."""
        self._scenarios, count = task.scenarios, task.scenarios.count
        alike = replace(task.scenarios, probability=np.full(count, 1 / count))
        parts = np.array_split(np.arange(count), math.ceil(count / _SCENARIOS_A_MODEL))
        models = (formulate(replace(task, scenarios=alike.take(part)), part_of=task) for part in parts)
        self._parts = [(model, Repriced(model.problem, ZERO[None])) for model in models]

    def of(self, plan: Schedule) -> Schedule | None:
        """None if some scenario cannot keep to its position and commitment."""
        found = []
        for model, warm in self._parts:
            warm.hold(model.position, plan.position_mw, plan.position_mw)
            for name, running in plan.running.items():
                warm.hold(model.running[name], running.astype(float), running.astype(float))
            if (values := warm.values_at(np.zeros(1))) is None:
                return None
            found.append(model.read(values))
        flows = {
            it.name: _joined([getattr(each.dispatch, it.name) for each in found]) for it in fields(Dispatch)
        }
        profit = _joined([each.profit_by_source for each in found])
        return replace(
            found[0], scenarios=self._scenarios, dispatch=Dispatch(**flows), profit_by_source=profit
        )


def _joined(parts: Sequence[Mapping[Key, Floats]]) -> dict[Key, Floats]:
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
