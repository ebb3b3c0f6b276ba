import json
from contextlib import suppress

import making
import numpy as np
import picker
import pytest
from forging import forged
from hypothesis import given
from hypothesis import strategies as st

from shape_evolution.core.errors import UserError
from shape_evolution.core.exports.results import RunFolder
from shape_evolution.core.languages import SPECS
from shape_evolution.core.search import steering
from shape_evolution.core.search.revisiting import branch, reopen
from shape_evolution.core.search.taste.choices import NO_CHOICES
from shape_evolution.core.search.taste.leanings import fit_leanings
from shape_evolution.core.search.taste.measures import phrase
from shape_evolution.core.storage.packing import compress, expand

SHORT = {"generations": 5, "population": 40, "ideas": 0}
NAMES = ["height", "twist", "taper", "lean", *(f"metric {n}" for n in range(20))]


@pytest.fixture(scope="module")
def taught():
    search = making.finished(making.brief(search=SHORT | {"seed": 3}))
    picker.pick_by(search, picker.liking("tall"), 5)
    return search


def choices_by(likings, seed):
    """Return rounds of twelve random designs, of which the two best liked are picked."""
    random, choices = np.random.default_rng(seed), NO_CHOICES
    for liking in likings:
        values = dict(zip(NAMES, random.normal(size=(len(NAMES), 12)), strict=True))
        felt = sum(w * values[name] for name, w in liking.items()) + random.normal(0, 0.3, 12)
        choices = choices.with_round(values, 1.0 * (felt >= np.sort(felt)[-2]))
    return choices


def leanings_of(likings, seed):
    return {n.name: np.sign(n.weight) for n in fit_leanings(choices_by(likings, seed)).leanings}


def test_two_leanings_are_told_from_many_measures_and_chance_is_told_from_both():
    found = [leanings_of([{"height": 1, "twist": -1}] * 12, seed) for seed in range(20)]
    assert found.count({"height": 1, "twist": -1}) >= 17
    assert sum(bool(leanings_of([{}] * 12, seed)) for seed in range(60)) <= 4


def test_a_change_of_taste_is_followed_and_the_record_stays_small():
    likings = [{"height": 1}] * 20 + [{"height": -1}] * 20
    assert leanings_of(likings, 0) == {"height": -1}
    assert choices_by(likings, 0).round_count == 320 // 12


def test_the_words_for_measures():
    names = "twist", "metric flats", "metric floor_area", "metric cantilever", "word tower"
    said = [[phrase(name, is_liked, SPECS["blocks"]) for name in names] for is_liked in (1, 0)]
    assert said == [
        ["more twisted", "more flats", "more floor area", "greater cantilever", "tower"],
        ["less twisted", "fewer flats", "less floor area", "smaller cantilever", "not tower"],
    ]


@pytest.mark.slow
def test_a_picker_with_a_design_in_mind_comes_close_to_it():
    distances = [picker.distance_after(20, seed, at_random=False) for seed in range(3)]
    assert np.median(distances) < 0.25 < 0.45 < picker.distance_after(8, 0, at_random=True)


@pytest.mark.slow
def test_a_liking_for_twist_in_a_users_own_language_is_named():
    searches = [making.finished(picker.own_towers(seed=seed)) for seed in range(4)]
    for search in searches:
        picker.pick_by(search, picker.twist_of_tower, 7)
    assert sum("more twisted" in picker.words(search) for search in searches) >= 3


@pytest.mark.slow
def test_a_liked_trait_rises_sooner_than_without_learning():
    judge, gains = picker.liking("slender"), []
    for seed in range(3):
        search = making.finished(picker.own_towers(seed=seed))
        unaided = picker.pick_by(search.fork(), judge, 5, learns=False)
        gains.append(picker.pick_by(search, judge, 5)[-1] / unaided[-1])
        assert "more slender" in picker.words(search)
    assert np.mean(gains) > 1.1


def test_a_taste_counts_as_a_goal_until_it_is_forgotten(taught):
    swayed, unswayed = taught.fork(), taught.fork()
    steering.forget_taste(unswayed)
    assert (picker.words(swayed)[0], picker.words(unswayed)) == ("taller", [])
    for _ in range(60):
        swayed.step(), unswayed.step()
    tall, usual = (making.figures(each.run.champions.genomes[0]) for each in (swayed, unswayed))
    assert tall["metrics"]["height"] > usual["metrics"]["height"]
    assert unswayed.run.champions.scores[0] == pytest.approx(usual["score"])


def test_without_favourites_the_goals_alone_count_until_the_next_picks(taught):
    steering.favour(search := taught.fork(), [])
    assert search.problem.full_score == search.bare_problem.full_score and not picker.words(search)
    picker.pick_by(search, picker.liking("tall"), 1)
    assert "taller" in picker.words(search)


def test_clicking_again_on_the_same_gallery_is_no_new_evidence():
    search = making.finished(making.brief(search=SHORT))
    shown = list(map(search.problem.language.write, picker.on_show(search)))
    for _ in range(6):
        steering.favour(search, shown[:2], shown)
    assert search.run.taste.learnt.choices.picks.tolist() == [1, 1] + [0] * 10


def test_a_taste_outlasts_reopening_branching_and_a_change_of_site(taught, tmp_path):
    searches = taught.fork(), reopen(taught.as_parts(), threads=2), branch(taught, 10)
    walled = making.brief(search=SHORT, site={"boundaries": [{"box": [[-6, -30, 0], [6, 30, 70]]}]})
    for search in searches:
        search.step()
        steering.change_brief(search, walled)
        assert picker.words(search) == picker.words(taught)
        picker.pick_by(search, picker.liking("tall"), 1)
    first, *others = (search.run.population.figures.tobytes() for search in searches)
    assert others == [first, first]
    assert "taller" in RunFolder(tmp_path).write_results(reopen(searches[0].as_parts()))["taste"]
    assert "Learnt from your picks: taller" in (tmp_path / "report.html").read_text()


@given(data=st.data())
def test_a_forged_taste_is_refused_or_goes_on_soundly(taught, data):
    parts = taught.as_parts()
    state = expand(parts["state"])
    state["run"]["taste"]["learnt"] = data.draw(forged(state["run"]["taste"]["learnt"]))
    with suppress(UserError):
        search = reopen({**parts, "state": compress(state)})
        search.step()
        picker.breed(search, search.run.champions.genomes[:1])
        json.dumps([picker.words(search), *search.run.population.scores], allow_nan=False)
