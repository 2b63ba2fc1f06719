"""The reserve products of a case, with what their rules add, and the gates at which they are offered."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.problems import Location
from vppdesk.market.reserve.spec import Pricing, ReserveProduct, Ways
from vppdesk.market.rulebook import named_rules
from vppdesk.market.rules import ReserveRules

if TYPE_CHECKING:
    from vppdesk.case.schema import Case

Direction: TypeAlias = Literal["up", "down"]
DIRECTIONS: tuple[Direction, Direction] = ("up", "down")

FROM_RULES = (
    "product_minutes",
    "lot_mw",
    "energy_h",
    "power_margin",
    "opposite_share",
    "delivery_minutes",
    "pricing",
)
_NO_RULES = ReserveRules(format=1, title="No market rules")


@dataclass(frozen=True, eq=False, kw_only=True)
class ProductTerms:
    case: "Case"
    index: int
    row: ReserveProduct
    rules: ReserveRules
    name: str
    direction: Ways
    providers: tuple[str, ...]
    product_minutes: int = 240
    lot_mw: float = 1.0
    energy_h: float = 0.0
    power_margin: float = 1.0
    opposite_share: float = 0.0
    delivery_minutes: float | None = None
    pricing: Pricing = "marginal"

    @staticmethod
    def of(case: "Case", index: int) -> "ProductTerms":
        """Raises `InputError` if its rules cannot be read."""
        row = case.reserve_products[index]
        rules = named_rules(ReserveRules, row.rules) if row.rules else _NO_RULES
        given = ((key, getattr(source, key)) for source in (rules, row) for key in FROM_RULES)
        usual = (asset.name for asset in case.assets if asset.provides_reserve == "by default")
        return ProductTerms(
            case=case,
            index=index,
            row=row,
            rules=rules,
            name=row.name,
            direction=row.direction,
            providers=tuple(dict.fromkeys(row.providers or usual)),
            **{key: value for key, value in given if value is not None},
        )

    @property
    def place(self) -> Location:
        return "reserve_products", self.index

    def goes(self, direction: Direction) -> bool:
        return self.direction in (direction, "both")

    def headroom_share(self, direction: Direction) -> float:
        """What each MW takes of a provider's range that way."""
        return self.power_margin if self.goes(direction) else self.opposite_share

    @cached_property
    def block(self) -> Ints:
        """For each period, the index of the stretch over which the MW is constant."""
        return self.case.delivery.intervals(self.product_minutes)

    @property
    def codes(self) -> list[str]:
        """Each block's name under its rules."""
        labels = self.case.delivery.labels
        return self.rules.codes(self.direction, [*(labels[at] for at in self._starts), "24:00"])

    def by_block(self, mw: Floats) -> Floats:
        return mw[self._starts].round(9) + 0.0

    def in_words(self, mw: Floats) -> str:
        return ", ".join(f"{value:g}" for value in self.by_block(mw)) + " MW"

    @property
    def price(self) -> Floats:
        """By period, as forecast. So are the next two."""
        return self._forecast(self.row.price)

    @property
    def max_mw(self) -> Floats:
        return self._forecast(np.inf if self.row.max_mw is None else self.row.max_mw)

    @property
    def awarded_mw(self) -> Floats | None:
        return None if self.row.awarded_mw is None else self._forecast(self.row.awarded_mw)

    @property
    def is_open(self) -> bool:
        return self.row.awarded_mw is None

    @property
    def closes(self) -> dt.datetime | None:
        return self.rules.gate_closure(self.case.day, self.case.timezone)

    @property
    def _starts(self) -> Ints:
        return np.unique(self.block, return_index=True)[1]

    def _forecast(self, profile: float | str) -> Floats:
        if isinstance(profile, str):
            return np.array(self.case.newest_series[profile], dtype=float)
        return np.full(self.case.delivery.periods, profile)


@dataclass(frozen=True, eq=False)
class ReserveGate:
    """Products that are offered together, before the awards of any of them are known."""

    closes: dt.datetime | None
    products: tuple[ProductTerms, ...]

    @property
    def title(self) -> str:
        return ", ".join(product.name for product in self.products)

    @property
    def is_open(self) -> bool:
        return any(product.is_open for product in self.products)


def products_of(case: "Case") -> list[ProductTerms]:
    return [ProductTerms.of(case, index) for index in range(len(case.reserve_products))]


def reserve_gates(case: "Case") -> list[ReserveGate]:
    """In the order of the morning. Products whose gate is not known share one, after the others."""
    products = products_of(case)
    times = [*sorted({product.closes for product in products if product.closes}), None]
    gates = (ReserveGate(at, tuple(one for one in products if one.closes == at)) for at in times)
    return [gate for gate in gates if gate.products]
