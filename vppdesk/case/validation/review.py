"""From a document to a case, with every problem found at once."""

from dataclasses import dataclass, replace

from pydantic import ValidationError

from vppdesk.case.derived import with_derived_series
from vppdesk.case.schema import Case, Document
from vppdesk.case.validation.checks import CHECKS
from vppdesk.case.validation.places import place_in_words
from vppdesk.case.validation.salvage import reword, salvage
from vppdesk.core.fields import columns
from vppdesk.core.problems import CaseError, Location, Problem, printable
from vppdesk.strategies.registry import Strategies


@dataclass(frozen=True)
class Review:
    document: Document
    draft: Case
    """The case as far as it can be read, for showing only: bad values are NaN, None or ""."""
    problems: tuple[Problem, ...]
    parsed: Case
    """The draft before any series was derived."""

    @property
    def errors(self) -> tuple[Problem, ...]:
        return tuple(problem for problem in self.problems if problem.severity == "error")

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return tuple(problem for problem in self.problems if problem.severity == "warning")

    @property
    def case(self) -> Case | None:
        return None if self.errors else self.draft


def review(document: Document, previous: Review | None = None) -> Review:
    """Check a document. Rows that are the very objects of the `previous` review are not parsed again."""
    given = _without_unfinished_options(_with_parsed_rows(document, previous) if previous else document)
    try:
        draft, problems = Case.model_validate(given), []
    except ValidationError as failure:
        problems = [reword(error) for error in failure.errors(include_url=False)]
        if any(error["type"] == "too_long" for error in failure.errors(include_url=False)):
            given = {}  # Too large to go through row by row.
        draft = salvage(Case, given)
    parsed, draft = draft, with_derived_series(draft)
    unreadable = {problem.location for problem in problems}
    if given:
        found = (problem for check in CHECKS for problem in check(draft))
        problems += [problem for problem in found if not _lies_under(problem.location, unreadable)]
    placed = (
        replace(problem, message=printable(problem.message), place=place_in_words(document, problem.location))
        for problem in problems
    )
    return Review(document, draft, tuple(placed), parsed)


def parse_case(document: Document) -> Case:
    """The case that a document describes. Raises `CaseError` with all of its errors."""
    result = review(document)
    if result.case is None:
        raise CaseError(result.errors)
    return result.case


def _lies_under(location: Location, places: set[Location]) -> bool:
    return any(location[:depth] in places for depth in range(len(location) + 1))


def _without_unfinished_options(document: Document) -> Document:
    """Half-filled options of the strategies not chosen stay in the document, and hold nothing up."""
    options = document.get("strategies")
    if not isinstance(options, dict):
        return document

    def is_unfinished(name: str) -> bool:
        column = columns(Strategies).get(name)
        if name == document.get("strategy") or not column or not column.record:
            return False
        try:
            column.record.model_validate(options[name])
        except ValidationError as failure:
            return all(error["type"] == "missing" for error in failure.errors())
        return False

    return {**document, "strategies": {name: options[name] for name in options if not is_unfinished(name)}}


def _with_parsed_rows(document: Document, previous: Review) -> Document:
    """Swap in the parsed form of each sound row that has not changed; pydantic lets those through."""
    given = dict(document)
    faulty = {problem.location[:2] for problem in previous.problems}
    for key, column in columns(Case).items():
        rows, earlier = document.get(key), previous.document.get(key)
        if column.kind == "rows" and isinstance(rows, list) and isinstance(earlier, list):
            parsed = dict(zip(map(id, earlier), getattr(previous.parsed, key), strict=False))
            for index in (place[1] for place in faulty if place[:1] == (key,) and len(place) == 2):
                if isinstance(index, int) and index < len(earlier):
                    parsed.pop(id(earlier[index]), None)
            given[key] = list(map(parsed.get, map(id, rows), rows))
    return given


def problems_of(case: Case) -> list[Problem]:
    """The checks across fields, for a case that was made or changed in code."""
    problems = [problem for check in CHECKS for problem in check(case)]
    rows = case.model_dump(include={str(problem.location[0]) for problem in problems}, warnings=False)
    return [replace(problem, place=place_in_words(rows, problem.location)) for problem in problems]
