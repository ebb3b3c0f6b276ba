"""What every language must keep to, for each of its methods and at the ends of its settings.

With NUMBA_BOUNDSCHECK=1, these also find reads and writes beyond an array.
"""

import json
from functools import cache

import making
import numba
import numpy as np
import pytest
from dwelling import OUTLINES, turned
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.geometry.right_angles import PlanAxes
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages import SPECS
from shape_evolution.core.languages.blocks.rulebook import Rulebook
from shape_evolution.core.languages.plans.programme import Programme
from shape_evolution.core.languages.protocol import Invalid, Variation
from shape_evolution.core.search import threads
from shape_evolution.core.search.problem import Problem

COUNT = 7  # odd, so that one row has no partner
PLOT, OBSTACLE = np.array([[-22, -18, 0], [26, 22, 40]]), np.array([[7, 5, -1], [13, 11, 50]])
SITE = {
    "suns": [{"towards": [0.3, -1, 0.5]}, {"towards": [0, 0, 1], "group": "summer"}],
    "attractors": [{"at": [18, 16, 12]}],
    "repellers": [{"at": [-9, 0, 3]}],
    "boundaries": [{"box": PLOT.tolist()}],
    "obstacles": [{"box": OBSTACLE.tolist()}],
    "windows": [{"box": [[-4, 30, 0], [4, 31, 6]]}],
    "gardens": [{"outline": [[-20, 24], [-10, 24], [-10, 30], [-20, 30]]}],
}
FREE = {"variable_length": True, "branching": True, "ground_floor": True}
ALOFT = {"start": [0, 0, 4], "start_length": 6, "most_faces": 300}
ONE_ROOM = [{"kind": "living", "area": 30}]
MANY_ROOMS = ONE_ROOM + [{"kind": "bedroom", "area": 9 + n % 5} for n in range(39)]
WIDE = [[0, 0], [26, 0], [26, 21], [0, 21]]
# A language, its design settings and whether it stands on SITE.
CASES = {
    "blocks": ("blocks", {"length": 30}, True),
    "blocks on boards": ("blocks", {"length": 30}, False),
    "blocks of one rule": ("blocks", {"length": 1, "lattice": [5, 5, 2]}, False),
    "blocks in a shaft": ("blocks", {"length": 120, "lattice": [5, 5, 64]}, False),
    "blocks in a row": ("blocks", {"length": 150, "lattice": [64, 3, 3], "module": 1}, False),
    "blocks with cores": ("blocks", {**FREE, "grammar": "mixed", "entrances": 3}, True),
    "blocks with all entrances": ("blocks", {"length": 70, "entrances": 64}, True),
    "blocks with short cores": ("blocks", {**FREE, "length": 2, "entrances": 1}, False),
    "blocks locked": ("blocks", {**FREE, "length": 20, "locked": "21 1 21 1"}, True),
    **{
        f"surfaces {bnf}": ("surfaces", {**ALOFT, "bnf": bnf, "depth": depth, "walls": walls}, True)
        for bnf, depth, walls in (
            ("default", 12, "slide"),
            ("symmetric", 12, "cut_off"),
            ("probabilistic", 5, "slide"),
            ("reversible", 1, "cut_off"),
        )
    },
    "surfaces of a grammar alone": ("surfaces", {**ALOFT, "shapes": "grammar"}, True),
    "surfaces as walls": ("surfaces", {**ALOFT, "shapes": "walls"}, True),
    "surfaces grown freely": ("surfaces", {**ALOFT, "shapes": "free"}, True),
    "surfaces with a fixed rim across the obstacle": (
        "surfaces",
        {**ALOFT, "start_length": 17, "scale": 1, "fixed_perimeter": True},
        True,
    ),
    "surfaces ungrown": ("surfaces", {"steps": 0, "most_faces": 1, "depth": 1}, False),
    "surfaces swollen": ("surfaces", {"steps": 30, "scale": 10, "most_faces": 40}, False),
    "surfaces shrunken": (
        "surfaces",
        {"steps": 30, "scale": 0.1, "start_length": 0.001, "most_faces": 40, "rise": -1000},
        False,
    ),
    "surfaces buffeted": (
        "surfaces",
        {**ALOFT, "force": 1e5, "position_noise": 100, "type_noise": 1, "repelling_points": 1000},
        True,
    ),
    **{
        f"forms {encoding}": ("forms", {"encoding": encoding, "most_faces": 120, **more}, True)
        for encoding, more in {
            "simple": {"operators": "growth", "length": 32, "avoid_itself": True},
            "m": {"operators": "p_cuboid", "procedures": 26, "length": 32, "body_length": 1},
            "mr": {"operators": "ticked", "arity": 0, "repeat_min": 255, "repeat_max": 255},
            "mh": {"arity": 3, "most_uses": 1, "constant_min": -255, "constant_max": 255},
            "mrh": {"procedures": 1, "conditions": 8, "rewrite_min": 12, "rewrite_max": 12},
        }.items()
    },
    "forms of moves": ("forms", {"most_faces": 600}, True),
    "forms of moves, cramped": (
        "forms",
        {
            "evolves": "buildings",
            "encoding": "simple",
            "length": 32,
            "most_faces": 30,
            "most_building_faces": 30,
        },
        True,
    ),
    "forms unbuilt": ("forms", {"most_faces": 6, "most_operators": 1}, True),
    "forms vast": (
        "forms",
        {
            "unit": 1000,
            "seed_size": 0.01,
            "turn": 90,
            "ground": False,
            "most_faces": 120,
            "evolves": "faces",
        },
        False,
    ),
    "carving": ("carving", {}, True),
    "carving hybrid": ("carving", {"method": "hybrid", "size": [30, 30, 90]}, False),
    "carving of the least block": ("carving", {"size": [3, 3, 3], "storey_height": 20}, False),
    "carving of a vast block": (
        "carving",
        {"size": [2000, 40, 300], "longest_cantilever": 0},
        False,
    ),
    "houses": ("houses", {"storeys": 3, "inhabitants": 12, "setback": 0}, True),
    "houses by extrusions": ("houses", {"method": "extrusions", "storeys": 3}, True),
    "houses on the least lot": ("houses", {"lot": [4, 4], "setback": 0, "storeys": 1}, False),
    "houses of one room": ("houses", {"lot": [10_000, 6], "storeys": 3, "rooms": ONE_ROOM}, False),
    **{
        f"plans by {method}, {name}": ("plans", {"method": method, **design}, False)
        for method in ("slicing", "grid", "hall")
        for name, design in {
            "one room": {"rooms": ONE_ROOM, "cuts": 1, "liveable": False},
            "forty rooms": {"rooms": MANY_ROOMS, "outline": WIDE, "cuts": 10},
            "four storeys": {"outline": turned(OUTLINES["L"], 33), "storeys": 4, "inhabitants": 12},
        }.items()
    },
}
VARIATIONS = [
    Variation(False, 1.0, 1.0),
    Variation(True, 1.0, 1.0),
    Variation(False, 0.0, 1.0),
    Variation(False, 0.05, 0.5),
    Variation(True, 0.05, 1.0),
]
NOT_FOR_KERNELS = PlanAxes, Programme, Rulebook
each_case = pytest.mark.parametrize("case", CASES)


def brief_of(case, **search):
    language, design, is_sited = CASES[case]
    goals = {SPECS[language].gallery_measures[0]: {"aim": "max"}}
    data = {"language": language, "design": design, "goals": goals, "search": search}
    return read_brief({**data, "site": SITE if is_sited else {}}, None)


def chance(generation, purpose=Purpose.VARIATION):
    return streams(5, generation, purpose, COUNT)


@cache
def family(case):
    """The language, and its seeds and each generation of their descendants."""
    (problem := Problem(brief_of(case))).check()
    language = problem.language
    generations = [language.seed(chance(0, Purpose.SEEDING), kind) for kind in (True, False)]
    for number, variation in enumerate(VARIATIONS):
        parents = generations[-1].copy(), generations[-2][::-1].copy()
        generations.append(language.vary(*parents, chance(number), variation)[0])
    return language, np.stack(generations)


def assert_valid(language, genomes):
    for genome in genomes:
        text = language.write(genome)
        assert "\n" not in text and np.array_equal(language.read(text), genome), text
    again = language.repair(genomes.copy(), streams(9, 0, Purpose.REPAIR, len(genomes)))
    assert np.array_equal(again, genomes)
    metrics = language.measure(genomes).metrics
    assert np.isfinite(metrics).all() and (metrics >= 0).all()


def test_every_language_and_method_has_a_case():
    for key, spec in SPECS.items():
        designs = [brief_of(case).design for case in CASES if CASES[case][0] == key]
        assert designs
        for setting in spec.settings:
            if setting.key in ("bnf", "encoding", "operators", "method"):
                assert {d[setting.key] for d in designs} == {c.key for c in setting.choices}


@each_case
def test_seeds_and_children_are_valid_and_come_back_from_their_text(case):
    language, generations = family(case)
    assert generations.dtype == SPECS[CASES[case][0]].gene_type
    assert_valid(language, np.concatenate(generations))


@each_case
def test_a_child_depends_only_on_its_own_row_and_leaves_its_parents_alone(case):
    language, generations = family(case)
    for variation in VARIATIONS[:2]:
        mothers, fathers = generations[1].copy(), generations[-1].copy()
        whole, mutated = language.vary(mothers, fathers, chance(1), variation)
        assert np.array_equal([mothers, fathers], generations[[1, -1]])
        assert not np.shares_memory(whole, mothers)
        last, first = (
            language.vary(mothers[rows], fathers[rows], chance(1)[rows], variation)
            for rows in (slice(4, None), slice(4))
        )
        assert np.array_equal(whole, [*first[0], *last[0]]) and mutated == first[1] + last[1]


@each_case
def test_a_designs_figures_do_not_depend_on_what_was_measured_before(case):
    language, generations = family(case)
    genomes = np.concatenate(generations[[1, -1]])
    forth, back = language.measure(genomes), language.measure(genomes[::-1].copy())
    assert np.array_equal(forth.metrics, back.metrics[::-1])
    assert np.array_equal(forth.shapes, back.shapes[::-1])


@each_case
@settings(max_examples=settings.default.max_examples // 4)
@given(data=st.data())
def test_any_genome_repairs_to_a_valid_design(case, data):
    language, generations = family(case)
    kind, width = generations.dtype, generations.shape[2]
    genes = st.integers(0, 30) | st.integers(np.iinfo(kind).min, np.iinfo(kind).max)
    genome = data.draw(arrays(kind, st.just(width) | st.integers(1, width + 9), elements=genes))
    # The start of a real genome leads repair further than noise does.
    kept = data.draw(st.integers(0, min(width, len(genome))))
    genome[:kept] = generations[-1, 0, :kept]
    repaired = language.repair(genome[None], chance(0, Purpose.REPAIR)[:1])
    assert_valid(language, repaired)
    assert np.isfinite(language.preview(repaired[0]).vertices).all()


@each_case
def test_any_numbers_are_repaired_and_any_text_is_read_or_given_a_reason(case):
    language, generations = family(case)
    random, kind, width = np.random.default_rng(3), generations.dtype, generations.shape[2]
    least, most = np.iinfo(kind).min, np.iinfo(kind).max
    for low, high, size in ((least, most, width + 9), (0, 30, width), (0, 1200, 1)):
        noise = random.integers(low, high, (3, size), kind)
        given = noise.copy()
        assert_valid(language, language.repair(given, chance(0, Purpose.REPAIR)[:3]))
        assert np.array_equal(given, noise)
    for genome in generations[-1]:
        words = language.write(genome).split()
        words[random.integers(len(words))] = random.choice([*words, "", "0", "1"])
        answer = language.read(" ".join(words))
        if not isinstance(answer, Invalid):
            assert_valid(language, answer[None])
        elif answer.parsed is not None:
            mended = language.repair(answer.parsed[None], chance(0, Purpose.REPAIR)[:1])
            assert_valid(language, mended)
        assert not isinstance(answer, Invalid) or answer.reason


@each_case
def test_models_stay_within_the_limits_and_the_site(case):
    (language, generations), brief = family(case), brief_of(case)
    for genome in generations[[1, 2, 3, -1], 0]:
        model, preview = language.build(genome), language.preview(genome)
        for mesh in (model.body, model.trim, preview, *model.parts.values()):
            assert np.isfinite(mesh.vertices).all() and (np.diff(mesh.starts) >= 3).all()
            assert set(mesh.labels["material"]) <= set(range(len(brief.language.materials)))
        assert 0 < model.body.face_count <= brief.design.get("most_faces", np.inf)
        if brief.site.boundaries:
            points = model.body.vertices
            assert ((points > PLOT[0] - 1e-6) & (points < PLOT[1] + 1e-6)).all()
            assert not ((points > OBSTACLE[0] + 1e-6) & (points < OBSTACLE[1] - 1e-6)).all(1).any()
    json.dumps(language.details(genome), allow_nan=False)


@each_case
def test_differences_are_symmetric_from_0_for_the_same_to_1(case):
    language, generations = family(case)
    genomes = generations[2]
    among = language.differences(genomes, genomes)
    assert np.allclose(among, among.T) and np.allclose(among.diagonal(), 0)
    assert ((among >= 0) & (among <= 1)).all()
    assert np.allclose(language.differences(genomes[:2], genomes[3:]), among[:2, 3:])


@pytest.mark.parametrize("algorithm", ["elitist", "thesis"])
@pytest.mark.parametrize(
    "case",
    [
        "carving",
        *("blocks on boards", "blocks with cores", "surfaces probabilistic", "forms mh", "houses"),
        "forms of moves",
        *("plans by slicing, four storeys", "plans by grid, four storeys"),
        "plans by hall, four storeys",
    ],
)
def test_a_run_is_the_same_on_any_number_of_threads(case, algorithm, monkeypatch):
    monkeypatch.setattr(threads, "_LEAST_SHARE", 1e-12)
    brief = brief_of(case, population=13, generations=4, algorithm=algorithm, mutation_rate=0.3)
    alone, shared = (making.finished(brief, count).run.population for count in (1, 3))
    assert np.array_equal(alone.genomes, shared.genomes)
    assert alone.figures.tobytes() == shared.figures.tobytes()


def kernel_inputs(holder):
    """numba's type for each table that a language, or a part of it, holds for its kernels."""
    for name, value in vars(holder).items():
        if hasattr(value, "_fields") and type(value) not in NOT_FOR_KERNELS:
            yield name, numba.typeof(value)
        elif name == "_evaluator":
            yield from kernel_inputs(value)


@pytest.mark.parametrize("key", SPECS)
def test_no_setting_or_site_changes_the_types_that_kernels_are_compiled_for(key):
    """numba compiles anew for a whole number in place of a real one, or for a strided array."""
    first, *others = (dict(kernel_inputs(family(c)[0])) for c in CASES if CASES[c][0] == key)
    for other in others:
        for name in first:
            assert other[name] == first[name], name
    assert len(first) >= 2
