"""Checks of the portfolio's tables."""

from collections.abc import Iterator

from vppdesk.case.schema import ASSET_TABLES, Case
from vppdesk.core.fields import columns
from vppdesk.core.problems import Problem, must_exist

# In each table, pairs of fields of which the first may not exceed the second.
_ORDER = {
    "renewables": [("min_mw", "rated_mw")],
    "batteries": [
        ("initial_mwh", "capacity_mwh"),
        ("final_mwh", "capacity_mwh"),
        ("max_mwh", "capacity_mwh"),
        ("min_mwh", "capacity_mwh"),
        ("min_mwh", "max_mwh"),
        ("initial_mwh", "max_mwh"),
        ("final_mwh", "max_mwh"),
        ("min_mwh", "initial_mwh"),
        ("min_mwh", "final_mwh"),
    ],
    "generators": [("min_mw", "max_mw"), ("initial_mw", "max_mw")],
    "gas_stores": [("initial_mwh", "capacity_mwh"), ("final_mwh", "capacity_mwh")],
}


def portfolio_is_not_empty(case: Case) -> Iterator[Problem]:
    if not case.assets:
        yield Problem(("renewables",), "the portfolio is empty. Add a renewable, battery, generator or load.")


def names_are_unique(case: Case) -> Iterator[Problem]:
    first_use: dict[str, str] = {}
    for table in ASSET_TABLES:
        for index, row in enumerate(getattr(case, table)):
            if row.name and row.name in first_use:
                yield Problem((table, index, "name"), f"'{row.name}' already names {first_use[row.name]}.")
            first_use.setdefault(row.name, f"row {index + 1} of {columns(Case)[table].label}")


def ratings_are_in_order(case: Case) -> Iterator[Problem]:
    for table, pairs in _ORDER.items():
        for index, row in enumerate(getattr(case, table)):
            reported = set()
            for lesser, greater in pairs:
                low, high = getattr(row, lesser), getattr(row, greater)
                if low is not None and high is not None and low > high and lesser not in reported:
                    reported.add(lesser)
                    limit = columns(type(row))[greater]
                    message = (
                        f"{low:g} {limit.unit} is above its {limit.label.lower()}, {high:g} {limit.unit}."
                    )
                    yield Problem((table, index, lesser), message)


def generators_can_start_the_day(case: Case) -> Iterator[Problem]:
    stores = [store.name for store in case.gas_stores]
    for index, unit in enumerate(case.generators):
        yield from must_exist(("generators", index, "gas_store"), unit.gas_store, "gas store", stores)
        if 0 < unit.initial_mw < unit.min_mw:
            message = (
                f"{unit.initial_mw:g} MW is below its minimum output, {unit.min_mw:g} MW. It counts as on."
            )
            yield Problem(("generators", index, "initial_mw"), message, "warning")
