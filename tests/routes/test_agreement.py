"""Every pair of routes agrees, and the test has something to compare."""

import pytest

from random_grammars import how_many
from routes.cases import Case
from routes.comparison import answer, disagreements
from routes.notations import NOTATIONS
from routes.routes import ROUTES

SEEDS = range(how_many(4, deep=25))
pytestmark = pytest.mark.untraced


@pytest.mark.parametrize("notation", NOTATIONS)
def test_routes_agree(notation):
    for seed in SEEDS:
        case = Case(NOTATIONS[notation], seed)
        for words in case.sentences:
            for found in disagreements(case, words):
                grammar = f"seed {seed}, options {dict(case.draft.options)}\n{case.draft.text}"
                pytest.fail(f"{grammar}\n\n{found}", pytrace=False)


@pytest.mark.parametrize("notation", NOTATIONS)
def test_a_notations_grammars_accept_and_reject(notation):
    cases = [Case(NOTATIONS[notation], seed) for seed in SEEDS]
    assert 2 * sum(bool(case.accepted) for case in cases) >= len(cases)
    assert any(case.sentences != case.accepted for case in cases)


@pytest.mark.parametrize("route", ROUTES)
def test_a_route_says_something_that_another_can_contradict(route):
    for case in (Case(notation, seed) for seed in SEEDS for notation in NOTATIONS.values()):
        for words in case.accepted:
            aspects = answer(route, case, words).keys()
            others = (answer(other, case, words) for other in ROUTES if other != route)
            if aspects and any(aspects & other.keys() for other in others):
                return
    pytest.fail("it refuses every accepted sentence")
