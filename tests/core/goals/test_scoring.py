import making
import pytest


# The design has 11 rules, 8 flats, 4 balconies, 592 m² and a height of 20 m.
@pytest.mark.parametrize(
    ("goals", "score"),
    [
        ({"height": {"target": 34}}, 1 - 14 / 56),
        ({"height": {"target": 34, "weight": -0.5}}, 0.5 * 14 / 56),
        ({"height": {"min": 16, "max": 24, "weight": 2}}, 2),
        ({"height": {"min": 27}}, 1 - 7 / 56),
        ({"height": {"max": 13}}, 1 - 7 / 56),
        ({"height": {"aim": "min"}}, 1 - 20 / 56),
        ({"floor_area": {"aim": "max"}}, 1 - 1 / (1 + (592 / 512) ** 2)),
        ({"balconies": {"aim": "max"}}, 1 - 4 / 8),
        ({"balconies": {"target": 56.25}}, 1 - 1 / 8),  # 4.5 flats round up to 5
        ({"apartments": {"target": 50}}, 1 - 2 / 8),  # and 5.5 to 6
        ({"flats": {"target": 10}}, 1 - 2 / 8),
    ],
)
def test_scores_by_hand(goals, score):
    assert making.figures(making.SMALL, goals=goals)["score"] == pytest.approx(score)


def test_a_design_with_no_flats_misses_every_share_of_flats():
    assert making.figures("21 21", goals={"no_view": {"target": 0}})["score"] == 0
