import json
import random
from pathlib import Path

import making
import pytest

from shape_evolution.core.errors import UserError
from shape_evolution.core.search import steering, threads
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.revisiting import branch, look_back, reopen
from shape_evolution.core.search.search import Search
from shape_evolution.core.storage.packing import compress, expand
from shape_evolution.core.storage.run_store import read_run, write_run

SAMPLES = Path(__file__).parents[2] / "samples"


def designs(run):
    tables = (run.population, run.champions, run.kinds)
    return [(t.genomes.tolist(), t.scores.tolist(), t.born.tolist()) for t in tables]


def steered(pause=lambda search: search, **settings):
    """One story of a run, with `pause` called at each turn of it."""
    search = Search.start(Problem(making.preset("city_site", population=41, **settings)))

    def some(row):
        return [search.problem.language.write(search.run.kinds.genomes[row])]

    for generation in range(120):
        if generation in (0, 7, 8, 31, 51, 71, 100, 113):
            search = pause(search)
        if generation == 7:
            steering.breed(search, some(2) + some(4), 0.5, 12)
        elif generation == 30:
            steering.favour(search, some(3))
        elif generation == 50:
            steering.score_by_hand(search, some(5), 22.0)
        elif generation == 70:
            steering.change_brief(search, making.preset("low_rise", population=41, **settings))
        else:
            search.step()
    return search


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"algorithm": "thesis"},
        {"ranking": "pareto", "selection": "universal"},
        {"ranking": "rank_sum", "adaptive_mutation": True},
    ],
    ids=str,
)
def test_a_run_that_is_saved_and_reopened_gives_the_very_same_designs(
    settings, tmp_path, monkeypatch
):
    monkeypatch.setattr(threads, "_LEAST_SHARE", 1e-12)

    def through_a_folder(search):
        write_run(tmp_path, search.as_parts())
        return reopen(read_run(tmp_path), threads=3)

    straight, broken = steered(**settings), steered(through_a_folder, **settings)
    assert designs(broken.run) == designs(straight.run)
    assert (broken.journal.statistics == straight.journal.statistics).all()
    assert broken.journal.events() == straight.journal.events() and not broken.notes


def test_looking_back_and_branching_show_each_generation_as_it_was():
    search, history = Search.start(Problem(making.preset("city_site", population=30))), {}
    for generation in range(230):
        if generation == 140:
            steering.change_brief(search, making.preset("tower", population=30))
        history[generation] = designs(search.run)
        search.step()
    for generation in (0, 1, 57, 99, 100, 101, 139, 140, 141, 229):
        assert designs(look_back(search, generation)[1])[1] == history[generation][1]
        branched = branch(search, generation)
        assert designs(branched.run) == history[generation]
        assert designs((reopened := reopen(branched.as_parts())).run) == history[generation]
        assert not (search.notes or branched.notes or reopened.notes)


@pytest.mark.parametrize(("error", "is_noticed"), [(1e-13, False), (1e-3, True)])
def test_a_run_that_another_system_scored_otherwise_says_so(error, is_noticed):
    search = making.finished(making.preset("city_site", population=20, generations=9))
    search.journal.statistics[4:, 1:5] += error
    assert not branch(search, 3).notes and look_back(search, 3) and not search.notes
    look_back(search, 6)
    for revisited, words in (
        (branch(search, 6), "replays differently here from generation 4"),
        (search, "scores differently here: at generation 6"),
        (reopen(search.as_parts()), "scores differently here: at generation 9"),
    ):
        assert any(words in warning for warning in revisited.warnings()) == is_noticed


def test_the_stored_sample_of_format_1_opens_whole_and_goes_on():
    folder = SAMPLES / "run_format_1"
    search, written = reopen(read_run(folder)), json.loads((folder / "champions.json").read_text())
    assert [search.problem.language.write(genome) for genome in search.run.champions.genomes] == [
        c["genome"] for c in written
    ]
    assert search.run.champions.scores.tolist() == pytest.approx([c["score"] for c in written])
    assert [generation for generation, _ in search.journal.events()] == [8, 30, 49, 68]
    assert not search.notes
    assert look_back(search, 20)[0].brief.site.context[0].name == "Neighbours"
    search.step()
    assert search.run.generation == 118


def test_a_newer_run_is_refused(tmp_path):
    (tmp_path / "run.json").write_text('{"format": 2, "anything": "else"}')
    with pytest.raises(UserError, match=r"has format 2.*update Shape Evolution"):
        read_run(tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "[]",
        '{"format": 1}',
        '{"format": 1, "parts": {"state": "A"}}',
        '{"format": 1, "parts": {}}',
        '{"form',
    ],
)
def test_a_damaged_file_is_refused(text, tmp_path):
    (tmp_path / "run.json").write_text(text)
    with pytest.raises(UserError, match="The run is damaged"):
        reopen(read_run(tmp_path))


def test_a_flipped_bit_or_a_lost_part_anywhere_is_noticed():
    parts, chance = read_run(SAMPLES / "run_format_1"), random.Random(1)
    for name, part in parts.items():
        flipped = bytearray(part)
        flipped[chance.randrange(2, len(part))] ^= 4
        for damaged in (
            {**parts, name: bytes(flipped)},
            {k: v for k, v in parts.items() if k != name},
        ):
            with pytest.raises(UserError, match="The run is damaged"):
                reopen(damaged)


def test_a_genome_that_would_overrun_the_lattice_never_reaches_a_kernel():
    parts = read_run(SAMPLES / "run_format_1")
    state = expand(parts["state"])
    state["run"]["population"]["genomes"][3] = 200
    with pytest.raises(UserError, match="cannot be built"):
        reopen({**parts, "state": compress(state)})


def test_looking_back_under_rank_sum_shows_the_champion_of_the_time():
    search = Search.start(Problem(making.preset("city_site", population=60, ranking="rank_sum")))
    scores = []
    for _ in range(40):
        scores.append(search.run.champions.scores[0])
        search.step()
    assert [look_back(search, n)[1].champions.scores[0] for n in range(40)] == scores
    assert not search.notes
