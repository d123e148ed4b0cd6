"""An algorithm keeps its result for a seed, until its revision is raised."""

from dataclasses import replace

import pytest

from clusterbench.algorithms.local_search import rls
from clusterbench.solving.registry import ALGORITHMS
from scripts import replays

pytestmark = pytest.mark.filterwarnings("ignore:k=9 is at the edge")


def changed(algorithm):
    return [
        (each["case"], each["seed"])
        for each in replays.stored(algorithm)
        if not replays.agree(each, replays.answer(algorithm.name, each["case"], each["seed"]))
    ]


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_stored_answers_come_again(name):
    cases = [each["case"] for each in replays.stored(ALGORITHMS[name])]
    lacking = [case for case in replays.cases_of(ALGORITHMS[name]) if case not in cases]
    assert not lacking, "record the new cases or revision: python -m scripts.replays"
    assert not changed(ALGORITHMS[name]), "if the change is meant, raise the algorithm's revision"


def test_another_use_of_the_seed_is_noticed(monkeypatch):
    def one_draw_later(problem, plain=rls.rls, **parameters):
        problem.rng.random()
        return plain(problem, **parameters)

    monkeypatch.setattr(rls, "rls", one_draw_later)
    assert len(changed(ALGORITHMS["rls"])) == len(replays.stored(ALGORITHMS["rls"])) > 0


def test_a_new_revision_is_not_held_to_the_old_answers():
    assert replays.stored(ALGORITHMS["rls"])
    assert not replays.stored(replace(ALGORITHMS["rls"], revision=99))
