"""What a strategy or a kind of asset adds to the studies. One that adds nothing needs no `studies.py`."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from vppdesk.case import Case
from vppdesk.case.schema import ASSET_TABLES
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.roles import Role
from vppdesk.report.elements.headline import Headline
from vppdesk.schedule.calls import Calls
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.registry import STRATEGIES
from vppdesk.studies.sweeps.levers import Lever, Value


@dataclass(frozen=True)
class Preset:
    """A published study, as a sweep that fits itself to a case."""

    name: str
    title: str
    needs: str
    vary: Callable[[Case], Mapping[str, Sequence[Value]]]
    fits: Callable[[Case], Any] = lambda _: True
    """Asked only of a case that has the strategy or the kind of asset."""
    through_real_time: bool = False
    """Where the case can."""
    is_telling: Callable[[Case], Any] = lambda _: True
    """If not, it varies what the case makes no use of, and is listed last."""


class StudyRules(Role, module="{package}.studies"):
    presets: ClassVar[tuple[Preset, ...]] = ()

    def __init__(self, case: Case) -> None:
        self.case = case

    def levers(self) -> Mapping[str, Lever]:
        """By key."""
        return {}

    def measures(self, schedule: Any) -> Iterator[Headline]:
        """The numbers by which one point of a sweep is told from the next. ¤ in a unit is the currency."""
        return iter(())

    def error_bands(self) -> Mapping[str, float]:
        """By series, the share by which the strategy itself takes its forecast to err."""
        return {}

    def call_probability(self) -> float | None:
        """That one period's balancing offer is called. None if it makes no offers."""
        return None

    def calls(self, schedule: Any, called: Bools) -> Calls | None:
        """What one day's offers deliver under calls, which are by sequence and period."""
        return None

    def in_history(self, actual: Collection[str]) -> tuple[Case, list[str]]:
        """The case as it can be settled on a history of these series, and what must be said of that."""
        return self.case, []

    def with_foresight(
        self, known: Case, worth: Floats, actual: Collection[str]
    ) -> list[tuple[Case, Floats]]:
        """The ways to use a day that is `known`, each with the price at which a MWh is in effect settled."""
        return [(known, worth)]

    def money(self, key: str, label: str, schedule: Schedule, by_scenario: Floats) -> Headline:
        return Headline(key, label, float(schedule.scenarios.probability @ by_scenario), "¤")

    def energy(self, key: str, label: str, schedule: Schedule, *powers: Floats) -> Headline:
        """The expected MWh of all these together, each by period, or by scenario and period."""
        total_mw = sum(powers, np.zeros(schedule.scenarios.shape)).sum(axis=1)
        return Headline(
            key, label, self.case.delivery.step_h * schedule.scenarios.probability @ total_mw, "MWh"
        )


def rules_of(case: Case) -> list[StudyRules]:
    """Those of its strategy and of each kind of asset that it has."""
    kinds = [type(rows[0]) for table in ASSET_TABLES if (rows := getattr(case, table))]
    return [StudyRules.of(spec)(case) for spec in (type(case.strategy_options), *kinds)]


def strategy_rules(case: Case) -> StudyRules:
    return StudyRules.of(type(case.strategy_options))(case)


def every_spec() -> list[type]:
    return [*STRATEGIES.values(), *ASSET_TABLES.values()]
