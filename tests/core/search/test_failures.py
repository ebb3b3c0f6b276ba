"""A user's goal may fail on any design, and a script may ask for anything."""

import math
from dataclasses import replace

import making
import pytest

from shape_evolution.core.errors import UserError
from shape_evolution.core.goals.goal import Goal
from shape_evolution.core.schema import Metric
from shape_evolution.core.search import steering
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.search import Search

ACTS = {
    "step": lambda search, _: search.step(),
    "breed": lambda search, picks: steering.breed(search, picks, 0.5, 6),
    "favour": steering.favour,
    "score": lambda search, picks: steering.score_by_hand(search, picks, 3.0),
    "change": lambda search, _: steering.change_brief(
        search, replace(search.brief, goals={"moody": Goal(aim="min")})
    ),
}


@pytest.fixture
def faults():
    return []


@pytest.fixture
def search(faults):
    def moody(_design):
        if faults:
            raise faults.pop()
        return 1.0

    brief = making.brief(search={"population": 10})
    metrics = (*brief.language.metrics, Metric("moody", "Moody", "", "", 1, {"aim": "max"}))
    spec = replace(brief.language, metrics=metrics, own_goals={"moody": moody})
    goals = {**brief.goals, "moody": Goal(aim="max")}
    return Search.start(Problem(replace(brief, language=spec, goals=goals)))


def best(search):
    return [search.problem.language.write(search.run.champions.genomes[0])]


def state(search):
    run = search.run
    tables = run.population, run.champions, run.featured
    counts = run.generation, run.evaluations, len(search.journal.statistics), *map(len, run.taste)
    return search.brief.goals, counts, [table.figures.tobytes() for table in tables]


@pytest.mark.parametrize("fault", [UserError("It failed."), KeyboardInterrupt()])
@pytest.mark.parametrize("act", ACTS)
def test_after_a_failure_the_run_goes_on_as_if_nothing_had_been_tried(search, faults, act, fault):
    steering.inject(search, best(search), 2)
    untouched = search.fork()
    faults.append(fault)
    with pytest.raises(type(fault)):
        ACTS[act](search, best(search))
    assert state(search) == state(untouched)
    search.step(), untouched.step()
    assert state(search) == state(untouched)


def test_numbers_that_no_slider_offers_are_refused(search):
    with pytest.raises(UserError, match="from 0 to 1"):
        steering.breed(search, best(search), 3.0, 6)
    with pytest.raises(UserError, match="must be a number"):
        steering.score_by_hand(search, best(search), math.nan)
    with pytest.raises(UserError, match="one copy or more"):
        steering.inject(search, best(search), -1)


def test_a_genome_may_be_pasted_with_its_quotes(search):
    (text,) = best(search)
    assert (
        steering.read_genomes(search, [f'"{text}"'])[0] == search.run.champions.genomes[0]
    ).all()
