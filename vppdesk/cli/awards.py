"""`vppdesk awards`: what a reserve product's auction has awarded, typed or from a file."""

from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from vppdesk.case import read_document, review, save_case
from vppdesk.case.edit.awards import with_award
from vppdesk.case.sources import Choices
from vppdesk.cli.output import JsonFlag
from vppdesk.cli.reading.flags import with_reading_flags
from vppdesk.cli.reading.import_file import CaseArgument, report
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.core.limits import MAX_NUMBER
from vppdesk.core.problems import CaseError, suggestion
from vppdesk.market.reserve.products import ProductTerms, products_of
from vppdesk.readers.datafile import open_data
from vppdesk.readers.into_case.awards import import_awards


@with_reading_flags
def command(
    case: CaseArgument,
    product: Annotated[str, typer.Argument(metavar="PRODUCT", help="The reserve product's name.")],
    choices: Choices,
    mw: Annotated[
        str | None, typer.Option(metavar="5,5,0,…", help="One MW for the whole day, or one for each block.")
    ] = None,
    file: Annotated[Path | None, typer.Option(help="A list by product code, or MW over time.")] = None,
    reopen: Annotated[bool, typer.Option("--reopen", help="Take the awards out again.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Enter a reserve product's awards in a case. Every solve then holds exactly those."""
    if [mw is not None, file is not None, reopen].count(True) != 1:
        raise InputError("Give one of --mw, --file and --reopen.")
    document = read_document(case)
    checked = review(document)
    names = [row.name for row in checked.draft.reserve_products]
    if product not in names:
        known = f" It has {', '.join(names)}." * bool(names)
        raise InputError(f"The case has no reserve product '{product}'.{suggestion(product, names) or known}")
    index = names.index(product)
    if not reopen and (checked := review(with_award(document, index, None))).errors:
        raise CaseError(checked.errors)
    warnings: tuple[str, ...] = ()
    if file is not None:
        imported = import_awards(document, products_of(checked.draft)[index], open_data(file, choices))
        document, summary, warnings = imported.document, imported.summary, imported.warnings
    elif mw is not None:
        typed = _typed(terms := products_of(checked.draft)[index], mw)
        document, summary = (
            with_award(document, index, typed),
            f"Awards of {product}: {terms.in_words(typed)}.",
        )
    else:
        document, summary = with_award(document, index, None), f"{product} is open again."
    save_case(document, case)
    report(document, [summary], warnings, {} if as_json else None)


def _typed(terms: ProductTerms, text: str) -> Floats:
    try:
        values = np.array([float(part) for part in text.split(",")])
    except ValueError:
        values = np.array([np.nan])
    if not ((values >= 0) & (values <= MAX_NUMBER)).all():
        raise InputError(f"--mw takes MW from 0, parted by commas and with a decimal point, not '{text}'.")
    if len(values) not in (1, len(codes := terms.codes)):
        raise InputError(
            f"--mw has {len(values)} values. Give one for the whole day, or {len(codes)}: "
            f"{codes[0]} to {codes[-1]}."
        )
    return np.resize(values, len(codes))[terms.block]
