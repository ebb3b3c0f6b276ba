import random
import re

import pytest
from growing import SQUARE, grown, is_disc, problem

from shape_evolution.core.errors import UserError
from shape_evolution.core.languages.surfaces.notation import as_text, parse


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("// nothing\n\n", "line 1, column 1: the grammar is empty"),
        ("Edge0 + Edge0\nAngle 90", "line 1, column 1: the axiom needs three edges"),
        ("Edge0 -> Edge0\nAngle 90", "line 1, column 7: the first line must be the axiom"),
        (SQUARE + "Edge0 -> Edge0 [ [ + Edge1 ]\nAngle 90", "line 2, column 16: this [ is never"),
        (SQUARE + "Edge0 -> Edge0 ] Edge0\nAngle 90", "line 2, column 16: this ] closes no"),
        (SQUARE + "Edge0 -> [ + Edge0 ]\nAngle 90", "line 2, column 10: a successor needs an edge"),
        (SQUARE + "Edge0 ->\nAngle 90", "line 2, column 9: a successor needs an edge"),
        (SQUARE + "Edge0 Edge0\nAngle 90", "line 2, column 1: a rule needs an arrow"),
        (SQUARE + "Edge0 + -> Edge0\nAngle 90", "line 2, column 7: before the arrow"),
        (SQUARE + "Edge0 -> Egde1\nAngle 90", "line 2, column 10: 'Egde1' is not a word"),
        (SQUARE + "Edge0 -> Edge0 If i 2\nAngle 90", "line 2, column 16: a condition reads"),
        (SQUARE + "Edge0 -> Edge0 Weight -1\nAngle 90", "line 2, column 23: Weight needs a number"),
        (SQUARE + "Angle 22,5", "line 2, column 7: '22,5' is not a word of the grammar: write"),
        (SQUARE + "Angle", "line 2, column 6: Angle needs a number"),
        (SQUARE + "Angle 90\nAngle 45", "line 3, column 1: Angle is given twice"),
        (SQUARE + "Edge0 -> Edge0", "line 2, column 15: the grammar ends with no line such as"),
    ],
)
def test_faults_are_named_by_line_and_column(text, message):
    with pytest.raises(UserError, match=re.escape(message)):
        parse(text)


def test_case_spacing_comments_and_order_do_not_matter():
    untidy = "angle 90.0 // right\r\n\tEDGE0+~edge1+~Edge00+Edge1\r\n\r\n"
    untidy += "Edge0→Edge0[[+Edge1]−Edge1]Edge0\r\nEdge1->Edge1[[+Edge0]-Edge0]Edge1"
    tidy = problem("squares").brief.script.partition("\n")[2]
    assert as_text(word.text for word in parse(untidy)) == tidy


def test_any_garbling_gives_a_disc_or_a_place():
    chance, outcomes = random.Random(4), set()
    originals = [
        problem(name).brief.script.partition("\n")[2] for name in ("squares", "triangles", "koch")
    ]
    spare = [
        "+",
        "-",
        "&",
        "^",
        "/",
        "\\",
        "~",
        "[",
        "]",
        "<",
        ">",
        "->",
        "=",
        "If",
        "i",
        "Weight",
        "Sync",
        "0",
        "180",
        "Edge0",
        "Edge1",
        "Edge0_i+1",
        "EdgeX",
    ]
    for _ in range(600):
        words = chance.choice(originals).replace("\n", " \n ").split(" ")
        for _ in range(chance.randint(1, 3)):
            place = chance.randrange(len(words))
            words[place : place + chance.randint(0, 1)] = chance.sample(spare, chance.randint(0, 1))
        try:
            assert is_disc(grown(" ".join(words), steps=3))
            outcomes.add("disc")
        except UserError as error:
            assert re.search(r"line \d+, column \d+", str(error))
            outcomes.add("place")
    assert outcomes == {"disc", "place"}
