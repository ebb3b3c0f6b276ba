import making
import numpy as np
import pytest
from dwelling import assert_house_works, brief, figures, is_manifold, random_designs, turned
from shapely import Polygon, box

from shape_evolution.core.brief.files import load_file, save_brief
from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.protocol import Invalid, Variation
from shape_evolution.core.search.gallery import choose_gallery
from shape_evolution.core.search.problem import Problem

PLANS = {"bar", "L-shaped", "T-shaped", "U-shaped", "courtyard"}
ROOFS = {"gabled", "hipped", "single-pitch", "flat"}
# The rooms need 80 m² with their hall: the narrowest bar, of 4.5 m, is then 18 m long.
ROOMS = [{"kind": "living", "area": 44.4}, {"kind": "bedroom", "area": 30}]
EXTRUDED = (
    "0.65 0.08 0.58 0.11 | 01 | 0.1 | 111100 | 5 1 2 4 3 0 | 110010 | 0.1 0.56 0.25 0.91 0.06 "
    "0.99 0.92 0.25 0.35 0.27 0.71 0.99 0.75 0.47 0.91 0.44 0.41 0.84"
)


def bar(roof, options="000", **site):
    """Return the figures and the words for the narrowest bar, with the steepest roof."""
    problem = Problem(brief("houses", site=site, lot=[30, 30], storeys=1, rooms=ROOMS))
    genome = problem.language.read(f"bar {roof}: 0 0 0 0 0 | 0.5 | 0 0 0.5 | 0.9999 0 | {options}")
    return figures(problem, genome), problem.language.features(genome)


@pytest.mark.parametrize(
    ("roof", "options", "rise", "loft"),
    [
        ("flat", "000", 0, 0),
        ("gabled", "000", 2.25, 81 * 2.25 / 2),
        ("hipped", "000", 1.6875, (13.5 * 4.5 / 2 + 4.5 * 4.5 / 3) * 1.6875),
        ("single-pitch", "000", 1.5, 81 * 1.5 / 2),
        ("single-pitch", "001", 0.9375, 81 * 0.9375 / 2),  # a butterfly, at 5/12
    ],
)
def test_each_roof_by_hand(roof, options, rise, loft):
    values, words = bar(roof, options)
    found = [values[key] for key in ("size_x", "size_y", "height", "volume")]
    assert found == pytest.approx([18, 4.5, 2.9 + rise, 81 * 2.9 + loft])
    assert words[:2] == ("bar", roof) and ("butterfly" in words) == (options == "001")


def test_a_height_limit_flattens_a_roof_and_the_words_follow():
    def under(height):
        return bar("gabled", boundaries=[{"box": [[-15, -15, 0], [15, 15, height]]}])

    # 4.5 m leaves 1.46 m under the tiles, over a run of 2.25 m.
    assert under(4.5)[0]["roof_pitch"] == 7 and under(3)[1] == ("bar", "flat")


def plan_as_drawn(details):
    """Name a ground floor by its corners, and by the pieces that it leaves of its bounding box."""
    outline = Polygon(details["outlines"][0])
    if "court" in details:
        return "courtyard" if outline.buffer(-1).contains(Polygon(details["court"])) else None
    left = box(*outline.bounds).difference(outline)
    pieces = list(getattr(left, "geoms", [left] * (not left.is_empty)))
    if len(outline.exterior.coords) == 9:
        is_u = outline.convex_hull.difference(outline).geom_type == "Polygon"
        return "U-shaped" if is_u else "T-shaped"
    return "L-shaped" if pieces and min(np.ptp(left.exterior.coords, axis=0)) > 2 else "bar"


@pytest.mark.parametrize(("storeys", "people"), [(1, 3), (1, 8), (2, 1), (2, 4), (3, 6)])
def test_twenty_seeds_are_every_plan_under_every_roof_and_each_has_a_floor_plan(storeys, people):
    design = {"lot": [32, 32], "storeys": storeys, "inhabitants": people}
    problem, genomes = random_designs(brief("houses", **design), 20)
    words = [problem.language.features(genome)[:2] for genome in genomes]
    assert set(words) == {(plan, roof) for plan in PLANS for roof in ROOFS}
    for genome, (plan, _) in zip(genomes, words, strict=True):
        details, values = problem.language.details(genome), figures(problem, genome)
        assert_house_works(details)
        assert plan_as_drawn(details) == plan and values["size_error"] <= 6
        assert sum(room["area"] for room in details["rooms"]) == pytest.approx(values["floor_area"])


@pytest.mark.parametrize(("storeys", "lot"), [(1, [30, 30]), (2, [13.3, 21]), (3, [40, 11])])
def test_any_genes_give_a_closed_house_inside_its_lot(storeys, lot):
    problem = Problem(brief("houses", lot=lot, setback=1.5, storeys=storeys, inhabitants=5))
    language, random = problem.language, np.random.default_rng(storeys)
    for _ in range(100):
        reals = [" ".join(f"{x:.3f}" for x in 0.999 * random.random(n)) for n in (5, 1, 3, 2)]
        opening = f"{random.choice(sorted(PLANS))} {random.choice(sorted(ROOFS))}"
        text = f"{opening}: {' | '.join(reals)} | {random.integers(8):03b}"
        model, values = language.build(language.read(text)), figures(problem, language.read(text))
        assert is_manifold(model.body), text
        assert (np.abs(model.body.vertices[:, :2]) <= np.array(lot) / 2 - 1.5 + 1e-9).all()
        assert (np.abs(model.trim.vertices[:, :2]) <= np.array(lot) / 2).all()
        upwards = model.body.area_vectors()[:, 2]
        assert upwards[upwards > 0].sum() == pytest.approx(values["footprint"])


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["family_house", "bungalow", "house_by_picks"])
def test_a_gallery_has_every_plan_and_roof_and_every_house_works(preset):
    search = making.finished(load_preset(preset))
    shown, language = choose_gallery(search.run, search.problem, 11, True), search.problem.language
    assert {word for genome in shown.genomes for word in language.features(genome)} >= PLANS | ROOFS
    assert not shown.shortfalls.any() and shown.scores.min() >= 0.8 * shown.scores[0]
    for genome in shown.genomes:
        assert_house_works(language.details(genome))


def test_the_brief_for_a_courtyards_plans_holds_the_court_on_a_turned_plot(tmp_path):
    site = {
        "boundaries": [{"outline": turned([[0, 0], [26, 0], [26, 24], [0, 24]], 31, (900, 70))}]
    }
    problem, genomes = random_designs(brief("houses", site=site), 5)
    (genome,) = (each for each in genomes if "courtyard" in problem.language.features(each))
    save_brief(problem.interior_brief(genome, 0), tmp_path / "plans.toml")
    plans, house = Problem(load_file(tmp_path / "plans.toml")), problem.on_site.details(genome)
    seeds = plans.evaluate(plans.language.seed(streams(1, 0, Purpose.SEEDING, 60), False))
    plan = plans.on_site.details(seeds.genomes[seeds.shortfalls == 0][0])
    assert_house_works(house | plan)


def test_wild_children_keep_a_floor_plan_and_change_their_idea():
    problem, mothers = random_designs(brief("houses", inhabitants=7), 30)
    language, chance = problem.language, streams(1, 1, Purpose.VARIATION, 30)
    children = language.vary(mothers, mothers, chance, Variation(False, 0.6, 0.0))[0]
    changed = [
        language.features(a) != language.features(b) for a, b in zip(mothers, children, strict=True)
    ]
    assert 5 < sum(changed) < 28
    for child in children:
        assert language.works(child)
        assert_house_works(language.details(child))


def test_a_goal_on_the_floor_area_overrules_the_rooms():
    search = {"population": 60, "generations": 40, "mutation_rate": 0.1, "ideas": 0}
    done = making.finished(brief("houses", search, goals={"floor_area": {"target": 165}}))
    champion = done.run.champions.genomes[0]
    assert figures(done.problem, champion)["floor_area"] == pytest.approx(165, rel=0.03)
    assert_house_works(done.problem.language.details(champion))


def test_a_house_with_no_room_for_its_household_does_not_work():
    problem, genomes = random_designs(brief("houses", lot=[7, 7], inhabitants=8), 1)
    assert not problem.language.works(genomes[0])


def test_the_text_of_extrusions_grows_the_same_house_by_either_method_and_breeds_its_like():
    problems = [Problem(brief("houses", method=method)) for method in ("extrusions", "wings")]
    old, new = (problem.language.build(problem.language.read(EXTRUDED)) for problem in problems)
    assert old.whole().digest == new.whole().digest
    language, chance = problems[1].language, streams(1, 1, Purpose.VARIATION, 1)
    mothers, fathers = language.read(EXTRUDED)[None], language.seed(chance, False)
    child = language.vary(mothers, fathers, chance, Variation(False, 0.2, 1.0))[0][0]
    assert not isinstance(problems[0].language.read(language.write(child)), Invalid)


def test_an_unknown_plan_is_refused_with_the_choices():
    language = Problem(brief("houses")).language
    assert "U-shaped, courtyard" in language.read("round flat: 0 | 0").reason
    assert "part 2 (size)" in language.read("bar flat: 0 0 0 0 0 | 1 | 0 0 0 | 0 0 | 000").reason
