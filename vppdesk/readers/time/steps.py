"""How long each row lasts, and whether its time is the start or the end."""

import re
from itertools import groupby, pairwise

import numpy as np

from vppdesk.core.arrays import Ints
from vppdesk.readers import words
from vppdesk.readers.cells.stamps import DAY
from vppdesk.readers.columns.time_labels import UNKNOWN
from vppdesk.readers.questions import Question

_USUAL = (1, 5, 10, 15, 20, 30, 60, 120, 180, 240, 360, DAY)
_SIDE_OF = re.compile(r"\b(end|start|beginning) of (?:\w+ )?(?:interval|period|hour)\b")
_STEPS = ("60", "30", "15", "5")


def lengths_from_spacing(times: Ints, are_ends: bool = False) -> Ints:
    """The step around each time. A wider spacing is a gap, unless it lasts: then the step has changed."""
    distinct, place = np.unique(-times if are_ends else times, return_inverse=True)
    gaps = np.diff(distinct)
    runs = [(gap, len(list(run))) for gap, run in groupby(gaps.tolist())]
    steady = [at for at, (gap, count) in enumerate(runs) if gap in _USUAL and count >= 3]
    around = [0, *(runs[at][0] for at in steady), 0]
    steps = {
        at: runs[at][0]
        for order, at in enumerate(steady)
        if runs[at][0] * runs[at][1] >= 23 * 60 or not 0 < around[order] == around[order + 2] < runs[at][0]
    }
    if not steps:
        usual = [gap for gap in gaps.tolist() if gap in _USUAL]
        if not usual:
            raise Question("The times are too few or too uneven to show the step.", "file_step", _STEPS)
        return np.full(len(times), min(usual))
    known = sorted(steps)
    lengths: list[int] = []
    for at, (gap, count) in enumerate(runs):
        later = int(np.searchsorted(known, at))
        neighbours = [steps[run] for run in known[max(later - 1, 0) : later + 1]]
        step = steps.get(at) or min(neighbours)
        lengths += [min(gap, step)] * count
    return np.array([*lengths, steps.get(len(runs) - 1) or min(steps[known[-1]], lengths[-1])])[place]


def mend_lengths(stated: Ints, times: Ints) -> Ints:
    """At a clock change, a range such as 01:00–03:00 or 02:45–02:00 is an hour off its true length."""
    # A long table has each time once for each node, which must not make a wrong length usual.
    once = stated[np.unique(times * (DAY + 2) + stated, return_index=True)[1]]
    usual = np.bincount(once[once > 0], minlength=1)
    if len(usual) == 1:
        return np.full(len(times), DAY) if (times % DAY == 0).all() else lengths_from_spacing(times)
    order = np.argsort(times, kind="stable")
    sorted_lengths = stated[order]
    is_sound = (sorted_lengths > 0) & (usual[sorted_lengths.clip(0)] >= np.clip(usual.max() / 50, 2, 20))
    nearest = np.maximum.accumulate(np.where(is_sound, np.arange(len(order)), is_sound.argmax()))
    step = np.empty_like(stated)
    step[order] = sorted_lengths[nearest]
    is_off = np.isin((stated - step) % DAY, (60, DAY - 60)) & (step <= 60)
    return np.where(is_off | (stated == UNKNOWN) | (stated == 0), step, stated)


def lengths_of_periods(days: Ints, numbers: Ints, heading: str) -> Ints:
    """A market may go from hours to quarter-hours within one file. One short day is a gap instead."""
    distinct, day_of = np.unique(days, return_inverse=True)
    highest = np.zeros(len(distinct), dtype=np.int64)
    np.maximum.at(highest, day_of, numbers)
    usual = np.sort(highest)[-1 if len(highest) < 3 else -2]
    finest = _step_of(int(highest.max())) or step_of_periods(int(usual), heading)
    steps = np.full(len(distinct), finest)
    first_step, run = next(groupby(map(_step_of, highest.tolist())))
    if first_step and (count := len(list(run))) > 1:
        steps[:count] = first_step
    return steps[day_of]


def _step_of(highest: int) -> int | None:
    fitting = (step for step in (60, 30, 15, 10, 5) if highest * step in (DAY - 60, DAY, DAY + 60))
    return next(fitting, None)


def step_of_periods(highest: int, heading: str) -> int:
    """From the highest period's number in a file."""
    if step := _step_of(highest) or (highest <= 25 and words.HOUR.occur_in(heading) and 60):
        return step
    raise Question(f"The periods run up to {highest}, which does not show their length.", "file_step", _STEPS)


def side_by_words(heading: str, titles: tuple[str, ...]) -> str | None:
    starts, ends = words.START.occur_in(heading), words.END.occur_in(heading)
    if starts != ends:
        return "start" if starts else "end"
    said: list[str] = []
    for title in titles:
        title_words = words.words_of(title)
        said += _SIDE_OF.findall(" ".join(title_words))
        said += [
            side
            for unit, side in pairwise(title_words)
            if side in ("ending", "beginning", "starting")
            and (words.HOUR.include(unit) or words.PERIOD.include(unit))
        ]
    sides = {"end" if side.startswith("end") else "start" for side in said}
    return sides.pop() if len(sides) == 1 else None


def side_by_span(times: Ints, lengths: Ints) -> str | None:
    """Whole days run from 00:00 if the times are starts, and up to 24:00 if they are ends."""
    first, last = int(times.argmin()), int(times.argmax())
    opens_as_end = times[first] % DAY == lengths[first]
    closes_as_end = times[last] % DAY == 0
    if times[first] % DAY == 0:
        return "start"
    if opens_as_end and closes_as_end:
        return "end"
    return "start" if (times[last] + lengths[last]) % DAY == 0 and not opens_as_end else None
