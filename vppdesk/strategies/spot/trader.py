"""The spot strategy bids its purchase, and settles a deviation in real time where it has prices for that."""

from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.case.edit.variants import with_options, with_series
from vppdesk.core.arrays import Floats
from vppdesk.market.spec import Cleared
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule.fixed import Fixed
from vppdesk.strategies.spot.spec import SpotOptions, SpotSchedule
from vppdesk.strategies.trader import Commitments, Pledged, Terms, Trader

_BACKUP = "backup held"


@final
class SpotTrader(Trader, of=SpotOptions):
    only_buys = True
    note = "Feed-in is paid as metered, so it is not bid."

    def pledged(self, schedule: SpotSchedule) -> Pledged:
        """It only buys, and not while it feeds in. Buying less would use up the backup."""
        fed_in_mw, backup = schedule.feed_in_mw, self.case.options(SpotOptions).backup_mw
        holds_backup = forecast_alone(self.case).values(backup)[0] > 0
        return Pledged(
            beside_mw=fed_in_mw,
            least_mw=np.where(fed_in_mw > 1e-6 * fed_in_mw.max(), 0.0, -np.inf),
            most_mw=schedule.position_mw * holds_backup,
        )

    def metered_mw(self, schedule: SpotSchedule) -> Floats:
        return np.broadcast_to(schedule.as_planned().position_mw, schedule.scenarios.shape)

    @property
    def settles_itself(self) -> bool:
        return self.case.cleared is not None

    def promised_mw(self, cleared: Cleared) -> Floats:
        backup = self.case.options(SpotOptions).backup_mw or 0.0
        return np.zeros(len(cleared.price)) + (
            self.case.series[backup] if isinstance(backup, str) else backup
        )

    def terms(self, commitments: Commitments) -> Terms:
        options, cleared, plan = self.case.options(SpotOptions), commitments.cleared, commitments.plan
        terms = super().terms(commitments)
        if plan is None:
            terms = Terms(self.case.model_copy(update={"cleared": cleared}), Fixed())
        elif options.settles_in_real_time(cleared.series):
            terms = Terms(
                terms.case.model_copy(update={"cleared": cleared}), replace(terms.fixed, volumes={})
            )
        if commitments.reserve_share == 1:
            return terms
        eased = with_series(terms.case, {_BACKUP: commitments.reserve_share * self.promised_mw(cleared)})
        return replace(terms, case=with_options(eased, backup_mw=_BACKUP))
