"""Finding a market's rules by name: among the operator's own files first, then among those supplied."""

import datetime as dt
import json
import math
import tomllib
from functools import lru_cache
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from vppdesk.core.errors import InputError
from vppdesk.core.io.folders import settings_folder
from vppdesk.core.problems import suggestion
from vppdesk.market.rules import MarketRules, ReserveRules, Rules
from vppdesk.market.spec import StepMinutes

if TYPE_CHECKING:
    from vppdesk.case import Case

DEFAULT_RULES = "generic"

Kind = TypeVar("Kind", bound=Rules)


def own_rules_folder() -> Path:
    """Where the operator's files go. Those of reserve products go in its subfolder `reserve`."""
    return settings_folder() / "markets"


def rule_names() -> list[str]:
    return sorted(_files(MarketRules), key=lambda name: (name != DEFAULT_RULES, name))


def reserve_rule_names() -> list[str]:
    return sorted(_files(ReserveRules))


def market_rules(case: "Case") -> MarketRules:
    """The rules for the case's day, with the case's own bid length, floor and cap where they have none.

    A floor or cap in another currency counts as none.
    Raises `InputError` for an unknown name or a faulty file.
    """
    rules, market = named_rules(MarketRules, case.market.rules or DEFAULT_RULES).on(case.day), case.market
    filled: dict[str, float | None] = {"product_minutes": rules.product_minutes or case.bid_minutes}
    for key, inward in (("price_floor", math.ceil), ("price_cap", math.floor)):
        own = getattr(market, key)
        if getattr(rules, key) is None or rules.currency not in (None, market.currency):
            filled[key] = own and round(inward(round(own / rules.price_tick, 6)) * rules.price_tick, 9)
    return rules.model_copy(update=filled)


def reserve_rules(case: "Case") -> ReserveRules | None:
    name = case.submission.reserve_rules if case.submission else None
    return named_rules(ReserveRules, name) if name else None


def gate_closure(case: "Case") -> dt.datetime | None:
    """When the day-ahead auction for the case's day closes; None if its rules know no gate."""
    rules = named_rules(MarketRules, case.market.rules or DEFAULT_RULES)
    return rules.gate_closure(case.day, case.timezone)


def period_minutes(name: str | None, day: dt.date) -> int | None:
    """The length of a market's products on a day, if it can be a case's period length."""
    try:
        minutes = named_rules(MarketRules, name or DEFAULT_RULES).on(day).product_minutes
    except InputError:
        return None
    return minutes if minutes in get_args(StepMinutes) else None


def named_rules(kind: type[Kind], name: str) -> Kind:
    files = _files(kind)
    if name not in files:
        folder = own_rules_folder() / _subfolder(kind)
        raise InputError(
            f"there are no rules named '{name}'.{suggestion(name, files)} Known: {', '.join(sorted(files))}. "
            f"Your own go in {folder}."
        )
    try:
        rules = _parse(kind, files[name].read_bytes())
    except OSError as error:
        raise InputError(f"cannot open {files[name]}: {error.strerror}.") from error
    except ValidationError as failure:
        faults = " ".join(_in_words(kind, error) for error in failure.errors(include_url=False))
        raise InputError(f"{files[name]} cannot be used. {faults}") from failure
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{files[name]} is not valid TOML in UTF-8: {error}.") from error
    assert isinstance(rules, kind)
    return rules


def _subfolder(kind: type[Rules]) -> str:
    return "reserve" if kind is ReserveRules else ""


def _files(kind: type[Rules]) -> dict[str, Traversable]:
    supplied = resources.files("vppdesk.resources").joinpath("markets", _subfolder(kind))
    own = sorted((own_rules_folder() / _subfolder(kind)).glob("*"))
    files: list[Traversable] = [*supplied.iterdir(), *own]
    return {file.name[: -len(".toml")]: file for file in files if file.name.lower().endswith(".toml")}


@lru_cache(maxsize=32)
def _parse(kind: type[Rules], content: bytes) -> Rules:
    rules = kind.model_validate(tomllib.loads(content.decode(json.detect_encoding(content))))
    if isinstance(rules, MarketRules):
        for change in rules.earlier:
            rules.on(change.before - dt.timedelta(days=1))
    return rules


def _in_words(kind: type[Rules], error: ErrorDetails) -> str:
    key = ".".join(str(part + 1 if isinstance(part, int) else part) for part in error["loc"])
    if error["type"] == "extra_forbidden":
        return f"{key}: there is no such key.{suggestion(str(error['loc'][-1]), kind.model_fields)}"
    message = "is missing" if error["type"] == "missing" else error["msg"].removeprefix("Value error, ")
    return f"{key}: {message}." if key else f"{message}."
