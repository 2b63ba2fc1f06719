"""What the assets do in one period and which limits they stand at, in words."""

from collections.abc import Iterator
from typing import Any

from vppdesk.core.wording import amount
from vppdesk.report.asset import AssetView, Day, State, asset_views
from vppdesk.report.network import network_strains

_MOST_CLAUSES = 6
_MOST_NAMED = 2


def asset_states(day: Day, period: int) -> list[str]:
    """Assets in the same state share a clause. The connection and the network come last."""
    alike: dict[tuple[str, str], list[tuple[AssetView[Any], State]]] = {}
    for own in asset_views(day.view.case):
        if state := own.state(day, period):
            alike.setdefault((own.plural, state.words), []).append((own, state))
    groups = sorted(alike.values(), key=_rank)
    return [
        *map(_clause, groups[:_MOST_CLAUSES]),
        *_connection(day, period),
        *network_strains(day.view, day.dispatch, period),
    ]


def _rank(group: list[tuple[AssetView[Any], State]]) -> tuple[bool, bool, float]:
    """What the plant decides comes before what it is given, and what is idle comes last."""
    mw = sum(state.mw for _, state in group)
    return not mw, not group[0][1].is_chosen, -mw


def _clause(group: list[tuple[AssetView[Any], State]]) -> str:
    (first, state), names = group[0], " and ".join(own.name for own, _ in group)
    words = state.words.format(amount(sum(state.mw for _, state in group), "MW"))
    if len(group) == 1:
        return f"{first.singular} {names} is {words}".removeprefix(" ")
    return f"{names if len(group) <= _MOST_NAMED else f'{len(group)} {first.plural.lower()}'} are {words}"


def _connection(day: Day, period: int) -> Iterator[str]:
    market, net_mw = day.view.case.market, day.view.row(day.dispatch.net_export_mw)[period]
    for way, mw, limit, fee in (
        ("export", net_mw, market.export_limit_mw, market.export_fee_per_mwh),
        ("import", -net_mw, market.import_limit_mw, market.import_fee_per_mwh),
    ):
        if limit is not None and abs(mw - (most := day.values(limit)[period])) <= day.view.noise_mw:
            yield f"the connection is at its {way} limit ({amount(most, 'MW')})"
        if mw > day.view.noise_mw and (paid := day.values(fee)[period]):
            yield f"the {way} pays a fee of {amount(paid, day.view.price_unit)}"
