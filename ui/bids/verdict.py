"""How the bids stand, in tiles and in a sentence."""

from collections.abc import Sequence

from vppdesk.bids import CheckedBids
from vppdesk.bids.faults import Fault
from vppdesk.report.wording import number

from ..results.tiles import Reading
from ..text import tr
from ..widgets import Tone
from .book import BidBook


def readings(prepared: CheckedBids, checked: CheckedBids | None, is_edited: bool) -> list[Reading]:
    """The profit and the risk of the bids as they stand, each against the optimum."""
    best, currency = prepared.optimum.schedule, prepared.bids.case.market.currency
    as_bid = checked.delivery.schedule if checked and checked.delivery else None
    assert best
    figures = [("expected_profit", tr("Expected profit as bid"))]
    if best.scenarios.count > 1:
        figures.append(("cvar", tr("Worst {share:.3g} % as bid").format(share=100 * (1 - best.confidence))))
    shown = []
    for key, name in figures:
        optimum = getattr(best, key)
        if as_bid is None:
            value = change = "–"
        else:
            difference = getattr(as_bid, key) - optimum
            value, change = (
                number(getattr(as_bid, key)),
                number(difference, max(abs(difference), abs(optimum) / 100)),
            )
            change = f"+{change}" if difference > 0 and change != "0" else change
        tip = tr("The schedule has {amount} {currency}.").format(amount=number(optimum), currency=currency)
        against = tr("Change by edits and rounding") if is_edited else tr("Change by rounding")
        shown += [Reading(name, value, currency, tip=tip), Reading(against, change, currency, tip=tip)]
    return shown


def standing(book: BidBook, faults: Sequence[Fault]) -> tuple[str, Tone]:
    if book.is_working:
        return tr("Dispatching again on these bids…"), "info"
    if book.failure:
        return book.failure, "warning"
    if faults:
        first = min(faults, key=lambda fault: fault.cell is not None)
        more = " " + tr("{count} more are listed below.").format(count=len(faults) - 1)
        return tr("Export is blocked.") + f" {first}" + more * (len(faults) > 1), "error"
    if book.checked is None:
        return tr("The edits keep the market's rules. Press Check to see if they can be delivered."), "info"
    if book.desk.is_stale:
        return tr("These bids are out of date: the case has changed since it was solved."), "warning"
    message = tr("The bids keep the rules ({rules}), and the audit passes their dispatch.")
    return message.format(rules=book.checked.bids.rules.title), "good"
