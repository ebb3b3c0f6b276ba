import random
import re

import making
import numpy as np
import pytest
from forming import ENCODINGS, lineage, plain_operators, problem, run

from shape_evolution.core.errors import UserError
from shape_evolution.core.languages.forms.notation import parse
from shape_evolution.core.languages.protocol import Invalid
from shape_evolution.core.search import steering, threads
from shape_evolution.core.search.revisiting import reopen

TARGETS = {"attractors": [{"at": [9, -4, 12]}, {"at": [-20, 3, 2]}]}


@pytest.mark.parametrize("operators", ["growth", "p_cuboid", "p_growth"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_each_encoding_keeps_its_restrictions_through_any_change(encoding, operators):
    design = {"length": 90, "body_length": 20, "most_operators": 100}
    language = problem(TARGETS, encoding=encoding, operators=operators, **design).language
    every = lineage(language, 30)
    texts = [language.to_script(genome) for genome in every]
    whole = "".join(texts)
    for genome, text in zip(every, texts, strict=True):
        assert (language.read(language.write(genome)) == genome).all()
        names = [line[0] for line in text.splitlines()[1:]]
        assert set(names) == set("A" if encoding == "simple" else "ABCDEFG")
        assert max(map(names.count, names)) <= (1 if encoding in ("simple", "m") else 2)
        assert text.count("[") == text.count("]") and text.count("{") == text.count("}")
    calls = {
        (line[0], called)
        for line in whole.splitlines()
        for called in re.findall(r" ([A-Z])\(", line)
    }
    assert bool(calls) == (" if " in whole) == (encoding != "simple")
    assert any(caller != "A" or called == "A" for caller, called in calls) == ("h" in encoding)
    assert ("{" in whole) == ("r" in encoding)
    assert ("extrude(" in whole) == (operators != "growth")
    assert ("grow" in whole) == (operators != "p_cuboid") and "subdivide" not in whole
    assert {int(n) for n in re.findall(r"\}\((\d+)\)", whole)} <= {2, 3, 4, 5, 6}
    assert {int(n) for n in re.findall(r"-?\d+", whole)} <= set(range(1, 11))


def test_ticked_operators_are_the_only_ones():
    unticked = dict.fromkeys(("left", "right", "up", "down", "rotate_cw", "grow", "shrink"), False)
    language = problem(TARGETS, operators="ticked", **unticked).language
    whole = " ".join(map(language.write, lineage(language, 20)))
    assert set(re.findall(r"[a-z_]{3,}|up", whole)) == {
        "depth",
        "extrude",
        "rotate_ccw",
        "subdivide",
    }


def test_running_calls_agrees_with_rewriting_the_text():
    roomy = {"avoid_itself": False, "most_operators": 200_000, "most_faces": 400, "rewrite_max": 3}
    made, sizes = problem(**roomy), []
    for genome in lineage(made.language, 12):
        script = made.language.to_script(genome)
        mesh, values = run(script, **roomy)
        if values["design_size"] > 20_000:
            continue
        operators = plain_operators(script)
        sizes.append(values["design_size"])
        assert sizes[-1] == sum(word not in "[]" for word in operators)
        amounts = [int(n) for n in re.findall(r"-?\d+", " ".join(operators))]
        if len(operators) < 5000 and max(map(abs, amounts), default=0) <= 255:
            assert (run(" ".join(operators), **roomy)[0].vertices == mesh.vertices).all()
    assert max(sizes) > 200


def test_mh_ignores_calls_past_the_most_uses():
    text = "A depth 2; A -> B B B B B; B -> extrude"
    assert [run(text, encoding=e, most_uses=3)[1]["height"] for e in ("mh", "mrh")] == [4, 6]


def test_complexity_by_hand():
    text = """A(2) depth 3
    A -> { B(a) }(2) [ left B(0) ]
    B if a > 1 -> extrude(a) C
    B -> grow
    C -> rotate_cw
    D -> extrude extrude"""
    expected = {
        "modularity": 3,
        "design_modularity": 6,
        "design_size": 6,
        "build_symbols": 4,
        "reuse": 1.5,
        "hierarchy": 3,
        "grammar_size": 4,
        "program_size": 9 + 4,
        "sophistication": 6 + 2 + 1,
        "logical_depth": 1 + 1 + 2 * 5 + 5,
        "connectivity": 1,
        "branches": 3,
        "tree_height": 4,
    }
    values = run(text)[1]
    assert {key: values[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing", "line 1, column 1: the program is empty"),
        ("A -> extrude", "line 1, column 3: the first line starts the program"),
        ("A depth 99\nA ->", "line 1, column 9: the depth must be a whole number from 1 to 12"),
        (
            "A depth 1\nA -> extrde",
            "line 2, column 6: 'extrde' is not an operator: did you mean 'extrude'",
        ),
        ("A depth 1\nA -> [ extrude", "line 2, column 6: this [ is never closed"),
        ("A depth 1\nA -> { up ]", "line 2, column 11: this ] closes no ["),
        ("A depth 1\nA -> { up }", "line 2, column 12: a repeat ends with its count"),
        (
            "A depth 1\nA -> extrude(1.5)",
            "line 2, column 14: an argument that is not a, b or c must",
        ),
        ("A depth 1\nA -> B", "line 2, column 6: there is no procedure B"),
        ("A depth 1\nA if a -> up", "line 2, column 8: a condition compares"),
    ],
)
def test_faults_are_named_by_line_and_column(text, message):
    with pytest.raises(UserError, match=re.escape(message)):
        parse(text)


def test_any_garbling_gives_a_solid_or_a_place():
    chance, outcomes = random.Random(2), set()
    words = (
        "A ( 6 , 2 ) depth 4 ; A if a > 1 -> extrude ( a ) [ left A ( a - b , b ) ] { grow } ( 2 )"
    )
    for _ in range(400):
        garbled = words.split()
        garbled[chance.randrange(len(garbled))] = chance.choice(
            [*garbled, "", "0", "255", "c", "/"]
        )
        try:
            assert run(" ".join(garbled) + "# ->", most_operators=200)[1]["volume"] > 0
            outcomes.add("solid")
        except UserError as error:
            assert re.match(r"line 1, column \d+", str(error))
            outcomes.add("place")
    assert outcomes == {"solid", "place"}


@pytest.mark.parametrize(
    ("design", "text", "message"),
    [
        (
            {"encoding": "m"},
            "A depth 2; A -> { up }(2)",
            "column 17: the M encoding has no repeats",
        ),
        ({"encoding": "m"}, "A depth 2; A -> B; B -> C; C ->", "column 25: .* calls only from A"),
        ({}, "A depth 9; A -> up", "column 1: the MRH encoding has a depth of 3 to 4"),
        ({}, "A depth 3; A -> subdivide", "column 17: 'subdivide' is not among the operators"),
        ({}, "A depth 3; A -> extrude(99)", "column 17: 99 is outside the constants, from 1 to 10"),
    ],
)
def test_a_program_beyond_its_encoding_is_told_where_and_can_be_repaired(design, text, message):
    language = problem(**design).language
    refusal = language.read(text)
    assert isinstance(refusal, Invalid) and re.search(message, refusal.reason)
    repaired = language.repair(refusal.parsed[None], None)[0]
    assert (language.read(language.write(repaired)) == repaired).all()


def test_any_row_of_numbers_is_repaired_into_a_program():
    language = problem(most_operators=200).language
    noise = np.random.default_rng(1).integers(-(2**63), 2**63, (300, 500)) & ~0xF80
    repaired = language.repair(noise, None)
    assert (language.repair(repaired, None) == repaired).all()
    assert np.isfinite(language.measure(repaired).metrics).all()


@pytest.mark.parametrize("algorithm", ["elitist", "thesis"])
def test_a_steered_run_resumes_exactly_on_any_threads(algorithm, monkeypatch):
    monkeypatch.setattr(threads, "_LEAST_SHARE", 1e-12)
    straight = making.finished(
        making.preset("pavilion", population=20, generations=3, algorithm=algorithm)
    )
    steering.change_brief(straight, making.preset("arch_small", population=20, algorithm=algorithm))
    broken = reopen(straight.as_parts(), threads=3)
    for search in (straight, broken) * 4:
        search.step()
    assert (straight.run.population.genomes == broken.run.population.genomes).all()


def test_a_short_run_beats_the_thesis_on_five_targets():
    search = making.finished(making.preset("targets_05", generations=100))
    assert search.problem.describe(search.run.champions, 0)["metrics"]["form_filling"] < 70.8
