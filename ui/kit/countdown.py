"""The time that is left until a gate, in words."""

import datetime as dt

from .text import tr


def now() -> dt.datetime:
    return dt.datetime.now(dt.UTC)


def countdown(left: dt.timedelta, name: str = "") -> tuple[str, str]:
    """The words, and their role in the style sheet. Minutes round down, so the time is never overstated."""
    if left <= dt.timedelta():
        return tr("The gate has closed"), "muted"
    hours, minutes = divmod(int(left.total_seconds() // 60), 60)
    if hours >= 48:
        time, role = tr("{days} days").format(days=hours // 24), "muted"
    elif hours:
        time, role = tr("{hours} h {minutes} min").format(hours=hours, minutes=minutes), "strong"
    else:
        time, role = tr("{minutes} min").format(minutes=minutes), "error" if minutes < 15 else "warning"
    return tr("{gate} closes in {time}").format(gate=name or tr("Gate"), time=time), role
