"""Registering a kind of asset or a strategy from outside the package.

Call these as their module is imported, and have the main script import it, so that workers know them too.
"""

from types import GenericAlias
from typing import Literal

from vppdesk.assets.spec import Asset
from vppdesk.case.schema import ASSET_TABLES, Case
from vppdesk.core.fields import add_field, columns, describe
from vppdesk.core.limits import MAX_ASSETS_PER_TABLE
from vppdesk.strategies.registry import STRATEGIES, Strategies
from vppdesk.strategies.spec import Options


def register_asset(table: str, kind: type[Asset], label: str, text: str) -> None:
    if table in columns(Case):
        raise ValueError(f"A case already has '{table}'.")
    field = describe(label, "", text, (), max_length=MAX_ASSETS_PER_TABLE)
    add_field(Case, table, GenericAlias(tuple, (kind, ...)), field)
    ASSET_TABLES[table] = kind


def register_strategy(name: str, options: type[Options], label: str, text: str) -> None:
    if name in STRATEGIES:
        raise ValueError(f"There already is a strategy '{name}'.")
    add_field(Strategies, name.replace("-", "_"), options | None, describe(label, "", text, None, alias=name))
    STRATEGIES[name] = options
    add_field(Case, "strategy", Literal[tuple(STRATEGIES)], Case.model_fields["strategy"])
