from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from command import answer, shell
from dwelling import OUTLINES, assert_tiles, brief, random_designs, turned

from shape_evolution.core.errors import UserError
from shape_evolution.core.search.problem import Problem

L = OUTLINES["L"]


def scaled(factor):
    return (factor * np.array([[0, 0], [12, 0], [12, 9], [0, 9]])).tolist()


def room(name="Den", kind="living", area=20, **more):
    return {"name": name, "kind": kind, "area": area, **more}


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (
            {"outline": [[0, 0], [12, 0], [12, 9], [2, 9]]},
            r"slanted side from \(2, 9\) to \(0, 0\)",
        ),
        ({"outline": L[:-1]}, r"from \(7, 10\) to \(0, 0\).*open"),
        ({"outline": [[0, 0], [12, 9], [12, 0], [0, 9]]}, r"crosses itself at \(6, 4.5\)"),
        (
            {"outline": [[0, 0], [9, 0], [9, 9], [18, 9], [18, 18], [9, 18], [9, 9], [0, 9]]},
            r"itself at \(9, 9\)",
        ),
        ({"outline": [[0, 0], [5, 0], [9, 0]]}, "encloses no area"),
        ({"outline": []}, "design.outline must be its corners"),
        ({"outline": [[0, 0], [4, 0], [4, 4], [0, 4]]}, r"too small for its rooms: it has 16.0 m²"),
        ({"outline": scaled(1000)}, "outline is 12,000 × 9,000 m, 1,.* times.*in millimetres"),
        ({"outline": scaled(100)}, "outline is 1,200 × 900 m.*or centimetres"),
        ({"outline": scaled(100), "liveable": False, "storeys": 2}, "or centimetres"),
        ({"outline": scaled(1), "upper_outlines": [scaled(1000)]}, "floor 1 is 12,000 × 9,000"),
        ({"outline": scaled(1000), "upper_outlines": [scaled(1)]}, "outline is 12,000 × 9,000"),
        ({"outline": scaled(0.001)}, "encloses no area"),
        ({"rooms": [room(area=100_000)] * 9}, "areas in m²"),
        ({"rooms": [room(area=60_000)], "outline": scaled(1)}, "areas in m²"),
        ({"rooms": [room(area=30e6)]}, "square metres, not in square millimetres"),
        ({"storey_height": 2900}, "in metres, not in millimetres"),
        ({"outer_wall": 30}, "or centimetres"),
        ({"rooms": [room(), room("Snug", area=0)]}, r"'Snug' \(design.rooms\[2\]\) has no area"),
        ({"rooms": [{"name": "Snug", "kind": "living"}]}, "'Snug': it has no area"),
        ({"rooms": [room(area=-3)]}, r"'Den': design.rooms\[1\].area must be"),
        ({"rooms": [room(kind="bedrom")]}, "did you mean 'bedroom'"),
        ({"rooms": [room(), room("Bed", next_to="Dem")]}, "did you mean 'Den'"),
        ({"rooms": [room("A", off="B"), room("B", off="A")]}, "back to itself"),
        ({"rooms": [room(floor=2)]}, "'Den'.* is on floor 2"),
        ({"rooms": [room()], "storeys": 2}, "Floor 1 has no room"),
        (
            {"outline": L, "upper_outlines": [turned(L, 0, (12, 0))]},
            "no place in common for a stair",
        ),
    ],
)
def test_bad_input_is_named(design, words):
    with pytest.raises(UserError, match=words):
        Problem(brief("plans", **design)).check()


def test_a_doubtful_unit_is_warned_of_and_a_house_is_told_of_its_lot():
    assert not brief("plans", outline=scaled(1.5)).warnings()
    assert "is it in metres?" in brief("plans", outline=scaled(3.28)).warnings()[0]
    assert "2,000 × 2,400 m: is it in milli" in brief("houses", lot=[2000, 2400]).warnings()[0]
    for language in ("plans", "houses"):
        assert (
            "'Den' is to have 60,000 m²"
            in brief(language, storeys=1, rooms=[room(area=6e4)]).warnings()[0]
        )
    with pytest.raises(UserError, match=r"design.lot must be.*not in millimetres"):
        brief("houses", lot=[20_000, 24_000])


def test_a_stored_plan_in_millimetres_can_be_measured_but_is_not_built():
    problem, (genome,) = random_designs(brief("plans", outline=scaled(1000)), 1)
    assert problem.describe(problem.evaluate(genome[None]), 0)["metrics"]["floor_area"] == 108e6
    with pytest.raises(UserError, match="is it in millimetres"):
        problem.language.build(genome)


def test_an_untidy_outline_reads_as_the_clean_one():
    def plans(outline):
        problem, genomes = random_designs(brief("plans", outline=outline), 5)
        return list(map(problem.language.details, genomes))

    padded = [[4, 0], L[1], L[1], [13, 2], *L[2:], [0, 3], L[0], [4, 0]]
    assert plans(L[::-1]) == plans(padded) == plans(L[2:] + L[:3]) == plans(L)


@pytest.mark.parametrize("degrees", [17, 45, 135, -88])
def test_an_outline_rounded_to_millimetres_is_squared_up(degrees):
    outline = np.round(turned(L, degrees, (5e5, 6e6)), 3)
    problem, genomes = random_designs(brief("plans", outline=outline.tolist()), 1)
    corners = np.concatenate([r["outline"] for r in problem.language.details(genomes[0])["rooms"]])
    assert np.linalg.norm(outline[:, None] - corners, axis=2).min(axis=1).max() < 0.003


def test_rooms_of_one_name_are_numbered():
    rooms = [room(), room(), room("Den 2"), room("outside"), room("", "bedroom")]
    names = [each["name"] for each in brief("plans", rooms=rooms).design["rooms"]]
    assert names == ["Den", "Den 3", "Den 2", "outside 2", "Bedroom"]


def test_a_run_draws_its_plans_to_scale_and_keeps_the_users_words(tmp_path):
    name = "<b>Küche</b> & 寝室"
    (tmp_path / "plan.toml").write_text(
        f'language = "plans"\n[design]\noutline = {L}\nrooms = [{{ name = "{name}", '
        'kind = "living", area = 60 }, { name = "Bed", kind = "bedroom", area = 30 }]',
        encoding="utf-8",
    )
    result = answer("run", tmp_path / "plan.toml", "--out", tmp_path, "--generations", 3)
    rooms = result["champions"][0]["details"]["rooms"]
    assert_tiles(rooms, L)

    cad = ezdxf.readfile(tmp_path / "champion_01.dxf")
    assert not cad.audit().has_errors and cad.units == ezdxf.units.M
    drawn = cad.modelspace().query('LWPOLYLINE[layer=="ROOMS"]')
    assert_tiles(
        [{**r, "outline": line.get_points("xy")} for r, line in zip(rooms, drawn, strict=True)], L
    )
    assert name in [text.dxf.text for text in cad.modelspace().query("TEXT")]

    svg = ElementTree.parse(tmp_path / "champion_01.svg").getroot()
    assert svg.get("width") == svg.get("viewBox").split()[2] + "mm" and name in svg.itertext()
    paths = "".join(path.get("d") for path in svg[0]).translate(str.maketrans("MLZ", "   "))
    assert np.ptp(np.array(paths.split(), float).reshape(-1, 2), axis=0) == pytest.approx(
        [130, 100]
    )
    assert "data:image/svg+xml" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_command_goes_from_a_flat_to_its_plans(tmp_path):
    genome = answer("run", "tower", "--out", tmp_path, "--generations", 2)["champions"][0]["genome"]
    flats = answer("measure", "tower", "--genome", genome, "--plans", tmp_path / "flat.toml")
    design = answer("check", tmp_path / "flat.toml")["design"]
    x, y, z = flats["details"]["flats"][0]["living_room"]
    low, high = np.min(design["outline"], axis=0), np.max(design["outline"], axis=0)
    assert sorted(high - low) == [4, 16] and (low < (x, y)).all() and ((x, y) < high).all()
    assert design["level"] == z - 2
    refused = shell("measure", "tower", "--genome", genome, "--plans", tmp_path / "x", "--flat", 99)
    assert refused.returncode == 2 and "no flat 99" in refused.stderr
