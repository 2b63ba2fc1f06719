"""What a strategy bids, what that commits the plant to, and how it is settled.

A strategy that bids only `position_mw` needs no `trader.py`: it is then held to its bids in its own model.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np

from vppdesk.case import Case
from vppdesk.case.edit.variants import with_market
from vppdesk.core.arrays import Floats
from vppdesk.core.roles import Role
from vppdesk.core.scenarios import Scenarios
from vppdesk.market.rulebook import market_rules
from vppdesk.market.spec import Cleared
from vppdesk.schedule.block import Block
from vppdesk.schedule.fixed import Either, Fixed, Near, Volume
from vppdesk.schedule.schedule import ByAsset, Schedule

Form: TypeAlias = Literal["volume", "limit", "curve"]
"""A volume at any price, a volume with a limit price, or a curve."""

ASSUMED_PREMIUM = 0.25
"""On imbalance, either way, where the case allows none."""
_UNDER_A_LOT = 0.99
_CLEARED_PRICE = "cleared price"


@dataclass(frozen=True)
class ReserveSale:
    volume: Volume
    direction: Literal["up", "down"]
    price: float | str
    per: str
    least_mw: float = 0.0
    is_signed: bool = False
    """A contract that is only listed."""


@dataclass(frozen=True, eq=False)
class BalancingOffers:
    up_mw: Floats
    """By scenario and period."""
    down_mw: Floats
    promised_mw: Floats
    """Upward, by period."""
    up_premium: float | str
    down_discount: float | str


@dataclass(frozen=True, eq=False, kw_only=True)
class Pledged:
    """What limit prices have to leave alone, by period."""

    up_mw: ByAsset = field(default_factory=dict)
    """Headroom that each asset holds as reserve."""
    down_mw: ByAsset = field(default_factory=dict)
    connection_up_mw: Floats | float = 0.0
    """Headroom at the grid connection."""
    connection_down_mw: Floats | float = 0.0
    beside_mw: Floats | float = 0.0
    """Net export that is no part of the energy bid."""
    least_mw: Floats | float = -np.inf
    """Of the energy bid."""
    most_mw: Floats | float = np.inf


@dataclass(frozen=True, eq=False)
class Commitments:
    cleared: Cleared
    """The auction's result, with the day's series where they differ from the case's."""
    plan: Schedule | None = None
    """The schedule behind the bids, if its units' commitment is to be kept."""
    outage: str | None = None
    reserve_share: float = 1.0
    """Of the reserve promised, so much is to be held."""


@dataclass(frozen=True, eq=False)
class Terms:
    """Commitments as a model is given them."""

    case: Case
    fixed: Fixed
    scenarios: Scenarios | None = None
    notes: tuple[str, ...] = ()


class Trader(Role, module="{package}.trader"):
    energy: ClassVar[Volume | None] = "position_mw"
    """The schedule's name for the energy bids. None: it trades once the day is known."""
    form: ClassVar[Form] = "volume"
    has_blocks: ClassVar[bool] = False
    only_buys: ClassVar[bool] = False
    note: ClassVar[str] = ""
    """What the operator should know of its energy bids."""

    def __init__(self, case: Case) -> None:
        self.case = case

    # What it bids

    def volumes_mw(self, schedule: Any) -> Floats:
        """By period and price band."""
        volumes: Floats = schedule.position_mw[:, None]
        return volumes

    def breakpoints(self, schedule: Any) -> Floats:
        """By period: the price at which each band but the first starts."""
        return np.empty((len(schedule.position_mw), 0))

    def reserve(self) -> list[ReserveSale]:
        return []

    def pledged(self, schedule: Any) -> Pledged:
        return Pledged()

    def balancing_offers(self, schedule: Any) -> BalancingOffers | None:
        return None

    def profiles_mw(self, schedule: Any) -> dict[int, Floats]:
        """By number, the other whole-day positions that it offers as block orders."""
        return {}

    def blocks(self, optimum: Any, base: Any, volumes: Mapping[int, Floats]) -> list[Block]:
        """The orders for those of the optimum's profiles that differ from `base` by these volumes."""
        return []

    def with_blocks(self, optimum: Any, base: Any, base_mw: Floats, blocks: Sequence[Block]) -> Schedule:
        """The schedule that comes of bidding `base_mw` for `base`, and these blocks on top."""
        raise NotImplementedError

    @property
    def rejection_probability(self) -> float:
        """That a profile in the money is rejected."""
        return 0.0

    def always_called(self) -> Case:
        """For one that `is_called`: the case, whatever its strategy, with all its offers called."""
        raise NotImplementedError

    # How it is settled

    def prices(self, schedule: Any, days: Scenarios) -> Floats:
        """At which its bids clear, by scenario and period."""
        return days.values(self.case.market.price)

    def premiums(self) -> tuple[float | str, float | str] | None:
        """On a shortfall and on a surplus. None where the case allows no imbalance."""
        options: Any = self.case.strategy_options
        return (options.up_premium, options.down_discount) if "imbalance" in self.case.traits.uses else None

    def metered_mw(self, schedule: Any) -> Floats:
        """What counts against the energy sold, by scenario and period."""
        return np.broadcast_to(schedule.dispatch.net_export_mw, schedule.scenarios.shape)

    @property
    def settles_itself(self) -> bool:
        """Whether its model has the last word on what a deviation from the bids costs."""
        return self.energy is None

    # What it commits to

    @property
    def leeway_mw(self) -> float:
        """The largest remainder: just under the least that can be bid."""
        rules = market_rules(self.case)
        return _UNDER_A_LOT * (rules.lot_mw or rules.smallest_step_mw or 0.0)

    def promised_mw(self, cleared: Cleared) -> Floats:
        """By period, the reserve that has to be held."""
        return sum(self._sold_mw(cleared).values(), np.zeros(len(cleared.price)))

    def certain(self) -> Case:
        """The case with no scenarios and no allowance for error."""
        return self.case.model_copy(update={"scenarios": (), "uncertainty": None})

    def known_day(self, cleared: Cleared) -> Case:
        """The case with one future, free of the auction's rules, and with no imbalance by choice."""
        name = price if isinstance(price := self.case.market.price, str) else _CLEARED_PRICE
        series = {**self.case.series, **cleared.series, name: cleared.price}
        day = self.certain().model_copy(update={"series": series, "cleared": None})
        day = with_market(day, imbalance_by_choice=False)
        return with_market(day, price=name, bid_minutes=None, rules=None, price_floor=None, price_cap=None)

    def terms(self, commitments: Commitments) -> Terms:
        """For a day that is known."""
        cleared, plan, share = commitments.cleared, commitments.plan, commitments.reserve_share
        volumes: dict[Volume, Floats | Either | Near] = {
            name: share * mw for name, mw in self._sold_mw(cleared).items()
        }
        is_open = any(sale.volume not in volumes and not sale.is_signed for sale in self.reserve())
        notes = ("The auction result gives no reserve, so the reserve is chosen anew.",) * is_open
        position_mw, is_curve = np.array(cleared.position_mw), self.form == "curve"
        if self.energy:
            volumes[self.energy] = Near(position_mw[:, None] if is_curve else position_mw)
        fixed = Fixed(
            volumes=volumes,
            breakpoints=np.empty((len(position_mw), 0)) if is_curve else None,
            running=plan.running if plan else {},
        )
        return Terms(self.known_day(cleared), fixed, notes=notes)

    def _sold_mw(self, cleared: Cleared) -> dict[Volume, Floats]:
        sold = {"up": cleared.reserve_up_mw, "down": cleared.reserve_down_mw}
        sales = (sale for sale in self.reserve() if not sale.is_signed)
        return {sale.volume: np.array(mw) for sale in sales if (mw := sold[sale.direction]) is not None}


def trader_of(case: Case) -> Trader:
    kind = Trader.of(type(case.strategy_options))
    if kind is Trader and case.traits.volumes != (Trader.energy,):
        raise NotImplementedError(f"The {case.strategy} strategy bids no plain position, and has no Trader.")
    return kind(case)
