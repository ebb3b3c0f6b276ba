"""Different ideas stay alive beside the population, and fill the gallery."""

import json
import statistics
from dataclasses import replace
from pathlib import Path

import making
import numpy as np
import pytest
from plain_bulk import distance, twin_overlaps

import shape_evolution as se
from shape_evolution.core.errors import UserError
from shape_evolution.core.goals.figures import BORN
from shape_evolution.core.search import steering
from shape_evolution.core.search.gallery import choose_gallery
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.revisiting import branch, look_back, reopen
from shape_evolution.core.search.search import Search
from shape_evolution.core.storage.packing import compress, expand
from shape_evolution.core.storage.run_store import read_run

ROOT = Path(__file__).parents[3]
EMPTIES = [[17, -10, 7], [2, 20, 13], [-19, -7, 4]]


def among_empties(language, places=EMPTIES, **search):
    site = {"attractors": [{"at": at} for at in places]}
    return {"language": language, "site": site, "search": search}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["city_site", "solar_tower", "canopy", "family_house"])
def test_a_gallery_holds_good_designs_that_are_not_twins(name):
    run = se.evolve(name, seed=4)
    best, gallery = run.champions[0], run.gallery
    assert len(gallery) == 12 and not any(each.unmet for each in gallery)
    assert min(each.score for each in gallery) >= 0.8 * best.score
    assert statistics.median(twin_overlaps([each.mesh for each in (best, *gallery)])) <= 0.7


@pytest.mark.slow
@pytest.mark.parametrize("language", ["blocks", "surfaces", "forms"])
def test_the_champion_reaches_three_empties_and_follows_one_that_moves(language):
    search = making.finished(se.read_brief(among_empties(language))._brief)
    moved = [[18, 9, 10], *EMPTIES[1:]]
    for places in (EMPTIES, moved):
        if places is moved:
            steering.change_brief(search, se.read_brief(among_empties(language, moved))._brief)
            search.go_on(2 * search.run.generation)
            while not search.stop_reason:
                search.step()
        mesh = se.Run(search).champions[0].mesh
        assert max(distance(mesh, at) for at in places) < 3


def test_ideas_take_nothing_from_the_population():
    without, beside = (
        making.finished(making.preset("city_site", population=60, generations=25, ideas=count)).run
        for count in (0, 14)
    )
    assert (without.ideas.size, beside.ideas.size) == (0, 14)
    assert np.array_equal(without.population.genomes, beside.population.genomes)
    assert beside.champions.scores[0] >= without.champions.scores[0]


def test_an_idea_that_stays_ahead_becomes_the_champion_and_joins_the_population():
    best = making.finished(making.preset("city_site", generations=60, ideas=0)).run.champions
    search = Search.start(Problem(making.preset("city_site", population=2, ideas=1)))
    search.run.ideas = best.first(1)._replace(figures=best.figures[:1].copy())
    search.run.ideas.figures[0, BORN] = 1  # as if born in the first round
    while search.run.generation < search.run.improved_at + 60:
        search.step()
    assert search.run.population.scores[0] >= best.scores[0]


def test_a_new_site_is_searched_from_the_ideas_too():
    def brief(at):
        return se.read_brief(among_empties("blocks", [at], generations=30, population=40))._brief

    search = making.finished(brief([20, 0, 6]))
    steering.change_brief(search, brief([-20, 0, 6]))
    run = search.run
    assert set(run.ideas.shapes) & set(run.population.shapes)
    assert run.population.scores[0] >= run.ideas.scores.max()


def test_looking_back_and_branching_show_the_ideas_of_the_time():
    search, history = Search.start(Problem(making.preset("city_site", population=30))), []
    for _ in range(120):
        history.append(search.run.ideas)
        search.step()
    search = reopen(search.as_parts())
    for generation in (0, 1, 57, 100, 119):
        then = history[generation]
        assert look_back(search, generation)[1].ideas.scores == pytest.approx(then.scores)
        assert np.array_equal(branch(search, generation).run.ideas.genomes, then.genomes)


@pytest.mark.parametrize(
    "name", ["city_site", "pavilion", "funnel_canopy", "family_house", "hybrid_quarter"]
)
def test_neither_threads_nor_reopening_change_an_idea(name):
    brief = making.preset(name, population=30, generations=20 if name == "city_site" else 4)
    whole, paused = making.finished(brief), Search.start(Problem(brief), 3)
    paused.step()
    paused = reopen(paused.as_parts(), threads=3)
    while not paused.stop_reason:
        paused.step()
    assert whole.run.ideas.born.any()
    assert np.array_equal(whole.run.ideas.genomes, paused.run.ideas.genomes)


@pytest.mark.parametrize(
    "brief",
    [
        lambda: making.preset("tower"),
        lambda: making.preset("city_site", algorithm="thesis"),
        lambda: making.preset("l_shaped_plan"),
        lambda: reopen(read_run(ROOT / "tests" / "samples" / "run_format_1")).brief,
    ],
)
def test_studies_plans_and_runs_that_were_stored_without_ideas_have_none(brief):
    assert brief().idea_count == 0


def test_a_run_gains_and_loses_ideas_as_it_goes():
    search = making.finished(making.preset("city_site", population=20, generations=2, ideas=0))
    for count in (5, 20, 3):
        steering.change_brief(
            search, replace(search.brief, search={**search.brief.search, "ideas": count})
        )
        search.step()
        assert reopen(search.as_parts()).run.ideas.size == count


def test_a_stored_run_with_too_few_ideas_is_refused():
    parts = making.finished(making.preset("city_site", population=20, generations=1)).as_parts()
    state = expand(parts["state"])
    state["run"]["ideas"] = {key: rows[:3] for key, rows in state["run"]["ideas"].items()}
    with pytest.raises(UserError, match="its ideas do not tally"):
        reopen({**parts, "state": compress(state)})


def test_a_design_that_does_not_work_is_not_shown():
    problem = Problem(making.preset("city_site", population=60, generations=40))
    problem.language.works = lambda genome: genome[0] % 2 == 0
    search = Search.start(problem)
    while not search.stop_reason:
        search.step()
    shown = choose_gallery(search.run, search.problem, 4, varied=True)
    assert shown.size == 5 and not (shown.genomes[1:, 0] % 2).any()


def test_a_run_folder_holds_the_gallery(tmp_path):
    run = se.evolve("city_site", generations=3, population=30, out=tmp_path)
    listed = json.loads((tmp_path / "result.json").read_text())["gallery"]
    assert [each["genome"] for each in listed] == [each.genome for each in run.gallery]
    assert len(listed) == 12 and all((tmp_path / each["mesh"]).is_file() for each in listed)
