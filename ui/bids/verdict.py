"""How the bids stand, in tiles and in a sentence."""

import math
from collections.abc import Sequence

from vppdesk.bids import CheckedBids
from vppdesk.bids.faults import Fault
from vppdesk.report.wording import amount, number

from ..results.tiles import Reading
from ..text import tr
from ..widgets import Tone
from .book import BidBook


def readings(prepared: CheckedBids, checked: CheckedBids | None) -> list[Reading]:
    """The profit and the risk of the bids as they stand, each against the optimum."""
    best, currency = prepared.optimum.schedule, prepared.bids.case.market.currency
    as_bid = checked.delivery.schedule if checked and checked.delivery else None
    assert best
    is_robust = prepared.bids.case.strategy == "robust"
    figures = {"expected_profit": tr("Worst-case profit") if is_robust else tr("Expected profit")}
    if best.scenarios.count > 1:
        figures["cvar"] = tr("Worst {share:.3g} %").format(share=100 * (1 - best.confidence))
    shown = []
    for key, name in figures.items():
        optimum, value = getattr(best, key), getattr(as_bid, key, math.nan)
        tip = tr("Before rounding and edits: {amount}").format(amount=amount(optimum, currency))
        shown += [
            Reading(tr("{figure} as bid").format(figure=name), number(value), currency, tip=tip),
            Reading(
                tr("{figure}, against the optimum").format(figure=name),
                _change(value, optimum),
                currency,
                tip=tip,
            ),
        ]
    audit = checked.delivery.audit if checked and checked.delivery and not checked.edited else None
    if audit and audit.clearing:
        shown.append(Reading(tr("Profit if ties are lost"), number(audit.clearing.profit), currency))
    return shown


def _change(value: float, optimum: float) -> str:
    text = number(value - optimum, scale=max(abs(optimum) / 100, abs(value - optimum)))
    return f"+{text}" if value > optimum and text != "0" else text


def standing(book: BidBook, faults: Sequence[Fault]) -> tuple[str, Tone]:
    if book.is_working:
        return tr("Dispatching again on these bids…"), "info"
    if book.failure:
        return book.failure, "warning"
    if faults:
        first = min(faults, key=lambda fault: fault.cell is not None)
        more = " " + tr("There are {count} faults, listed below.").format(count=len(faults))
        return tr("Export is blocked.") + f" {first}" + more * (len(faults) > 1), "error"
    if book.checked is None:
        return tr("The edits keep the market's rules. Press Check to see if they can be delivered."), "info"
    if book.desk.is_stale:
        return tr("These bids are out of date: the case has changed since it was solved."), "warning"
    message = tr("The bids keep the rules ({rules}), and the audit passes their dispatch.")
    return message.format(rules=book.checked.bids.rules.title), "good"
