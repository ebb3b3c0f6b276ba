import making
import numpy as np
import picker
import plain_blocks as plain
import pytest
from pytest import approx

from shape_evolution.core.errors import UserError
from shape_evolution.core.search import steering
from shape_evolution.core.search.gallery import choose_gallery

SHORT = {"generations": 20, "population": 60}


@pytest.fixture
def search():
    return making.finished(making.brief(search=SHORT))


def texts(search, genomes):
    return [search.problem.language.write(genome) for genome in genomes]


def go_on(search, generations):
    for _ in range(generations):
        search.step()


def test_a_new_wall_repairs_and_rescores_everything_that_the_run_holds(search):
    site = {"boundaries": [{"box": [[-6, -30, 0], [6, 30, 40]]}]}
    steering.change_brief(
        search, making.brief(search=SHORT, site=site, goals={"height": {"target": 8}})
    )
    run = search.run
    for table in (run.population, run.champions, run.kinds):
        for genome, score in zip(table.genomes.tolist(), table.scores, strict=True):
            assert all(abs(plain.centre(cell)[0]) <= 4 for cell in plain.build(genome))
            assert score == approx(1 - (plain.metrics(genome)["height"] - 8) / 56)
    assert run.generation == 20 and search.journal.events() == [(20, "site changed, goals changed")]


def test_a_goal_change_keeps_every_genome(search):
    before = set(texts(search, search.run.population.genomes))
    steering.change_brief(search, making.brief(search=SHORT, goals={"flats": {"aim": "max"}}))
    assert set(texts(search, search.run.population.genomes)) == before


@pytest.mark.parametrize(("length", "population"), [(10, 30), (40, 90)])
def test_size_and_population_can_change_in_mid_run(search, length, population):
    steering.change_brief(search, making.brief(length=length, search={"population": population}))
    go_on(search, 2)
    assert search.run.population.genomes.shape == (population, length)
    assert all(plain.build(genome) for genome in search.run.population.genomes.tolist())


def test_a_site_where_nothing_fits_leaves_the_run_as_it_was(search):
    before = search.as_parts()
    with pytest.raises(UserError, match="blocked by obstacle"):
        steering.change_brief(
            search, making.brief(site={"obstacles": [{"box": [[-1, -1, 0], [1, 1, 1]]}]})
        )
    assert search.as_parts() == before


def test_a_brood_holds_its_parents_and_strays_as_far_as_it_is_told(search):
    picks = search.run.kinds.genomes[[3, 5]]

    def strayed(wildness):
        bred = search.fork()
        steering.breed(bred, texts(search, picks), wildness, 12)
        brood = choose_gallery(bred.run, bred.problem, 12, varied=True).genomes[1:]
        assert len({frozenset(plain.build(genome)) for genome in brood}) == 12
        assert set(texts(search, picks)) <= set(texts(search, brood))
        return np.mean([min(picker.unlikeness(child, pick) for pick in picks) for child in brood])

    assert strayed(0) + 0.15 < strayed(1)


def test_picks_and_goals_both_count():
    search = making.finished(making.brief(search={**SHORT, "pick_weight": 10 / 14}))
    favourite = search.run.kinds.genomes[-1]
    unswayed = search.fork()
    steering.favour(search, texts(search, [favourite]))
    for each in (search, unswayed):
        go_on(each, 40)
    champion = search.run.champions.genomes[0]
    assert picker.unlikeness(champion, favourite) < picker.unlikeness(
        unswayed.run.champions.genomes[0], favourite
    )
    assert making.figures(champion)["score"] > making.figures(favourite)["score"]
    steering.favour(search, [])
    assert search.run.champions.scores[0] == approx(
        making.figures(search.run.champions.genomes[0])["score"]
    )


def test_a_score_by_hand_lasts_until_it_is_taken_back(search):
    (underdog,), (leader,) = (texts(search, search.run.kinds.genomes[[row]]) for row in (-1, 0))
    steering.score_by_hand(search, [underdog], 99)
    steering.score_by_hand(search, [leader], -5)
    go_on(search, 5)
    champion = search.problem.describe(search.run.champions, 0)
    assert (champion["genome"], champion["score"], champion["scored_by_hand"]) == (
        underdog,
        99,
        True,
    )
    assert leader not in texts(search, search.run.champions.genomes)
    steering.score_by_hand(search, [underdog], None)
    assert search.run.champions.scores[0] <= search.problem.full_score


def test_a_typed_genome_goes_in_as_often_as_asked(search):
    typed = " ".join(making.BIG.split()[:24])
    assert steering.inject(search, [typed], 7) == []
    assert texts(search, search.run.population.genomes).count(typed) == 7
    assert search.run.population.size == 60
    assert "repaired, because rule 1, at position 2, hits" in steering.inject(search, ["1 1"], 1)[0]
    with pytest.raises(UserError, match="'x', at position 2, is not a rule"):
        steering.inject(search, ["1 x"], 1)
    with pytest.raises(UserError, match="holds only 60"):
        steering.inject(search, [typed], 61)


def test_mixing_gives_half_of_the_population_to_the_other_run(search):
    other = making.finished(making.brief(search={**SHORT, "seed": 9})).run.population.genomes
    ours = texts(search, search.run.population.genomes[:30])
    steering.mix(search, "blocks", other)
    assert sorted(texts(search, search.run.population.genomes)) == sorted(
        ours + texts(search, other[:30])
    )


def test_the_users_measures_decide_what_a_kind_is():
    brief = making.brief(search=SHORT, gallery={"measures": ["height"]})
    heights = [
        plain.metrics(genome)["height"]
        for genome in making.finished(brief).run.kinds.genomes.tolist()
    ]
    assert len(heights) == len({height // 8 for height in heights}) >= 4


@pytest.mark.parametrize("ranking", ["weighted", "rank_sum", "pareto"])
def test_full_marks_by_hand_make_a_champion_until_a_change_alters_it(ranking):
    search = making.finished(making.preset("city_site", generations=30, ranking=ranking))
    chosen = search.run.kinds.genomes[-1]
    steering.score_by_hand(search, texts(search, [chosen]), search.problem.full_score)
    assert (search.run.champions.genomes[0] == chosen).all()
    steering.change_brief(search, making.preset("tower", ranking=ranking))
    assert any("those scores are gone" in warning for warning in search.warnings())
