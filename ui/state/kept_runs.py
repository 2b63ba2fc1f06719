"""Keeps each solve as a run, as soon as it ends."""

from vppdesk.schedule.result import Result

from ..kit.text import tr
from .desk import Desk


def keep_run(desk: Desk, result: Result) -> None:
    def keep() -> None:
        from vppdesk.runs import RunStore

        RunStore().keep(result)

    if result.schedule is not None:
        # No dialog: with the gate near, a full disk must not stand between a result and its export.
        desk.runner.aside(
            keep,
            lambda _: None,
            on_failure=lambda error: desk.say(tr("This run was not kept. {why}").format(why=error)),
        )
