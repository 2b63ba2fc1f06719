"""The step from a day-ahead bid to its real-time dispatch, for a strategy that has one."""

from vppdesk.case import Case
from vppdesk.market.spec import Cleared
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule.schedule import Schedule


def has_real_time(case: Case) -> bool:
    """Whether its options would do after the auction."""
    after = case.model_copy(update={"cleared": Cleared.model_construct()})
    return case.traits.has_real_time and not any(case.strategy_options.problems(after))


def clearing(case: Case, bid: Schedule) -> Cleared:
    """The bid accepted whole, at the case's cleared price or else at the forecast."""
    known = case.cleared
    return Cleared(
        price=known.price if known else tuple(forecast_alone(case).values(case.market.price)[0].tolist()),
        position_mw=tuple(bid.position_mw.tolist()),
        series=known.series if known else {},
    )
