"""A gas store's fields, all in electric terms."""

from typing import final

from vppdesk.assets.spec import Store
from vppdesk.core.fields import NonNegative, Profile, describe


@final
class GasStore(Store):
    capacity_mwh: NonNegative = describe("Capacity", "MWh", "The gas it holds, as the electricity it makes.")
    initial_mwh: NonNegative = describe("Start level", "MWh", "Its level when the day begins.")
    final_mwh: NonNegative | None = describe("End level", "MWh", "The least. Empty: the start level.", None)
    inflow_mw: Profile = describe("Inflow", "MW", "The gas arriving, in electric terms.", within=(0, None))
