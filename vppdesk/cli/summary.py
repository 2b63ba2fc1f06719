"""A result as JSON and as lines of text."""

from collections.abc import Iterator
from typing import Any

from vppdesk.core.wording import amount
from vppdesk.report.results import headlines, notices
from vppdesk.schedule.result import Result

_VERDICTS = {
    "optimal": "Optimal, within the gap.",
    "feasible": "A schedule was found, but it is not proven to be within the gap.",
    "infeasible": "Infeasible: no schedule keeps every limit.",
    "no-solution": "Stopped before any schedule was found.",
}


def result_json(result: Result) -> dict[str, Any]:
    schedule, audit = result.schedule, result.audit
    return {
        "status": result.status,
        "objective": result.objective,
        "bound": result.bound,
        "expected_profit": schedule.expected_profit if schedule else None,
        "cvar": schedule.cvar if schedule else None,
        "position_mw": schedule.position_mw.round(9) if schedule else [],
        "seconds": round(result.seconds, 3),
        "audit": {
            "breaches": [{"rule": b.rule, "message": b.message} for b in audit.breaches] if audit else [],
            "warnings": audit.warnings if audit else [],
            "objective": audit.objective if audit else None,
        },
        "strategy": result.case.strategy,
        "currency": result.case.market.currency,
        "figures": {headline.key: headline.value for headline in headlines(result)} if schedule else {},
        "warnings": [
            *result.warnings,
            *(notices(result) if schedule else ()),
            *(audit.warnings if audit else ()),
        ],
        "causes": [
            {"message": cause.message, "remedy": cause.remedy, "location": cause.location}
            for cause in result.causes
        ],
    }


def result_lines(result: Result) -> Iterator[str]:
    yield f"{_VERDICTS[result.status]} ({result.seconds:.1f} s)"
    if result.status == "feasible" and result.bound is not None and not result.case.traits.proves_its_gap:
        most = amount(result.bound, result.case.market.currency)
        yield f"The bound, {most}, is what foresight would earn. More time does not close such a gap."
    yield from map(str, result.causes)
    warnings = list(result.warnings)
    if result.schedule and result.audit:
        figures = [headline for headline in headlines(result) if headline.applies]
        width = max(len(headline.title) for headline in figures)
        yield from (f"  {headline.title:<{width}}  {headline.text}" for headline in figures)
        yield from (f"AUDIT BREACH: {breach}" for breach in result.audit.breaches)
        if result.is_sound:
            yield "The audit found no breach."
        warnings += [*result.audit.warnings, *notices(result)]
    yield from (f"Note: {warning}" for warning in dict.fromkeys(warnings))
