"""Nord Pool's names for an auction and its contracts: from its own reply, or else from a pattern."""

import datetime as dt
import json
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import AwareDatetime, BaseModel, ConfigDict, TypeAdapter, ValidationError

from vppdesk.bids.bids import Bids
from vppdesk.bids.export.exchanges import FaultyDetail, details_of
from vppdesk.core.errors import InputError
from vppdesk.core.io.json_text import parse_json

_LARGEST_REPLY_BYTES = 20_000_000


class AuctionNames(NamedTuple):
    auction: str
    contracts: list[str]
    """By product."""


def names_by_pattern(bids: Bids) -> AuctionNames:
    """An auction is named for the day on which it closes, and its contracts for the delivery day."""
    details, day = details_of(bids.case), bids.case.day
    product, suffix = details.product.strip(), "_QH" if bids.rules.product_minutes == 15 else ""
    pattern = details.contract_ids or "{product}-{day}-{number}" + suffix
    named = pattern.replace("{product}", product).replace("{day}", f"{day:%Y%m%d}")
    return AuctionNames(
        f"{product}-{day - dt.timedelta(days=bids.rules.gate_days_before):%Y%m%d}",
        [named.replace("{number}", f"{number:02}") for number in range(1, len(bids.products) + 1)],
    )


def names_in_reply(bids: Bids, path: Path) -> AuctionNames:
    """Raises `FaultyDetail` unless exactly one auction in the file takes these bids."""
    details = details_of(bids.case)
    product, area = details.product.strip(), details.area.strip()
    wanted = [(stretch.start_utc, stretch.end.astimezone(dt.UTC)) for stretch in bids.products]
    fitting = [
        (auction, [ids[span] for span in wanted])
        for auction in _auctions(path)
        if auction.id.startswith(product) and set(wanted) <= set(ids := auction.contract_ids(area))
    ]
    if not fitting:
        raise _fault(
            path,
            f"has no auction {product + ' ' if product else ''}with a contract in {area} for each of the "
            f"{len(wanted)} periods of {bids.case.day}. Save the reply for that day, or do without one",
        )
    if len(fitting) > 1:
        names = ", ".join(auction.id for auction, _ in fitting)
        message = f"{path} has several auctions for the day: {names}. Name the product [submission.product]."
        raise FaultyDetail(message, ("submission", "product"))
    auction, contracts = fitting[0]
    if objection := auction.objection(bids):
        raise _fault(path, objection)
    return AuctionNames(auction.id, contracts)


class _ReplyPart(BaseModel):
    """Keys are compared in lower case, as clients save them either way."""

    model_config = ConfigDict(alias_generator=lambda name: name.replace("_", ""), defer_build=True)


class _Contract(_ReplyPart):
    id: str
    delivery_start: AwareDatetime
    delivery_end: AwareDatetime


class _AreaContracts(_ReplyPart):
    area_code: str
    contracts: list[_Contract]


class _PriceRange(_ReplyPart):
    currency_code: str
    min_price: float
    max_price: float


class _Portfolio(_ReplyPart):
    name: str
    currency: str | None = None


class _Auction(_ReplyPart):
    id: str
    contracts: list[_Contract] | list[_AreaContracts]
    currencies: list[_PriceRange] | None = None
    portfolios: list[_Portfolio] | None = None

    def contract_ids(self, area: str) -> dict[tuple[dt.datetime, dt.datetime], str]:
        listed = [entry for entry in self.contracts if isinstance(entry, _Contract)]
        for group in self.contracts:
            if isinstance(group, _AreaContracts) and group.area_code == area:
                listed += group.contracts
        return {(contract.delivery_start, contract.delivery_end): contract.id for contract in listed}

    def objection(self, bids: Bids) -> str:
        """The order names no currency: the exchange reads its prices in the portfolio's."""
        currency, name = bids.case.market.currency, details_of(bids.case).portfolio.strip()
        currencies = {portfolio.name: portfolio.currency for portfolio in self.portfolios or ()}
        if currencies and name not in currencies:
            return f"has no portfolio '{name}'. It lists {', '.join(currencies)}"
        if currencies.get(name) not in (None, currency):
            return f"says that '{name}' trades in {currencies[name]}, but the case is in {currency}"
        for allowed in self.currencies or ():
            limits = (allowed.min_price, allowed.max_price)
            if allowed.currency_code == currency and limits != (bids.rules.price_floor, bids.rules.price_cap):
                return (
                    f"has prices from {limits[0]:g} to {limits[1]:g} {currency}, but the curves run from "
                    f"{bids.rules.price_floor:g} to {bids.rules.price_cap:g}. Mend the floor and the cap"
                )
        return ""


def _auctions(path: Path) -> list[_Auction]:
    try:
        if path.stat().st_size > _LARGEST_REPLY_BYTES:
            raise InputError(f"it is larger than {_LARGEST_REPLY_BYTES // 10**6} MB.")
        content = path.read_bytes()
        reply = _with_lower_keys(parse_json(content.decode(json.detect_encoding(content), "replace")))
        return TypeAdapter(list[_Auction]).validate_python(reply if isinstance(reply, list) else [reply])
    except OSError as error:
        raise _fault(path, f"cannot be opened: {error.strerror or error}") from error
    except InputError as error:
        raise _fault(path, f"cannot be read: {str(error).rstrip('.')}") from error
    except ValidationError as error:
        last = error.errors()[-1]  # The earlier ones may only say that the contracts are grouped by area.
        cause = f"does not list auctions with their contracts. At '{last['loc'][-1]}': {last['msg'].lower()}"
        raise _fault(path, cause) from error


def _with_lower_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return {key.lower(): _with_lower_keys(inner) for key, inner in value.items()}
    return list(map(_with_lower_keys, value)) if isinstance(value, list) else value


def _fault(path: Path, cause: str) -> FaultyDetail:
    message = f"Nord Pool's reply {path} {cause} [submission.auction_file]."
    return FaultyDetail(message, ("submission", "auction_file"))
