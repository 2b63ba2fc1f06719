"""The blocks strategy's schedule, traits and options."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.fields import Count, Profile, Share, describe
from vppdesk.schedule.block import Block, profile_mw
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.spec import Options, Traits, down_discount_field, up_premium_field


@dataclass(frozen=True, eq=False, kw_only=True)
class BlocksSchedule(Schedule):
    """The position and commitment are the base's. Dispatch and profit are the accepted outcome's."""

    outcomes: tuple[Schedule, ...]
    """The base, then each profile. Where only the price is uncertain, one scenario stands for all."""
    blocks: tuple[Block, ...]
    accepted: Ints
    """By scenario, an index into `outcomes`."""
    base_bid_mw: Floats
    """What the blocks come on top of: the base's position, on whole lots once it is bid."""

    @property
    def cleared_mw(self) -> Floats:
        positions = [outcome.position_mw for outcome in self.outcomes]
        if self.planned_position_mw is not None:
            periods = len(self.position_mw)
            positions = [
                self.position_mw + profile_mw(self.blocks, n, periods) for n in range(len(positions))
            ]
        return np.array(positions)[self.accepted]

    @property
    def chances(self) -> Floats:
        """Of each outcome."""
        return np.bincount(self.accepted, self.scenarios.probability, len(self.outcomes)).astype(float)

    def bid_columns(self) -> dict[tuple[str, str], Floats]:
        expected: Floats = self.scenarios.probability @ self.cleared_mw
        return super().bid_columns() | {("Cleared, expected", "MW"): expected}


def own_profit(outcome: Schedule) -> float:
    """Its expected margin, commitment cost and imbalance: all but the position's worth."""
    return float(outcome.scenarios.probability @ (outcome.profit - outcome.profit_by_source["day_ahead"]))


class BlocksOptions(Options):
    traits: ClassVar[Traits] = Traits(
        schedule=BlocksSchedule,
        volumes=("position_mw",),
        scenarios="all",
        uses=frozenset({"price", "imbalance"}),
        learnt_scenarios=2000,
        proves_its_gap=False,
        wants_variety=True,
        sells=("Block orders", "Whole days, of which the auction picks the best. They suit batteries."),
        examples={
            "blocks": (
                "A battery and an engine in blocks",
                "Your hours depend on each other, and you want the auction to pick the day that pays best.",
            )
        },
    )

    profiles: Count = describe(
        "Profiles", "", "The most whole days to offer. The auction accepts one at most.", 24, le=200
    )
    up_premium: Profile = up_premium_field(0.1)
    down_discount: Profile = down_discount_field(0.1)
    rejection_probability: Share = describe(
        "Chance of rejection",
        "0–1",
        "That the auction rejects a profile in the money and leaves the base. Only the studies use it.",
        0.0,
    )
