"""What the tiles above the charts say."""

import math

from vppdesk.core.wording import number
from vppdesk.report.headline import Headline
from vppdesk.schedule.result import Result

from ...kit.text import sentence, tr
from ...kit.tiles import Reading


def readings(result: Result, headlines: list[Headline]) -> list[Reading]:
    leading = [
        Reading(each.label, sentence(each.value_text), each.unit) for each in headlines if each.leading
    ]
    return [*leading, _audit(result), _gap(result)]


def _audit(result: Result) -> Reading:
    tip = tr(
        "Code that shares nothing with the solver has checked every limit and worked out the profit again."
    )
    if result.is_sound:
        return Reading(tr("Audit"), tr("Passed"), tone="good", tip=tip)
    return Reading(tr("Audit"), tr("Failed"), tone="error", tip=tip)


def _gap(result: Result) -> Reading:
    if result.bound is None or result.objective is None:
        return Reading(tr("More possible"), tr("Unknown"), tone="warning")
    more = _rounded_up(result.bound - result.objective)
    return Reading(
        tr("More possible"),
        f"≤ {number(more)}" if more else "0",
        result.case.market.currency,
        tone="" if result.status == "optimal" else "warning",
        tip=tr("The gap: no schedule can beat this one by more than this."),
    )


def _rounded_up(money: float) -> float:
    """To two digits or a cent, and upward, since the tile promises that no more is possible."""
    step = 10.0 ** (math.floor(math.log10(max(money, 0.1))) - 1)
    return max(0, math.ceil(money / step - 1e-3)) * step
