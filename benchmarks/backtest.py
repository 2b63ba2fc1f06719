"""A battery's backtest with one worker and with two, on the same days.

Run `python benchmarks/backtest.py [DAYS]`. It uses the German prices of 2024 in ../shared/data if they are
there, and otherwise makes up a history.
"""

import datetime as dt
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from vppdesk.case import Case, load_case
from vppdesk.scenarios.history import PastDays
from vppdesk.studies import backtest, open_executor, read_history

HERE = Path(__file__).resolve().parent
REAL_PRICES = HERE.parents[1] / "shared" / "data" / "history_DE_2024_hourly.csv"
FIRST_DAY = dt.date(2024, 1, 29)
DAYS = 338


def history_for(case: Case) -> PastDays:
    if REAL_PRICES.is_file():
        return read_history(case, REAL_PRICES, actual={"price": "da_price_eur_mwh"})
    hours = 366 * 24
    noise = np.convolve(np.random.default_rng(1).normal(0, 8, hours + 11), np.ones(12), "valid")
    return PastDays(
        first_day=dt.date(2024, 1, 1),
        timezone=case.timezone,
        step_minutes=60,
        day_count=366,
        actual={"price": np.resize(case.series["price"], hours) + noise},
    )


def main() -> None:
    days = int(sys.argv[1]) if len(sys.argv) > 1 else DAYS
    case = load_case(HERE / "cases" / "battery.vpp")
    history, last_day = history_for(case), FIRST_DAY + dt.timedelta(days=days - 1)
    print(f"{days} days of {'German' if REAL_PRICES.is_file() else 'made-up'} prices, start-up included")
    seconds = {}
    for workers in (1, 2):
        started = time.perf_counter()
        with open_executor(workers) as executor, tempfile.TemporaryDirectory() as folder:
            tested = backtest(
                case,
                history,
                first_day=FIRST_DAY,
                last_day=last_day,
                checkpoints=Path(folder),
                executor=executor,
            )
        seconds[workers] = time.perf_counter() - started
        print(f"Workers: {workers}  {seconds[workers]:6.1f} s  profit {tested.profit:,.2f}")
    print(f"Two workers are {seconds[1] / seconds[2]:.2f} times as fast as one.")
    print(f"At this pace a year takes {seconds[2] * 366 / days / 60:.1f} min with two.")


if __name__ == "__main__":
    main()
