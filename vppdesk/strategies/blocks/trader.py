"""The blocks strategy bids its base as a volume, and each profile as block orders on top."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.case import Case
from vppdesk.case.edit.variants import with_options
from vppdesk.core.arrays import Floats
from vppdesk.schedule.block import Block
from vppdesk.strategies.blocks.orders import auctioned, blocks_for
from vppdesk.strategies.blocks.spec import BlocksOptions, BlocksSchedule
from vppdesk.strategies.trader import Commitments, Terms, Trader


@final
class BlocksTrader(Trader, of=BlocksOptions):
    has_blocks = True

    def profiles_mw(self, schedule: BlocksSchedule) -> dict[int, Floats]:
        return {block.profile: schedule.outcomes[block.profile].position_mw for block in schedule.blocks}

    def blocks(
        self, optimum: BlocksSchedule, base: BlocksSchedule, volumes: Mapping[int, Floats]
    ) -> list[Block]:
        return list(
            blocks_for(self.case, optimum.scenarios, [base.outcomes[0], *optimum.outcomes[1:]], volumes)
        )

    def with_blocks(
        self, optimum: BlocksSchedule, base: BlocksSchedule, base_mw: Floats, blocks: Sequence[Block]
    ) -> BlocksSchedule:
        outcomes = [base.outcomes[0], *optimum.outcomes[1:]]
        return replace(auctioned(self.case, optimum.scenarios, outcomes, blocks), base_bid_mw=base_mw)

    @property
    def rejection_probability(self) -> float:
        return self.case.options(BlocksOptions).rejection_probability

    def certain(self) -> Case:
        """A known day would be bid as plain volumes, which no auction rejects."""
        return with_options(super().certain(), rejection_probability=0.0)

    def terms(self, commitments: Commitments) -> Terms:
        """Each profile has its own commitment, and the accepted one's holds."""
        if isinstance(plan := commitments.plan, BlocksSchedule):
            cleared_mw = np.array(commitments.cleared.position_mw)
            accepted = min(plan.outcomes, key=lambda each: np.abs(each.position_mw - cleared_mw).sum())
            commitments = replace(commitments, plan=replace(plan, running=accepted.running))
        return super().terms(commitments)
