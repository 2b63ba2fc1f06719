"""The robust strategy in sweeps and in the pricing of contracts."""

import math
from collections.abc import Iterator
from typing import final

import numpy as np

from vppdesk.report.headline import Headline
from vppdesk.strategies.robust.spec import RobustOptions, RobustSchedule
from vppdesk.studies.contracts.terms import ReserveTerms
from vppdesk.studies.rules import StudyRules


@final
class RobustStudies(StudyRules, of=RobustOptions):
    def measures(self, schedule: RobustSchedule) -> Iterator[Headline]:
        holds = schedule.reserve_mw > 1e-6 * schedule.reserve_mw.max()
        yield self.energy("up_mwh", "Up reserve sold", schedule, schedule.reserve_mw)
        yield Headline("reserve_blocks", "Reserve blocks", (np.diff(holds.astype(int), prepend=0) == 1).sum())


@final
class RobustTerms(ReserveTerms, of=RobustOptions):
    least_cost = -math.inf  # A plan is free of the rules for blocks, and so may gain.
