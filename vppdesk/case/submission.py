"""What an export needs to know beyond the bids themselves."""

import re
from typing import Annotated, Literal, TypeAlias

from pydantic import AfterValidator, Field

from vppdesk.core.fields import Count, Flag, Name, Record, Text, describe

_LAST_COLUMN, _LAST_ROW = "XFD", 1_048_576


def _cell(text: str) -> str:
    match = re.fullmatch(r"\$?([A-Z]{1,3})\$?([1-9][0-9]{0,6})", text.strip().upper())
    if match is None or match[1].rjust(3) > _LAST_COLUMN or int(match[2]) > _LAST_ROW:
        raise ValueError("must be one cell, such as B7")
    return match[1] + match[2]


def _contract_pattern(text: str) -> str:
    if text.strip() and "{number}" not in text:
        raise ValueError("must hold {number}, as in {product}-{day}-{number}_QH")
    if unknown := re.search(r"\{(?!(product|day|number)})[^}]*}?", text):
        raise ValueError(f"holds {unknown[0]}, but only {{product}}, {{day}} and {{number}} are filled in")
    return text.strip()


def _day_pattern(text: str) -> str:
    if not all(part in text.upper() for part in ("DD", "MM", "YY")):
        raise ValueError("must hold DD, MM and YYYY or YY, as in DD/MM/YYYY")
    return text.upper()


ContractPattern: TypeAlias = Annotated[Text, AfterValidator(_contract_pattern)]
DayPattern: TypeAlias = Annotated[Name, AfterValidator(_day_pattern)]
CellName: TypeAlias = Annotated[str, Field(strict=True), AfterValidator(_cell)]
FileName: TypeAlias = Annotated[str, Field(strict=True, min_length=1, max_length=4096)]


class Template(Record):
    """Where the bids go in the operator's own workbook."""

    file: FileName = describe("Workbook", "", "An .xlsx or .xlsm file. A copy of it is filled.")
    sheet: Name = describe("Sheet", "", "The sheet that takes the bids.")
    layout: Literal["periods", "points", "grid"] = describe(
        "Layout",
        "",
        "periods: a line for each period, with a curve's points side by side. points: a line for each "
        "point. grid: a line for each period, under one line of prices.",
        "periods",
    )
    direction: Literal["down", "across"] = describe("Periods run", "", "From their first cell.", "down")
    day_cell: CellName | None = describe("Day", "", "Takes the delivery day. Empty: not filled.", None)
    day_format: DayPattern | None = describe(
        "Day as", "", "Text such as DD/MM/YYYY. Empty: as the template's cell has it.", None
    )
    period_cell: CellName | None = describe("First period", "", "Empty: the template has its own.", None)
    price_cell: CellName | None = describe("First price", "", "Needed for bids with prices.", None)
    volume_cell: CellName = describe("First volume", "", "Takes the first period's volume.")
    block_cell: CellName | None = describe(
        "First block", "", "A row for each block order: name, group, parent, limit, then its volumes.", None
    )
    block_sheet: Name | None = describe("Sheet for blocks", "", "Empty: the same sheet.", None)
    lines: Count | None = describe(
        "Lines for bids",
        "",
        "How many lines the template has for bids. Those left over are emptied. Empty: as many as needed.",
        None,
        le=100_000,
    )
    period_names: Literal["number", "start", "start-end", "utc"] = describe(
        "Periods as", "", "1, 00:00, 00:00-00:15, or the start in UTC.", "number"
    )
    positive: Literal["sell", "buy"] = describe("Positive means", "", "The template's sign.", "sell")
    volume_unit: Literal["MW", "kW", "MWh", "kWh"] = describe(
        "Volumes in", "", "Power, or the energy of the period.", "MW"
    )
    price_per: Literal["MWh", "kWh"] = describe("Prices per", "", "In the case's currency.", "MWh")


class OfferTemplate(Record):
    """Where a gate's reserve offers go in the operator's own workbook, a line for each."""

    product: Name | None = describe(
        "Product", "", "It serves this one's gate. Empty: any gate.", None, refers_to="reserve_products"
    )
    file: FileName = describe("Workbook", "", "An .xlsx or .xlsm file. A copy of it is filled.")
    sheet: Name = describe("Sheet", "", "The sheet that takes the offers.")
    code_cell: CellName | None = describe(
        "First product", "", "Takes names such as POS_00_04. Without it, every block gets a line.", None
    )
    volume_cell: CellName = describe("First volume", "", "Takes the first offer's volume.")
    price_cell: CellName = describe("First price", "", "Takes its price, in the unit of the product's rules.")
    day_cell: CellName | None = describe("Day", "", "Takes the delivery day. Empty: not filled.", None)
    direction: Literal["down", "across"] = describe("Offers run", "", "From their first cell.", "down")
    lines: Count | None = describe(
        "Lines", "", "Those left over are emptied. Empty: as needed.", None, le=100_000
    )
    volume_unit: Literal["MW", "kW"] = describe("Volumes in", "", "Prices stay per MW.", "MW")


class Submission(Record):
    portfolio: Text = describe("Portfolio", "", "The plant's name at the exchange.", "")
    area: Text = describe("Area", "", "The exchange's code for the bidding area: NO2, or 3 for Tokyo.", "")
    product: Text = describe(
        "Auction product", "", "Nord Pool's name for the auction without its date, such as NOR_QH_DA_1.", ""
    )
    auction_file: FileName | None = describe(
        "Saved auction",
        "",
        "Nord Pool's reply that lists the day's auction and its contracts, as JSON.",
        None,
    )
    contract_ids: ContractPattern = describe(
        "Contract ids", "", "Without that reply. Empty: {product}-{day}-{number}_QH for quarter-hours.", ""
    )
    delivery_contract: Text = describe("Delivery contract", "", "JEPX's delivery contract code.", "")
    comment: Text = describe("Comment", "", "Goes with the bids where the layout has room for it.", "")
    reserve_rules: Name | None = describe(
        "Reserve product",
        "",
        "Whose blocks and lots apply to reserve offers. Empty: by period, in the energy market's lots.",
        None,
        topic="reserve_offers",
    )
    limit_prices: Flag = describe(
        "Limit prices",
        "",
        "Give a limit price to each part of a volume that the plant can do without, such as solar power.",
        False,
    )
    allow_remainder: Flag = describe(
        "Allow a remainder",
        "",
        "Has no effect: a remainder of less than a lot is always allowed.",
        False,
    )
    template: Template | None = describe("Own template", "", "The operator's own workbook.", None)
    offer_templates: tuple[OfferTemplate, ...] = describe(
        "Templates for offers", "", "The operator's own workbooks for reserve products.", (), max_length=50
    )
