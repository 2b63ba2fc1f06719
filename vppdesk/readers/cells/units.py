"""Units in headings, and their size in the case's units: MW, and money per MWh."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from vppdesk.readers.questions import Detected

Kind = Literal["power", "energy", "price", "capacity price", "block price", "share", "other", "unknown"]
"""A capacity price is per MW and hour, and a block price per MW for all the hours of its row."""


@dataclass(frozen=True)
class Unit:
    text: str = ""
    kind: Kind = "unknown"
    factor: float = 1.0
    """To MW, MWh or whole money per MWh."""
    currencies: tuple[str, ...] = ()
    """The codes that its money may stand for: "$" is several."""

    @property
    def is_total(self) -> bool:
        """Whether a value is the sum over its interval, and not a rate."""
        return self.kind in ("energy", "block price")

    def over(self, minutes: float) -> "Unit":
        """For rows of this length: a price per MW that names no hour is for the whole of a longer row."""
        is_block = self.kind == "capacity price" and not self.text.endswith("/h") and minutes > 60
        return replace(self, kind="block price") if is_block else self

    @property
    def converted(self) -> str:
        """The unit after conversion."""
        money = self.currencies[0] if len(self.currencies) == 1 else re.split("[/ ]", self.text)[0]
        names = {"power": "MW", "energy": "MW", "price": f"{money}/MWh"}
        names |= dict.fromkeys(("capacity price", "block price"), f"{money}/MW/h")
        return names.get(self.kind, "0–1" if self.kind == "share" else self.text)


_CODES = (
    "EUR USD GBP CHF NOK SEK DKK PLN CZK HUF RON BGN TRY JPY CNY KRW INR AUD NZD CAD SGD BRL MXN RUB UAH "
    "ZAR VND PHP COP CLP RSD BAM MKD ISK MDL TWD THB MYR"
)
_DOLLARS = "USD AUD CAD NZD SGD MXN COP CLP"
_WHOLE = {code.lower(): code for code in _CODES.split()} | {
    "€": "EUR",
    "euro": "EUR",
    "euros": "EUR",
    "$": _DOLLARS,
    "us$": "USD",
    "dollars": _DOLLARS,
    "a$": "AUD",
    "au$": "AUD",
    "nz$": "NZD",
    "ca$": "CAD",
    "s$": "SGD",
    "r$": "BRL",
    "£": "GBP",
    "¥": "JPY CNY",
    "円": "JPY",
    "yen": "JPY",
    "元": "CNY",
    "yuan": "CNY",
    "rmb": "CNY",
    "원": "KRW",
    "tl": "TRY",
    "₺": "TRY",
    "zł": "PLN",
    "kč": "CZK",
    "kr": "NOK SEK DKK",
    "rs": "INR",
    "₹": "INR",
    "lei": "RON",
    "ft": "HUF",
    "руб": "RUB",
    "грн": "UAH",
    "лв": "BGN",
    "đ": "VND",
    "dong": "VND",
}
_HUNDREDTHS = {
    **dict.fromkeys(("ct", "c", "cent", "cents", "centimes", "¢"), f"EUR {_DOLLARS}"),
    **dict.fromkeys(("c€", "€ct", "€c", "eurc", "eurct", "eurocent", "snt"), "EUR"),
    "p": "GBP",
    "pence": "GBP",
    "öre": "SEK",
    "øre": "NOK DKK",
    "ore": "NOK SEK DKK",
    "rp": "CHF",
    "gr": "PLN",
    "分": "CNY",
    "paise": "INR",
}
_ALSO_WORDS = ("p", "c", "gr", "rp", "ft", "rs", "tl", "ore", "try", "cop", "ron", "php")
"""In "p_kw" the p is power, so these count as money only before a slash."""
_SIZES = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6, "万k": 10.0, "千k": 1.0, "亿k": 1e5}
_SPELLINGS = {
    "兆瓦时": "MWh", "兆瓦": "MW", "千瓦时": "kWh", "千瓦": "kW", "/度": "/kWh",
    "МВт": "MW", "кВт": "kW", r"(?<=W)[-·∙⋅*. ]?(?:год|ч)\b": "h",
    "(?i)kilowatts?": "kW", "(?i)megawatts?": "MW", "(?i)gigawatts?": "GW", "(?<=W)stunden?": "h",
    r" (?:pro|je|par|por) (?=[kMG]W)": "/", r"(?<=Wh) ?/ ?\d+ ?min\b": "",
    r"(?:(?<= in )|(?<=power_))[Ww]$": "(W)",
}  # fmt: skip
_ANY_MONEY = "currency"
"""Stands for the one that another column names."""
_MONEY = "|".join(map(re.escape, sorted([*_WHOLE, *_HUNDREDTHS, _ANY_MONEY], key=len, reverse=True)))
_EDGE, _END = r"(?:(?<![a-z])|(?-i:(?<=[a-z])(?=[A-Z])))", "(?![a-z])"
_HOURS = r"(?:[-·. ]?h(?:rs?|ours?)?)"
_PRICE = re.compile(
    rf"{_EDGE}({_MONEY})\.?(?: ?/ ?|[_ ]per[_ ]|[_ ]|per)?([kmg])w({_HOURS}|\)?[/_]h)?{_END}", re.IGNORECASE
)
_POWER = re.compile(
    rf"{_EDGE}([万千亿]k|[kmgt]|(?<=[(\[])|^)w({_HOURS})?(/h|p|e|el|ac|med|avg)?(?![a-z/])", re.IGNORECASE
)
_CURRENCY = re.compile(
    rf"{_EDGE}((?-i:{_CODES.replace(' ', '|')})|eur|usd|gbp|[€£$円元]){_END}", re.IGNORECASE
)
_OTHER = re.compile(r"%|\bp\.?u\b\.?|k?Wh?/m(?:2|\^2)|m/s|km/h|°[CF]|k?Wh?/kWp?|[Mk]var|\bHz\b")
_EMISSIONS = re.compile(r"\b(?:k?g|t|lbs?) ?(?:CO2\w*)?/[kM]Wh")
_THOUSANDS = re.compile(
    r"(?i)(?:(?:\b(?:x|in) ?|[×*] ?)1[,.' ]?000|'000|10\^3|\bthousands?(?: of)?|\btsd\.?|тыс\.?) ?$"
)
_THOUSANDS_ALONE = re.compile(r"(?:^|[(\[])1[,.' ]?000 ?$")
"""Only before energy: "Farm (1000 MW)" is a rating."""


@lru_cache(maxsize=4096)
def find_unit(text: str) -> Unit:
    """The unit named anywhere in a heading, such as "Price [€/MWh]" or "wind_kw"."""
    text = unicodedata.normalize("NFKC", text[:300])
    for spelling, usual in _SPELLINGS.items():
        text = re.sub(spelling, usual, text)
    price = _PRICE.search(text)
    if price and (price[1].lower() not in _ALSO_WORDS or re.search("/|per", price[0])):
        money, size, hours = price[1], price[2].lower(), price[3] or ""
        codes = _WHOLE.get(money.lower()) or _HUNDREDTHS.get(money.lower(), "")
        factor = (0.01 if money.lower() in _HUNDREDTHS else 1) / _SIZES[size]
        is_capacity = not hours or "/" in hours or "_" in hours
        per = f"{size.replace('m', 'M').replace('g', 'G')}W" + (
            "/h" if hours and is_capacity else "h" * bool(hours)
        )
        name = money.upper() if money.upper() in _CODES.split() else money
        return Unit(
            f"{name}/{per}", "capacity price" if is_capacity else "price", factor, tuple(codes.split())
        )
    if other := _OTHER.search(text) or _EMISSIONS.search(text):
        is_share = other[0][0] in "%p" or ("/kW" in other[0] and other.re is _OTHER)
        factor = 0.01 if other[0] == "%" else 1e-3 if other[0].startswith(("W/k", "Wh/k")) else 1
        return Unit(other[0], "share" if is_share else "other", factor)
    powers = list(_POWER.finditer(text))
    money_alone = _CURRENCY.search(text)
    if powers and not money_alone:
        size, hours, tail = powers[-1][1].lower(), powers[-1][2], powers[-1][3]
        is_energy = bool(hours) and tail != "/h"
        name = (size.upper() if size in "mgt" else size) + "W" + "h" * is_energy
        before = text[: powers[-1].start()]
        in_thousands = bool(_THOUSANDS.search(before) or (is_energy and _THOUSANDS_ALONE.search(before)))
        factor = _SIZES[size] * (1000 if in_thousands else 1)
        return Unit("1000 " * in_thousands + name, "energy" if is_energy else "power", factor)
    if money_alone and (per_other := re.match(r"(?i) ?/ ?(?![kmg]w)\w+", text[money_alone.end() :])):
        return Unit(money_alone[1] + per_other[0], "other")  # Such as EUR/GJ, which is no price per MWh.
    if money_alone:
        name, size = money_alone[1].upper(), powers[-1][1].lower() if powers else "m"
        per = f"/{size.replace('m', 'M')}Wh" if powers else ""
        return Unit(name + per, "price", 1 / _SIZES[size], tuple(_WHOLE[name.lower()].split()))
    return Unit()


def check_currency(unit: Unit, currency: str, scale: float | None, findings: Detected) -> None:
    own = find_unit(currency).currencies or (currency.upper(),)
    if unit.currencies and currency and set(own).isdisjoint(unit.currencies):
        done = "They are not converted" if scale is None else f"They are multiplied by {scale:g}"
        findings.warn(f"The prices are in {unit.text}, but the case's currency is {currency}. {done}.")


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    bare = text.strip("()[] ").removeprefix("in ")
    unit = find_unit(bare)
    return unit.kind != "unknown" and len(bare) <= len(unit.text) + 2
