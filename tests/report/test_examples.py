import pytest

from vppdesk.case import read_document, review
from vppdesk.core.errors import InputError
from vppdesk.engine.solve import solve
from vppdesk.examples import EXAMPLES, FIRST_EXAMPLE, example
from vppdesk.report.results import figures
from vppdesk.schedule.result import Settings
from vppdesk.strategies.registry import STRATEGIES


def test_each_strategy_has_an_example_and_each_file_is_listed():
    assert [example(strategy).load().strategy for strategy in STRATEGIES] == list(STRATEGIES)
    assert {each.path for each in EXAMPLES} == set(FIRST_EXAMPLE.path.parent.iterdir())


@pytest.mark.parametrize("chosen", EXAMPLES, ids=lambda chosen: chosen.name)
def test_an_example_has_no_problem_solves_and_says_that_it_is_made_up(chosen):
    assert review(read_document(chosen.path)).problems == ()
    result = solve(chosen.load(), Settings(tighten_network=True))
    assert result.is_sound
    is_the_papers_own_choice = chosen.name == "risk"
    assert ["on purpose" in warning for warning in result.audit.warnings] == [True] * is_the_papers_own_choice
    assert "made-up" in result.case.name
    assert all(figure.table().rows() for figure in figures(result))


def test_an_unknown_example_lists_the_known_ones():
    with pytest.raises(InputError, match=r"balancing, .*price-curve"):
        example("balance")
