"""Checks of the portfolio's tables."""

from collections.abc import Iterator

from vppdesk.case.schema import ASSET_TABLES, Case
from vppdesk.case.validation.row import RowCheck, SeriesVersions
from vppdesk.core.fields import columns
from vppdesk.core.problems import Problem, must_exist


def portfolio_is_not_empty(case: Case) -> Iterator[Problem]:
    if not case.assets:
        yield Problem(
            (next(iter(ASSET_TABLES)),), "the portfolio is empty. Add an asset that gives or takes power."
        )


def names_are_unique(case: Case) -> Iterator[Problem]:
    first_use: dict[str, str] = {}
    for table in ASSET_TABLES:
        for index, row in enumerate(getattr(case, table)):
            if row.name and row.name in first_use:
                yield Problem((table, index, "name"), f"'{row.name}' already names {first_use[row.name]}.")
            first_use.setdefault(row.name, f"row {index + 1} of {columns(Case)[table].label}")


def references_exist(case: Case) -> Iterator[Problem]:
    names = {table: [row.name for row in getattr(case, table)] for table in ASSET_TABLES}
    for place, asset in case.portfolio.items():
        for key, column in columns(type(asset)).items():
            if column.refers_to in names:
                what = column.label.lower()
                yield from must_exist((*place, key), getattr(asset, key), what, names[column.refers_to])


def assets_are_sound(case: Case) -> Iterator[Problem]:
    versions = SeriesVersions(case)
    for place, asset in case.portfolio.items():
        yield from asset.problems(RowCheck(case, place, asset, versions))
