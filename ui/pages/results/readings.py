"""What the tiles above the charts say."""

import math

from vppdesk.core.wording import counted, number
from vppdesk.report.elements.headline import Headline
from vppdesk.report.results import warnings
from vppdesk.schedule.result import Result

from ...kit.text import sentence, tr
from ...kit.tiles import Reading


def readings(result: Result, headlines: list[Headline], *, is_stale: bool) -> list[Reading]:
    return [*(_figure(each) for each in headlines if each.leading), _audit(result, is_stale), _gap(result)]


def _figure(headline: Headline) -> Reading:
    rough = tr("{figure} rests on only {basis}, so it is rough. A stress test gives a truer figure.")
    tip = rough.format(figure=headline.label, basis=headline.basis) if headline.basis else ""
    return Reading(headline.title, sentence(headline.value_text), headline.unit, tip=tip)


def _audit(result: Result, is_stale: bool) -> Reading:
    """Green means safe to send."""
    tip = tr(
        "Code that shares nothing with the solver has checked every limit and worked out the profit again."
    )
    if not result.is_sound:
        return Reading(tr("Audit"), tr("Failed"), tone="error", tip=tip)
    if is_stale:
        return Reading(tr("Audit"), tr("Out of date"), tone="warning", tip=tip)
    if count := len(warnings(result)):
        tip += " " + tr("It found no breach, but read the warnings above before you send the bids.")
        return Reading(tr("Audit"), counted(count, tr("warning"), tr("warnings")), tone="warning", tip=tip)
    return Reading(tr("Audit"), tr("Passed"), tone="" if _gap(result).tone else "good", tip=tip)


def _gap(result: Result) -> Reading:
    if result.bound is None or result.objective is None:
        return Reading(tr("Left on the table"), tr("Unknown"), tone="warning")
    more = _rounded_up(result.bound - result.objective)
    return Reading(
        tr("Left on the table"),
        f"≤ {number(more)}" if more else "0",
        result.case.market.currency,
        tone="" if result.status == "optimal" else "warning",
        tip=tr("At most: on these forecasts, no other schedule beats this one by more."),
    )


def _rounded_up(money: float) -> float:
    """To two digits or a cent, and upward, since the tile promises that no more is possible."""
    step = 10.0 ** (math.floor(math.log10(max(money, 0.1))) - 1)
    return max(0, math.ceil(money / step - 1e-3)) * step
