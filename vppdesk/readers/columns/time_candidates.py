"""Of a table's several time columns, those that tell when the energy flows."""

from dataclasses import replace

from vppdesk.readers import words
from vppdesk.readers.cells.stamps import Stamp
from vppdesk.readers.cells.zones import labels_in_heading
from vppdesk.readers.columns.time_roles import TimeField
from vppdesk.readers.questions import Question, listed


def without_times_of_issue(times: list[TimeField], chosen: str | None) -> list[TimeField]:
    """A column that says when a row was published is used only if nothing else can give the day."""
    usable = [
        time for time in times if not words.ISSUED.occur_in(time.field.heading) or time.field.name == chosen
    ]
    if any(time.role in ("stamp", "date") for time in usable):
        return usable
    return [time for time in times if time in usable or len(set(time.field.cells)) > 20]


def best_fields(times: list[TimeField], chosen: str | None) -> tuple[TimeField, ...]:
    """The finest, and of those UTC before local and start before end. Empty if no column tells the time."""
    found = [
        fields
        for fields in candidates(times, chosen)
        if not chosen or any(time.field.name == chosen for time in fields)
    ]
    counts = [len(set(zip(*(time.field.cells for time in fields), strict=True))) for fields in found]
    finest = [fields for fields, count in zip(found, counts, strict=True) if count >= 0.8 * max(counts)]
    best = max(_without_running_counts(finest), key=_merit, default=())
    if best and best[0].role == "date" and best[0].field.name != chosen:
        _refuse_rival_days(best[0], [time for time in times if time.role == "date"])
    elif best and best[0].role == "stamp":
        _refuse_rival_days(best[0], [fields[0] for fields in finest if fields[0].role == "stamp"])
    return best


def _without_running_counts(found: list[tuple[TimeField, ...]]) -> list[tuple[TimeField, ...]]:
    """Of two columns that part a day alike, one with far higher numbers counts on through the month."""
    highest = {
        at: _highest(fields[-1])
        for at, fields in enumerate(found)
        if [time.role for time in fields] == ["date", "period"]
    }
    least = min((number for number in highest.values() if number >= 23), default=None)
    return [fields for at, fields in enumerate(found) if not least or highest.get(at, 0) <= 1.5 * least]


def _refuse_rival_days(best: TimeField, rivals: list[TimeField]) -> None:
    """As with a trading day beside a delivery day, under names that do not say which is which."""
    if words.DELIVERY.occur_in(best.field.heading) or words.START.occur_in(best.field.heading):
        return
    own = _sampled(best)
    for rival in (rival for rival in rivals if not words.END.occur_in(rival.field.heading)):
        pairs = [
            (one, other) for one, other in zip(own, _sampled(rival), strict=True) if one.date and other.date
        ]
        if pairs and all(
            one.minute == other.minute and (set(one.date or ()) - {0}).isdisjoint(other.date or ())
            for one, other in pairs
        ):
            names = [best.field.name, rival.field.name]
            raise Question(f"The columns {listed(names)} give different days.", "time_column", names)


def _sampled(time: TimeField) -> list[Stamp]:
    first_rows = replace(time, field=replace(time.field, cells=time.field.cells[:30]))
    return [stamp or Stamp() for stamp in first_rows.stamps()]


def candidates(times: list[TimeField], chosen: str | None) -> list[tuple[TimeField, ...]]:
    """Each set of columns that could tell the time between them."""

    def having(*roles: str) -> list[TimeField]:
        return [time for time in times if time.role in roles]

    dates = sorted(
        having("date"),
        key=lambda time: (
            time.field.name != chosen,
            words.END.occur_in(time.field.heading),
            not words.DELIVERY.occur_in(time.field.heading),
        ),
    )
    named = having("period")
    within_day: list[tuple[TimeField, ...]] = [(time,) for time in having("clock", "period")]
    hours = [time for time in named if _highest(time) <= 25]
    within_day += [
        (hour, part)
        for hour in hours
        for part in having("minute") + [time for time in hours if _highest(time) in (2, 3, 4, 11, 12)]
        if part is not hour and _highest(hour) > 12
    ]
    stamps = [(time,) for time in having("stamp")]
    if not (stamps or within_day):
        within_day = [(time,) for time in having("counter")[:1]]
    if stamps and not dates:
        return (
            [*stamps, *within_day]
            if all(len(set(stamp.field.cells)) == 1 for (stamp,) in stamps)
            else [*stamps]
        )
    return [*stamps, *([(*dates[:1], *fields) for fields in within_day] or [(date,) for date in dates[:1]])]


def _highest(time: TimeField) -> int:
    return max((period[0] for period in time.periods() if period), default=0)


def _merit(fields: tuple[TimeField, ...]) -> tuple[bool, ...]:
    last = fields[-1]
    heading = last.field.heading
    first = next((stamp for stamp in _sampled(last) if stamp.minute is not None), Stamp())
    is_absolute = bool(first.zone) or bool({"UTC", "GMT"} & set(labels_in_heading(heading)))
    return (
        is_absolute and last.role == "stamp",
        not is_absolute,  # A date in a column of its own is likelier the local one.
        first.length is not None,
        words.START.occur_in(heading),
        last.role in ("stamp", "clock") and words.END.occur_in(heading),
        last.role in ("period", "counter"),
        words.DELIVERY.occur_in(heading),
        words.LOCAL.occur_in(heading) or bool(labels_in_heading(heading)),
        last.role == "stamp",
    )
