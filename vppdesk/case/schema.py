"""The case: everything the operator says about one delivery day."""

import datetime as dt
from collections.abc import Iterator
from functools import reduce
from typing import Any, Literal, TypeAlias, TypeVar, cast

from pydantic import PrivateAttr

from vppdesk.assets.battery.spec import Battery
from vppdesk.assets.gas_store.spec import GasStore
from vppdesk.assets.generator.spec import Generator
from vppdesk.assets.heat_network.spec import HeatNetwork
from vppdesk.assets.heater.spec import Heater
from vppdesk.assets.load.spec import Load
from vppdesk.assets.renewable.spec import Renewable
from vppdesk.assets.shiftable_load.spec import ShiftableLoad
from vppdesk.assets.spec import Asset, ForecastAsset, PowerAsset
from vppdesk.case.network import Network
from vppdesk.case.restrictions import Restriction
from vppdesk.case.sources import Source
from vppdesk.case.submission import Submission
from vppdesk.case.uncertainty import Learning, Scenario, Uncertainty
from vppdesk.core.day import DeliveryDay, Zone, delivery_day
from vppdesk.core.fields import Column, Day, Name, Record, Text, Topic, Values, Version, columns, describe
from vppdesk.core.limits import MAX_ASSETS_PER_TABLE, MAX_PRODUCTS, MAX_ROWS, MAX_SCENARIOS
from vppdesk.core.problems import Location
from vppdesk.market.reserve.spec import ReserveProduct
from vppdesk.market.spec import Cleared, ContractRow, Market, RivalStep, StepMinutes
from vppdesk.strategies.registry import STRATEGIES, Strategies, StrategyName
from vppdesk.strategies.spec import Options, Traits

Document: TypeAlias = dict[str, Any]
"""A case as it stands in its file or in the window: plain JSON values, which may hold mistakes."""

FORMAT = 1

AnyOptions = TypeVar("AnyOptions", bound=Record)


def _table(label: str, text: str, most: int = MAX_ASSETS_PER_TABLE, topic: Topic | None = None) -> Any:
    return describe(label, "", text, (), max_length=most, topic=topic)


class Case(Record):
    """A checked case. Get one from `load_case` or `parse_case`, which also run the checks across fields."""

    format: Version = describe("Format", "", "The version of the file format.")
    name: Text = describe("Name", "", "The case's title.")
    strategy: StrategyName = describe("Strategy", "", "The scheduling model to solve.")
    day: Day = describe("Delivery day", "", "The day on which the energy flows.")
    timezone: Zone = describe("Time zone", "", "The market's clock, as an IANA name.", refers_to="timezone")
    step_minutes: StepMinutes = describe("Period length", "min", "The step of every series.")
    market: Market = describe("Market", "", "Prices, limits and rules.")
    strategies: Strategies = describe("Strategy options", "", "By strategy.", Strategies.model_construct())
    series: dict[Name, Values] = describe("Series", "", "By name, one number a period.", {})
    series_days: dict[Name, Day] = describe(
        "Series' days", "", "For a series carried over from another day, the day that it was made for.", {}
    )
    table_days: dict[Literal["scenarios", "rival_curves"], Day] = describe(
        "Tables' days", "", "The same for the listed scenarios and the rivals' curves.", {}
    )
    renewables: tuple[Renewable, ...] = _table(
        "Renewables", "Wind, solar and other plant that follows a forecast."
    )
    batteries: tuple[Battery, ...] = _table("Batteries", "Electricity storage.")
    generators: tuple[Generator, ...] = _table("Generators", "Units that are started and stopped.")
    gas_stores: tuple[GasStore, ...] = _table("Gas stores", "Fuel that generators share.")
    loads: tuple[Load, ...] = _table("Loads", "Customers, who may be flexible.")
    shiftable_loads: tuple[ShiftableLoad, ...] = _table(
        "Shiftable loads", "Work that can be moved in the day."
    )
    heat_networks: tuple[HeatNetwork, ...] = _table(
        "Heat networks", "Heat demand, with its store and boiler."
    )
    heaters: tuple[Heater, ...] = _table("Heaters", "Heat pumps and electric boilers.")
    restrictions: tuple[Restriction, ...] = _table(
        "Outages and caps", "Times at which an asset or the grid connection has less power, or none."
    )
    network: Network | None = describe("Network", "", "The feeder behind the grid connection.", None)
    reserve_products: tuple[ReserveProduct, ...] = _table(
        "Reserve products", "Capacity that is sold beside energy, such as FCR and aFRR.", MAX_PRODUCTS
    )
    contract_plans: tuple[ContractRow, ...] = _table(
        "Contract plans", "Reserve promised by the clock.", MAX_ROWS, "contract_plans"
    )
    rival_curves: tuple[RivalStep, ...] = _table(
        "Rivals' curves", "The rest of the market's offers and bids.", MAX_ROWS, "rival_curves"
    )
    scenarios: tuple[Scenario, ...] = _table(
        "Scenarios", "Absent: drawn from the recipe, else the forecast alone.", MAX_SCENARIOS
    )
    uncertainty: Uncertainty | None = describe("Uncertainty", "", "The recipe for drawing scenarios.", None)
    learning: Learning | None = describe("Learning", "", "How scenarios are made from the history.", None)
    cleared: Cleared | None = describe("Auction result", "", "Known once the market has cleared.", None)
    sources: tuple[Source, ...] = _table("Sources", "How each input was imported, for tomorrow's refresh.")
    submission: Submission | None = describe("Submission", "", "Details that exports ask for.", None)

    _typed: dict[str, float | str | None] = PrivateAttr(default_factory=dict)
    """For each series that `derived.py` has made, what its field held before; None if it was not given."""

    @property
    def delivery(self) -> DeliveryDay:
        return delivery_day(self.day, self.timezone, self.step_minutes)

    @property
    def readable_day(self) -> DeliveryDay | None:
        """For a draft, whose day, zone or step may be missing."""
        return self.delivery if self.day and self.timezone and self.step_minutes else None

    @property
    def traits(self) -> Traits:
        return STRATEGIES.get(self.strategy, Options).traits

    @property
    def strategy_options(self) -> Options:
        """Those of the chosen strategy. In a draft, required ones may be absent."""
        kind = STRATEGIES.get(self.strategy, Options)
        return (
            next((given for _, given in self.strategies if type(given) is kind), None)
            or kind.model_construct()
        )

    @property
    def newest_series(self) -> dict[str, Values]:
        """The forecasts that a solve goes by: in real time, the newer ones."""
        return (
            self.series | self.cleared.series if self.cleared and self.traits.has_real_time else self.series
        )

    @property
    def bid_minutes(self) -> int:
        return self.market.bid_minutes or self.step_minutes

    @property
    def portfolio(self) -> dict[Location, Asset]:
        """Every asset, by its table and row."""
        return {(table, at): row for table in ASSET_TABLES for at, row in enumerate(getattr(self, table))}

    @property
    def assets(self) -> tuple[PowerAsset, ...]:
        """Those that give or take electricity."""
        return tuple(asset for asset in self.portfolio.values() if isinstance(asset, PowerAsset))

    @property
    def forecast_assets(self) -> tuple[ForecastAsset, ...]:
        return tuple(asset for asset in self.assets if isinstance(asset, ForecastAsset))

    @property
    def plans(self) -> list[str]:
        return list(dict.fromkeys(row.plan for row in self.contract_plans))

    def options(self, kind: type[AnyOptions]) -> AnyOptions:
        """One strategy's options, by their class; its defaults if none are given."""
        return next((given for _, given in self.strategies if isinstance(given, kind)), None) or kind()

    def profiles(self) -> Iterator[tuple[Location, Column, float | str]]:
        """Every field in use that holds a number or a series' name, with its place."""
        records: list[tuple[Location, Record | None]] = [(("market",), self.market), *self.portfolio.items()]
        records += [(("reserve_products", at), row) for at, row in enumerate(self.reserve_products)]
        if chosen := columns(Strategies).get(self.strategy):
            records.append((("strategies", chosen.key), getattr(self.strategies, chosen.attribute)))
        for place, record in records:
            for column in columns(type(record)).values() if record else ():
                if column.kind == "profile" and (value := getattr(record, column.attribute)) is not None:
                    yield (*place, column.key), column, value

    def series_unit(self, name: str) -> str:
        """A series' unit, going by the first field that uses it; empty if none does."""
        uses = (column for _, column, value in self.profiles() if name in (value, self.typed_profile(value)))
        return next((column.unit_in(self.market.currency) for column in uses), "")

    def is_stale(self, name: str) -> bool:
        """Whether a series still holds another day's values."""
        made_for: dt.date = self.series_days.get(name, self.day)
        return made_for != self.day

    @property
    def typed_series(self) -> list[str]:
        """The names of those that are not derived."""
        return [name for name in self.series if name not in self._typed]

    def is_derived(self, profile: float | str | None) -> bool:
        return profile in self._typed

    def typed_profile(self, profile: float | str) -> float | str | None:
        return self._typed.get(profile, profile) if isinstance(profile, str) else profile

    def to_document(self) -> Document:
        """As it was typed, without the derived series."""
        document = self.model_dump(mode="json", exclude_unset=True, exclude_none=True)
        for (*place, key), _, profile in self.profiles() if self._typed else ():
            if self.is_derived(profile):
                fields = reduce(lambda parent, step: parent[step], place, cast(Any, document))
                document["series"].pop(profile, None)
                del fields[key]
                if (typed := self.typed_profile(profile)) is not None:
                    fields[key] = typed
        return document


ASSET_TABLES: dict[str, type[Asset]] = {
    table: column.record
    for table, column in columns(Case).items()
    if column.record and issubclass(column.record, Asset)
}
"""The kinds of asset. A table in `Case` is all that registers one."""
