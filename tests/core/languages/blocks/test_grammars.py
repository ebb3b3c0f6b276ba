import csv

import pytest
from command import answer, shell
from plain_schemes import bred, brief

from shape_evolution.core.brief.files import load_file, save_brief
from shape_evolution.core.errors import UserError
from shape_evolution.core.languages.blocks.rulebook import parse
from shape_evolution.core.search.problem import Problem

MINE = """
[cells]
L = "living"
k = "service"

[[flats]]
name = "=Ätelier, \\"big\\""
plan = ["kk", "L."]
upper = ["k"]

[[rules]]
name = "From the nook"
corridor = [1, 0]
"""


@pytest.mark.parametrize(
    ("line", "count"), [("", 8), ("mirrors = false", 4), ("turns = false\nmirrors = false", 1)]
)
def test_turns_and_mirrors_are_generated(line, count):
    assert len(parse(MINE + line).rules) == count


def test_a_symmetric_rule_is_not_listed_twice():
    assert len(parse('cells.L = "living"\nflats.plan = "L"\nrules.corridor = [1, 0]').rules) == 4


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("[1, 0]", "[0, 1]", "rule 'From the nook': its corridor, at .0, 1., is inside"),
        ("[1, 0]", "[3, 3]", "rule 'From the nook': .*shares no wall"),
        ("[1, 0]", "[0.5, 0]", "rule 'From the nook': .*whole numbers"),
        ("[1, 0]", "[1, 0]\nflat = 'Loft'", "rule 'From the nook': there is no flat 'Loft'"),
        ("corridor = [1, 0]", "", "rule 'From the nook': .*corridor is missing"),
        ('"L."', '"X."', "flat '=Ätelier.*'X'"),
        ('"L."', '"k."', "no living cell"),
        ('"kk"', '".k"', "not in one piece"),
        ('"service"', '"servise"', "did you mean 'service'"),
        ("[[rules]]", "[[rules", "line 11"),
    ],
)
def test_an_error_names_the_rule_or_the_flat(right, wrong, words):
    with pytest.raises(UserError, match=words):
        brief(grammar_text=MINE.replace(right, wrong))


def test_low_cost_homes_are_under_30_square_metres():
    problem, genomes = bred(brief(grammar="low_cost", module=[3.15, 3.15, 2.6]), count=4)
    flats = [flat for genome in genomes for flat in problem.on_site.details(genome)["flats"]]
    assert {flat["area"] for flat in flats} == {29.7675} and len({f["type"] for f in flats}) == 2


def test_a_maisonette_leads_to_plans_on_two_storeys():
    problem, genomes = bred(brief(grammar="mixed", module=[4, 4, 3]), count=4)
    flats = ((g, f) for g in genomes for f in problem.on_site.details(g)["flats"])
    genome, flat = next((g, f) for g, f in flats if f["type"] == "Maisonette")
    design = problem.interior_brief(genome, flat["flat"]).design
    assert (design["storeys"], design["level"]) == (2, 3 * flat["floor"])


def test_a_users_grammar_is_saved_with_its_brief_and_scheduled_as_text(tmp_path):
    site = {"sun_path": {"latitude": 0, "north": 90, "from_hour": 13, "to_hour": 15}}
    made = brief(site, grammar_text=MINE, length=1, module=[3, 4, 3])
    save_brief(made, tmp_path / "own.toml")
    assert (tmp_path / "own.flats").read_text(encoding="utf-8") == MINE
    assert load_file(tmp_path / "own.toml").lineage == made.lineage != brief().lineage
    answer("measure", tmp_path / "own.toml", "--genome", "1", "--schedule", tmp_path / "flats.csv")
    with (tmp_path / "flats.csv").open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    # North is −x, so the living room's open sides, −x and −y, face north and west.
    assert row == {
        "flat": "1",
        "type": '\'=Ätelier, "big"',
        "floor": "1",
        "area": "48.0",
        "aspect": "N E S W",
        "living_aspect": "N W",
        "sun_hours": "2.0",
    }
    assert (
        "no schedule"
        in shell("measure", "koch", "--genome", "1", "--schedule", tmp_path / "x").stderr
    )
    assert "not a rule from 1 to 14" in Problem(made).language.read("15").reason
