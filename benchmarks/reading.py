"""A year of quarter-hours through the reader, beside pandas told the layout in advance.

Run `python benchmarks/reading.py`. It writes its own files.
"""

import datetime as dt
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from vppdesk.case import DeliveryDay
from vppdesk.core.errors import InputError
from vppdesk.readers import open_data
from vppdesk.readers.cells.sheet import MAX_FILE_BYTES

ZONE, LONG_DAY = "Europe/Berlin", dt.date(2025, 10, 26)
COLUMNS, REPEATS = 8, 3


def write_year(folder: Path) -> dict[str, Path]:
    days = (DeliveryDay(dt.date(2025, 1, 1) + dt.timedelta(days=later), ZONE, 15) for later in range(365))
    spans = [span for day in days for span in zip(day.edges_local, day.edges_local[1:], strict=False)]
    values = np.random.default_rng(1).normal(80, 40, (len(spans), COLUMNS)).round(2).tolist()
    names = [f"Price {at} [EUR/MWh]" for at in range(COLUMNS)]
    layouts: dict[str, tuple[str, Callable[[dt.datetime, dt.datetime], str]]] = {
        "ISO times": ("Time", lambda start, _: start.isoformat()),
        "start - end ranges": ("MTU", lambda start, end: f"{start:%d/%m/%Y %H:%M} - {end:%d/%m/%Y %H:%M}"),
        "start and end columns": (
            "From;To",
            lambda start, end: f"{start:%d.%m.%Y %H:%M};{end:%d.%m.%Y %H:%M}",
        ),
    }
    paths = {name: folder / f"{at}.csv" for at, name in enumerate(layouts)}
    for name, (heading, write) in layouts.items():
        rows = ([write(*span), *map(str, row)] for span, row in zip(spans, values, strict=True))
        paths[name].write_text("\n".join(map(";".join, [[heading, *names], *rows])), encoding="utf-8")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["Time", *names])
    for (start, _), row in zip(spans, values, strict=True):
        sheet.append([start.replace(tzinfo=None), *row])
    book.save(folder / "year.xlsx")
    return {**paths, "xlsx": folder / "year.xlsx"}


def read(path: Path) -> None:
    if len(open_data(path).series(ZONE, "Price 3", LONG_DAY).day(LONG_DAY).values) != 100:
        raise SystemExit(f"{path} was misread.")


def read_with_pandas(path: Path) -> None:
    pd.to_datetime(pd.read_csv(path, sep=";")["Time"], format="ISO8601", utc=True)


def command(*words: str) -> None:
    subprocess.run([sys.executable, "-m", "vppdesk", "read", *words], check=True, capture_output=True)


def refuse(path: Path) -> None:
    try:
        open_data(path)
    except InputError:
        return
    raise SystemExit(f"{path} was not refused.")


def best_seconds(job: Callable[[], None]) -> float:
    times = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        job()
        times.append(time.perf_counter() - started)
    return min(times)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        paths = write_year(Path(scratch))
        baseline = best_seconds(partial(read_with_pandas, paths["ISO times"]))
        start_up = best_seconds(partial(command, "--help"))
        print(f"35,040 rows, {COLUMNS} prices. pandas, ISO times: {baseline:.2f} s.")
        print(f"Start-up: {start_up:.2f} s.")
        print(f"{'layout':<24}{'command beyond start-up':>25}{'reader / pandas':>17}{'peak memory':>13}")
        for name, path in paths.items():
            flags = ("--column", "Price 3", "--day", str(LONG_DAY), "--timezone", ZONE, "--json")
            whole = best_seconds(partial(command, str(path), *flags))
            ratio = best_seconds(partial(read, path)) / baseline
            tracemalloc.start()
            read(path)
            peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            print(f"{name:<24}{whole - start_up:>23.2f} s{ratio:>17.1f}{peak_mb:>10.0f} MB")
        with (large := Path(scratch) / "large.csv").open("wb") as stream:
            stream.truncate(MAX_FILE_BYTES + 1)
        print(f"A file past the limit is refused in {best_seconds(partial(refuse, large)) * 1000:.1f} ms.")


if __name__ == "__main__":
    main()
