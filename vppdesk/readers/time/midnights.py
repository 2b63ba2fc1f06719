"""Midnights that stand under the date before them."""

import numpy as np

from vppdesk.core.arrays import Bools, Ints
from vppdesk.readers.cells.stamps import DAY


def closing_midnights(days: Ints, times: Ints) -> Bools:
    """Some files end each day with 00:00 under that same date, where others write 24:00."""
    closing = np.zeros(len(times), dtype=bool)
    if times[0] > 0 and times[0] < times.max() / 4:
        closing[1:] = (times[1:] == 0) & (days[1:] == days[:-1]) & (times[:-1] == times.max())
    return closing if closing.sum() == (times == 0).sum() else np.zeros_like(closing)


def with_next_midnight(days: Ints, minutes: Ints) -> Ints:
    """A day's chart may run from 00:00 to 00:00. That last row belongs to the next day."""
    is_one_day = len(minutes) > 23 and (days == days[0]).all() and np.count_nonzero(minutes == 0) == 2
    closes = is_one_day and minutes[0] == minutes[-1] == 0 and minutes[-2] == minutes.max()
    return np.append(minutes[:-1], DAY) if closes else minutes


def midnight_within_a_date(days: Ints, minutes: Ints) -> int | None:
    """The row at which a date's times begin anew. Sorted, 23:00 to 23:00 would have its first hour last."""
    rises, is_same_date = np.diff(minutes % DAY), np.diff(days) == 0
    wraps = (rises <= 60 - DAY) & is_same_date
    runs_on = np.flatnonzero(wraps[:-1] & (rises[1:] > 0) & is_same_date[1:])
    if not len(runs_on) or (rises < 0).mean() >= 0.2:  # Rows in no order pass midnight by chance.
        return None
    own = minutes[days == days[runs_on[0]]]
    is_one_series = len(np.unique(own)) > 0.9 * len(own)
    return int(runs_on[0]) + 1 if is_one_series else None
