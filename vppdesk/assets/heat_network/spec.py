"""A heat network's fields, all in heat terms."""

from typing import ClassVar, final

from vppdesk.assets.spec import Store
from vppdesk.core.fields import Flag, NonNegative, Profile, Share, describe


@final
class HeatNetwork(Store):
    margin_label: ClassVar[str] = "Boilers"

    demand_mw: Profile = describe("Heat demand", "MW", "The heat that has to be delivered.", within=(0, None))
    capacity_mwh: NonNegative = describe("Capacity", "MWh", "The heat that its store holds.", 0.0)
    initial_mwh: NonNegative = describe("Start level", "MWh", "Its level when the day begins.", 0.0)
    final_mwh: NonNegative | None = describe("End level", "MWh", "The least. Empty: the start level.", None)
    loss_per_day: Share = describe("Loss", "0–1 a day", "The share of its level that the store loses.", 0.0)
    boiler_mw: NonNegative = describe("Boiler", "MW", "The most heat that its own boiler gives.", 0.0)
    boiler_cost_per_mwh: Profile = describe("Boiler cost", "¤/MWh", "Paid on the boiler's heat.", 0.0)
    may_dump: Flag = describe("May dump heat", "", "Whether spare heat can be cooled away.", False)
