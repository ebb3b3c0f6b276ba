import pytest
from dwelling import OUTLINES, brief

from shape_evolution.core.search.problem import Problem


@pytest.mark.parametrize(
    ("key", "box", "words"),
    [
        ("boundaries", [[0, 0, 0], [13, 10, 3]], None),
        ("boundaries", [[0, 0, 0], [12, 10, 3]], "outside the boundary 'It'"),
        ("obstacles", [[7, 6, 0], [13, 10, 9]], None),  # in the crook of the L
        ("obstacles", [[3, 3, 0], [4, 4, 9]], "into the obstacle 'It'"),
    ],
)
def test_an_outline_that_strays_gets_a_warning(key, box, words):
    site = {key: [{"name": "It", "box": box}]}
    warnings = Problem(brief("plans", site=site, outline=OUTLINES["L"])).site_warnings
    assert [words in warning for warning in warnings] == [True] * bool(words)
