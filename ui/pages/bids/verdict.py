"""How the bids stand, in tiles and in a sentence."""

import math
from collections.abc import Sequence

from vppdesk.bids import CheckedBids
from vppdesk.bids.export.workbook import cautions
from vppdesk.bids.limits.exposure import at_any_price, before_limit_prices
from vppdesk.bids.validation.faults import Fault
from vppdesk.core.wording import amount, number
from vppdesk.report.elements.headline import profit_label
from vppdesk.report.results import notices

from ...kit.text import tr
from ...kit.tiles import Reading
from ...kit.widgets import Tone
from .book import BidBook


def readings(prepared: CheckedBids, checked: CheckedBids | None) -> list[Reading]:
    """The profit and the risk of the bids as they stand, each against the optimum."""
    best, currency = prepared.optimum.schedule, prepared.bids.case.market.currency
    # The profit of a dispatch that the audit refuses could never be earned.
    as_bid = checked.delivery.schedule if checked and checked.delivery and checked.delivery.is_sound else None
    assert best
    figures = {"expected_profit": tr(profit_label(best))}
    if best.scenarios.count > 1:
        figures["cvar"] = tr("Worst {share:.3g} %").format(share=100 * (1 - best.confidence))
    shown, cause = [], tr("rounding") if checked and not checked.edited else tr("rounding and edits")
    for key, name in figures.items():
        optimum, value = getattr(best, key), getattr(as_bid, key, math.nan)
        change = _change(value, optimum)
        tip = tr("Before rounding and edits: {amount}").format(amount=amount(optimum, currency))
        shown += [
            Reading(tr("{figure} as bid").format(figure=name), number(value), currency, tip=tip),
            Reading(
                tr("{figure}: change by {cause}").format(figure=name, cause=cause), change, currency, tip=tip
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
    text, tone = _verdict(book, faults)
    if book.resumed and book.bids is book.resumed:
        text = f"{tr('These bids have the edits that were kept with the run.')} {text}"
    if book.differs_from_export and tone != "error":
        return f"{text} {tr('They differ from the bids exported last.')}", "warning"
    return text, tone


def _verdict(book: BidBook, faults: Sequence[Fault]) -> tuple[str, Tone]:
    if book.is_working:
        return tr("Dispatching again on these bids…"), "info"
    if book.failure:
        return book.failure, "warning"
    if faults:
        first = min(faults, key=lambda fault: fault.cell is not None)
        more = " " + tr("There are {count} faults, listed below.").format(count=len(faults))
        return tr("Export is blocked.") + f" {first}" + more * (len(faults) > 1), "error"
    if book.desk.is_stale and book.bids:
        message = tr("These bids, for {day}, are out of date: the case has changed since it was solved.")
        return message.format(day=book.bids.case.day), "warning"
    if book.checked is None:
        return tr("The edits keep the market's rules. Press Check to see if they can be delivered."), "info"
    message = tr("The bids keep the rules ({rules}), and the audit passes their dispatch.")
    message = message.format(rules=book.checked.bids.rules.title)
    if cautions(book.checked):
        return f"{message} {tr('Read the notes below before you submit.')}", "warning"
    return message, "good"


def notes(checked: CheckedBids) -> tuple[str, ...]:
    """The warnings first, then the rest of what the workbook says of the schedule and the bids."""
    if not checked.may_be_exported:
        return checked.notes
    said = (
        *cautions(checked),
        *at_any_price(checked.bids),
        *before_limit_prices(checked.bids),
        *notices(checked.exportable()[0]),
        *checked.notes,
    )
    return tuple(dict.fromkeys(said))
