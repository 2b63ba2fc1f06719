"""A signed reserve plan as a limit, with what would mend it."""

import numpy as np

from vppdesk.assets.limit import Limit, Miss
from vppdesk.case import Case
from vppdesk.core.amounts import at_least, at_most, figure
from vppdesk.market.contracts import contracted_mw
from vppdesk.schedule.result import Cause


def contract_limit(case: Case, plan: str) -> Limit:
    def explain(miss: Miss) -> Cause:
        promised = contracted_mw(case, plan)
        sizes = np.unique(promised[promised > 0])
        remedy = f"Lower it by {at_least(miss.amount)} MW."
        if len(sizes) == 1:
            remedy = f"It can hold {at_most(max(sizes[0] - miss.amount, 0))} MW."
        at_fault = (
            index
            for index, row in enumerate(case.contract_plans)
            if row.plan == plan and (case.delivery.between(*row.minutes) & miss.periods).any()
        )
        message = (
            f"The plant cannot hold plan '{plan}': it is up to {figure(miss.amount)} MW short, {miss.when}."
        )
        return Cause(message, remedy, ("contract_plans", next(at_fault, 0), "mw"))

    return Limit("contract", plan, explain, "reserve_mw")
