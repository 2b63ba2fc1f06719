"""The flags that the studies share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from vppdesk.case import Case
from vppdesk.case.sources import Choices
from vppdesk.case.uncertainty import Reduction
from vppdesk.core.errors import InputError
from vppdesk.scenarios.history import PastDays
from vppdesk.studies import read_history

WorkersFlag: TypeAlias = Annotated[
    int | None, typer.Option("--workers", help="Processes on this computer. [default: one a core]")
]
SchedulerFlag: TypeAlias = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster instead.")
]
ExcelFlag: TypeAlias = Annotated[
    Path | None, typer.Option("--excel", metavar="OUT.xlsx", help="Write the tables to this workbook.")
]
HistoryArgument: TypeAlias = Annotated[
    list[Path],
    typer.Argument(metavar="HISTORY...", help="Files or folders of past prices, forecasts and actuals."),
]
ActualFlag: TypeAlias = Annotated[
    list[str] | None, typer.Option("--actual", metavar="SERIES=COLUMN", help="What really happened.")
]
ForecastFlag: TypeAlias = Annotated[
    list[str] | None,
    typer.Option(
        "--forecast", metavar="SERIES=COLUMN", help="Its day-ahead forecast. Without one, one is made."
    ),
]
ScaleFlag: TypeAlias = Annotated[
    list[str] | None, typer.Option("--scale", metavar="SERIES=FACTOR", help="Multiplies the series' columns.")
]
DriverFlag: TypeAlias = Annotated[
    list[str] | None,
    typer.Option(
        "--price-driver", metavar="COLUMN", help="A day-ahead forecast that helps to forecast the price."
    ),
]
KeepFlag: TypeAlias = Annotated[int | None, typer.Option("--keep", help="How many scenarios to keep.")]
ReductionFlag: TypeAlias = Annotated[
    Reduction | None, typer.Option("--reduction", help="How to get down to them. [default: the case's]")
]


def history_from(
    case: Case,
    paths: Sequence[Path],
    actual: Sequence[str] | None,
    forecast: Sequence[str] | None,
    scale: Sequence[str] | None,
    drivers: Sequence[str] | None,
    choices: Choices,
    imbalance_price: str | None = None,
) -> PastDays:
    named = history_columns(actual, forecast, scale, drivers)
    return read_history(case, paths, **named, imbalance_price=imbalance_price, choices=choices)


def history_columns(
    actual: Sequence[str] | None,
    forecast: Sequence[str] | None,
    scale: Sequence[str] | None,
    drivers: Sequence[str] | None,
) -> dict[str, Any]:
    """As the keywords of `read_history`."""
    factors = {}
    for name, text in _pairs("--scale", "FACTOR", scale).items():
        try:
            factors[name] = float(text)
        except ValueError:
            raise InputError(f"--scale {name} needs a number such as 0.02, not '{text}'.") from None
    return {
        "actual": _pairs("--actual", "COLUMN", actual),
        "forecast": _pairs("--forecast", "COLUMN", forecast),
        "scale": factors,
        "price_drivers": drivers or (),
    }


def _pairs(flag: str, what: str, texts: Sequence[str] | None) -> dict[str, str]:
    pairs = {}
    for text in texts or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if not (name and value) or name in pairs:
            raise InputError(f"{flag} takes SERIES={what}, once for each series, not '{text}'.")
        pairs[name] = value
    return pairs
