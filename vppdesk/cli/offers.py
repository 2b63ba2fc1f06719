"""`vppdesk offers`: solve, and price and write the offers for the next reserve gate."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from vppdesk.cli.output import JsonFlag
from vppdesk.cli.run import command_run
from vppdesk.cli.solve_flags import (
    CaseArgument,
    GapFlag,
    TimeLimitFlag,
    check_limits,
    file_flag,
    files_to_write,
    settings_from,
)
from vppdesk.core.errors import InputError

if TYPE_CHECKING:
    from vppdesk.bids.offers.files import OfferLayout
    from vppdesk.bids.offers.offer import ProductOffers


def command(
    case: CaseArgument,
    workbook: Annotated[Path | None, file_flag(".xlsx", "Offers, schedule and record.")] = None,
    csv: Annotated[Path | None, file_flag(".csv", "The offers as one table.")] = None,
    template: Annotated[
        Path | None, file_flag(".xlsx", "A filled copy of the case's template for offers.")
    ] = None,
    gap: GapFlag = None,
    time_limit: TimeLimitFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Solve a case, and show or write the offers for the first reserve gate that has no awards yet."""
    check_limits(gap, time_limit)
    asked: dict[OfferLayout, Path | None] = {"workbook": workbook, "csv": csv, "template": template}
    files = files_to_write(case, asked)
    with command_run(case, as_json) as run:
        from vppdesk.bids import price_offers, write_offers
        from vppdesk.bids.offers.files import offer_cautions, offer_suffix
        from vppdesk.bids.offers.offer import offers_json
        from vppdesk.cli.gates import gate_lines
        from vppdesk.market.reserve.products import reserve_gates
        from vppdesk.runs.logbook import log_offers

        loaded = run.case
        if not (gate := next((gate for gate in reserve_gates(loaded) if gate.is_open), None)):
            raise InputError(
                "Every reserve product has its awards. Energy is next: vppdesk export."
                if loaded.reserve_products
                else "The case has no reserve products [reserve_products]."
            )
        for layout, path in files.items():
            suffix = offer_suffix(loaded, [product.name for product in gate.products], layout)
            if path.suffix.lower() != suffix:
                raise InputError(f"--{layout} {path}: its name must end in {suffix}.")
        result = run.solve(settings_from(gap, time_limit))
        if result.is_sound:
            offers = run.worker.run(price_offers, result, gates=1, monitor=run.monitor)
            notes = offer_cautions(result, offers)
            run.say(*_lines(offers))
            for layout, path in files.items():
                notes += write_offers(result, offers, path, layout, folder=case.parent)
                notes += log_offers(result, offers, path)
                run.say(f"Wrote {path}")
            unsaid = (f"Note: {text}" for text in notes if text not in run.report["warnings"])
            run.say(*unsaid, *gate_lines(loaded))
            run.report["bids"] = {"offers": offers_json(offers), "notes": notes}


def _lines(offers: Sequence["ProductOffers"]) -> Iterator[str]:
    from vppdesk.bids.offers.sheets import offer_lines

    for own in offers:
        lines = [line for line in offer_lines([own]) if line.mw]
        yield f"Offers of {own.terms.name}" + (f", in {lines[0].unit}:" if lines else ": none would pay.")
        for line in lines:
            yield (
                f"  {line.code:<14}{line.mw:>8g} MW at {line.price:>9,.2f}"
                f"   opportunity cost {line.cost:>8,.2f}   forecast {line.forecast:>9,.2f}"
                f"   chance {100 * line.chance:3.0f} %"
            )
