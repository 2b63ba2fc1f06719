"""Writing one gate's offers: as a workbook, as CSV, or into the operator's own template."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal, TypeAlias

from vppdesk.bids.export.workbook import day_facts, record_sheet, solve_record, table_sheet
from vppdesk.bids.offers.offer import ProductOffers
from vppdesk.bids.offers.sheets import offer_columns, offer_sheet
from vppdesk.bids.validation.delivery import stale_inputs
from vppdesk.bids.validation.verdict import BidError
from vppdesk.case import Case
from vppdesk.case.submission import OfferTemplate
from vppdesk.core.io.files import is_same_file, write_atomically
from vppdesk.core.io.sheets import build_workbook, csv_bytes, workbook_bytes
from vppdesk.report.results import notices, tables, warnings
from vppdesk.schedule.result import Result

OfferLayout: TypeAlias = Literal["workbook", "csv", "template"]


def template_for(case: Case, products: Sequence[str]) -> OfferTemplate | None:
    """The first that names one of the products, else the first that names none."""
    rows = case.submission.offer_templates if case.submission else ()
    return next((row for wanted in (products, [None]) for row in rows if row.product in wanted), None)


def offer_suffix(case: Case, products: Sequence[str], layout: OfferLayout) -> str:
    """Raises `BidError` if the case has no template for these products."""
    if layout != "template":
        return ".csv" if layout == "csv" else ".xlsx"
    if template := template_for(case, products):
        return Path(template.file).suffix.lower()
    raise BidError(f"The case has no template for offers of {products[0]} [submission.offer_templates].")


def offer_cautions(result: Result, offers: Sequence[ProductOffers]) -> list[str]:
    """Every reason for a second look before they are sent."""
    own = [note for each in offers for note in (*each.notes, *each.doubts())]
    return list(dict.fromkeys([*stale_inputs(result.case), *own, *warnings(result)]))


def write_offers(
    result: Result,
    offers: Sequence[ProductOffers],
    path: str | Path,
    layout: OfferLayout | None = None,
    *,
    folder: Path = Path(),
) -> list[str]:
    """Returns notes on the file. Without a layout, its suffix decides. A template's name starts at `folder`.

    Raises `BidError`, `InputError` or `WriteError`, and then leaves an earlier file whole.
    """
    case, path, names = result.case, Path(path), [own.terms.name for own in offers]
    layout = layout or ("csv" if path.suffix.lower() == ".csv" else "workbook")
    if not offers:
        raise BidError("There are no offers: no reserve product is open.")
    if faults := [fault for own in offers for fault in own.faults()]:
        raise BidError("\n".join(["The offers cannot be exported.", *faults]))
    if path.suffix.lower() != (suffix := offer_suffix(case, names, layout)):
        raise BidError(f"Cannot write {path}: for this layout its name must end in {suffix}.")
    for row in case.submission.offer_templates if case.submission else ():
        if is_same_file(path, folder / row.file):
            raise BidError(f"{path} is the template itself. Give the export another name.")
    notes: list[str] = []
    if layout == "template" and (template := template_for(case, names)):
        from vppdesk.bids.offers.template import fill_offer_template

        content, notes = fill_offer_template(offers, template, folder / template.file)
    else:
        content = csv_bytes(offer_columns(offers)) if layout == "csv" else _workbook(result, offers)
    write_atomically(path, content)
    return notes


def _workbook(result: Result, offers: Sequence[ProductOffers]) -> bytes:
    doubts = [doubt for own in offers for doubt in own.doubts()]
    facts = [*day_facts(result.case), *(("WARNING", text) for text in [*warnings(result), *doubts][:3])]
    sources = dict.fromkeys(f"{own.terms.rules.title}. {own.terms.rules.source}".strip() for own in offers)
    record = [*solve_record(result), *(("Rules", text) for text in sources)]
    record += [("Note", note) for note in notices(result)]
    sheets = [offer_sheet(offers, facts), *map(table_sheet, tables(result))]
    return workbook_bytes(build_workbook([*sheets, record_sheet(result.case, result, record)]))
