"""How a strategy holds reserve that is signed for. One that uses contract plans needs nothing more."""

from typing import ClassVar, Literal, TypeAlias

import numpy as np

from vppdesk.case import Case
from vppdesk.case.edit.variants import with_options
from vppdesk.core.arrays import Floats
from vppdesk.core.roles import Role
from vppdesk.market.contracts import plan_rows
from vppdesk.schedule.fixed import Fixed

Direction: TypeAlias = Literal["up", "down"]

_PLAN = "priced"


class ReserveTerms(Role, module="{package}.studies"):
    directions: ClassVar[tuple[Direction, ...]] = ()
    """Of the products that it can price."""
    least_cost: ClassVar[float] = 0.0
    """A schedule with the reserve also serves without it."""

    def __init__(self, case: Case) -> None:
        self.case = case

    def signed_mw(self) -> Floats:
        """What a product comes on top of."""
        return np.zeros(1)

    def holding(self, direction: Direction, mw: Floats) -> tuple[Case, Fixed]:
        """The case with this reserve held, and not paid for."""
        rows = tuple(plan_rows(self.case.delivery, _PLAN, mw))
        planned = self.case.model_copy(update={"contract_plans": rows})
        return with_options(planned, plan=_PLAN if rows else None), Fixed()

    def quickest_to_size(self) -> Case:
        """Without whatever changes the profit but not what can be held."""
        return self.case


def terms_of(case: Case) -> ReserveTerms:
    return ReserveTerms.of(type(case.strategy_options))(case)
