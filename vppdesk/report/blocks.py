"""Block orders as a picture and as a table, a row for each profile."""

from collections.abc import Sequence

import numpy as np

from vppdesk.case import Case, DeliveryDay
from vppdesk.core.arrays import Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.market.blocks import accepted_profiles
from vppdesk.report.elements.colours import BLUE, INK, ORANGE
from vppdesk.report.elements.figure import DayFigure, Steps, Strands
from vppdesk.report.elements.table import Table, TableColumn
from vppdesk.report.elements.traces import DayTrace
from vppdesk.schedule.block import Block, profile_mw


def profiles_in(blocks: Sequence[Block]) -> list[int]:
    return sorted({block.profile for block in blocks})


def profiles_figure(day: DeliveryDay, base_mw: Floats, blocks: Sequence[Block], shown: int = 0) -> DayFigure:
    positions = {n: base_mw + profile_mw(blocks, n, day.periods) for n in profiles_in(blocks)}
    traces: list[DayTrace] = [Strands("Profile", np.array([*positions.values()]), BLUE)] if blocks else []
    traces.append(Steps("Base", base_mw, INK, dashed=True))
    if shown in positions:
        traces.append(Steps(f"Profile {shown}", positions[shown], ORANGE))
    return DayFigure("The position under each profile", "MW", day, traces)


def profiles_table(case: Case, blocks: Sequence[Block], scenarios: Scenarios) -> Table:
    accepted, profiles = accepted_profiles(blocks, scenarios.values(case.market.price)), profiles_in(blocks)
    chances = np.array([100 * scenarios.probability[accepted == n].sum() for n in profiles])
    columns = [TableColumn("Profile", "", list(map(str, profiles))), TableColumn("Chance", "%", chances)]
    for verb, sign in (("Buys", -1), ("Sells", 1)):
        sides = {block.profile: block for block in blocks if sign * block.mw.sum() > 0}
        mwh = [case.delivery.step_h * abs(sides[n].mw.sum()) if n in sides else np.nan for n in profiles]
        limits = [sides[n].price if n in sides else np.nan for n in profiles]
        columns += [
            TableColumn(verb, "MWh", np.array(mwh)),
            TableColumn(f"{verb} at", f"{case.market.currency}/MWh", np.array(limits)),
        ]
    costs = [sum(it.price * it.mw.sum() for it in blocks if it.profile == n) for n in profiles]
    columns.append(TableColumn("Cost", case.market.currency, case.delivery.step_h * np.array(costs)))
    note = (
        "A profile that buys and sells is accepted or rejected as a pair. Its limits lie at the price floor "
        "so that the purchase never stands alone; together they ask for the profile's cost."
    )
    return Table("Profiles", columns, note)
