import making
import numpy as np
import pytest
from growing import SQUARE, genomes, has_points, is_disc, problem

from shape_evolution.core.errors import UserError
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.protocol import Invalid, Variation
from shape_evolution.core.search import steering, threads
from shape_evolution.core.search.gallery import choose_gallery
from shape_evolution.core.search.revisiting import reopen, stored_population

pytestmark = pytest.mark.slow
BNFS = ["default", "symmetric", "probabilistic", "reversible"]
ROUGH_SITE = {
    "attractors": [{"at": [0, 0, 1], "strength": 3}],
    "repellers": [{"at": [0.5, -0.5, 0], "exponent": 2}],
    "boundaries": [
        {"outline": [[-2, -2], [2, -2], [2, 0.7], [0.7, 0.7], [0.7, 2], [-2, 2]], "height": 2}
    ],
    "suns": [{"towards": [0, -1, 1]}],
}


def family(language, count):
    parents = genomes(language, count)
    breeding = streams(1, 1, Purpose.VARIATION, count)
    children = language.vary(parents, parents[::-1].copy(), breeding, Variation(False, 0.3, 0.5))[0]
    return np.concatenate([parents, children])


def test_a_genome_by_hand():
    # Angle 45, no Pitch, Sync, no more settings; three sides; Edge0 -> Edge1; no more rules.
    genes = "0 0 1 0 0  0 0 0 0 0 0  0 0  0 0 0 6  0"
    # Repair then gives Edge1 a rule: an edge, the fourth branch with Edge0, and an edge.
    genes += "  1 6 3 0 6"
    language = problem().language
    assert language.to_script(language.read(genes)).splitlines() == [
        "Edge0 + Edge0 + Edge0",
        "Edge0 -> Edge1",
        "Edge1 -> Edge1 [ [ + Edge0 ] - Edge0 ] Edge1",
        "Angle 45",
        "Sync",
    ]


def test_the_depth_limit_ends_nesting():
    grammar = SQUARE + "Edge0 -> ~ ~ ~ Edge0 Edge0\nAngle 45\n"
    genome = problem(depth=3).language.from_script(grammar)
    assert "~ ~ ~" not in problem(depth=2).language.to_script(genome)
    with pytest.raises(UserError, match="line 2, column 14"):
        problem(depth=2).language.from_script(grammar)


@pytest.mark.parametrize("bnf", BNFS)
def test_every_genome_grows_a_disc_within_the_walls(bnf):
    design = {
        "gravity": 0.1,
        "uniform_cells": 1,
        "rise": 0.5,
        "type_noise": 0.02,
        "most_faces": 400,
    }
    language = problem(site=ROUGH_SITE, bnf=bnf, **design).language
    tried = family(language, 80)
    assert np.isfinite(language.measure(tried).metrics).all()
    for genome in tried:
        mesh = language.build(genome).body
        x, y, z = mesh.vertices.T
        assert is_disc(mesh) and mesh.face_count <= 400
        assert (
            (np.maximum(abs(x), abs(y)) < 2) & (np.minimum(x, y) < 0.7) & (z > 0) & (z < 2)
        ).all()


@pytest.mark.parametrize("gene", [0, 1, 3, 21, 59, 839, 65535])
@pytest.mark.parametrize("bnf", BNFS)
def test_so_does_one_gene_repeated(bnf, gene):
    language = problem(bnf=bnf, depth=12).language
    assert is_disc(language.build(language.read(f"{gene} " * 256)).body)


@pytest.mark.parametrize("bnf", BNFS)
def test_grammar_to_genome_to_grammar_is_the_identity(bnf):
    language = problem(bnf=bnf, steps=2).language
    for genome in family(language, 50):
        grammar = language.to_script(genome)
        assert language.to_script(language.from_script(grammar)) == grammar
        assert (
            language.perform(grammar).model.body.vertices == language.build(genome).body.vertices
        ).all()


def test_a_typed_grammar_comes_back_as_it_was_or_is_told_why_not():
    language = problem(bnf="reversible").language
    for name in ("squares", "triangles", "gable"):
        grammar = problem(name).brief.script.partition("\n")[2]
        assert language.to_script(language.from_script(grammar)) == grammar
    idle_type = SQUARE + "Edge0 -> Edge3 Edge0\nAngle 45\n"
    assert language.to_script(language.from_script(idle_type)) == idle_type
    for rules, message in (
        (
            "Edge0 -> Edge0 If i < 2\nAngle 45",
            "line 2, column 16: the reversible BNF cannot express 'If'",
        ),
        (
            "Edge0 -> Edge0\nAngle 50",
            "line 3, column 7: .* '50' here; it allows '30', '45', '60', '90'",
        ),
        ("Edge0 -> Edge0\nEdge0 -> Edge1\nAngle 45", "line 3, column 1: .* a second successor"),
    ):
        with pytest.raises(UserError, match=message):
            language.from_script(SQUARE + rules)


def test_the_symmetric_bnf_gives_mirror_images():
    language = problem(bnf="symmetric", most_faces=600, steps=3).language
    for genome in family(language, 150):
        mesh = language.build(genome).body
        middles = (
            mesh.vertices[mesh.corners] + mesh.vertices[mesh.corners[mesh.next_corners()]]
        ) / 2
        assert has_points(middles, middles * [-1, 1, 1], 1e-6), language.to_script(genome)


def test_only_the_probabilistic_bnf_leaves_anything_to_chance():
    for bnf in BNFS:
        first, second = (problem(bnf=bnf, noise_seed=seed, steps=3).language for seed in (1, 2))
        tried = genomes(first, 60)
        differ = (first.measure(tried).shapes != second.measure(tried).shapes).any()
        assert differ == (bnf == "probabilistic")


@pytest.mark.parametrize("bnf", BNFS)
def test_the_first_generation_is_subdivided_and_varied(bnf):
    language = problem(bnf=bnf).language
    first = language.seed(streams(1, 0, Purpose.SEEDING, 60), False)
    assert sum(language.build(genome).body.face_count >= 16 for genome in first) >= 57
    assert len(set(language.measure(first).shapes.tolist())) >= 25


def test_a_genome_of_another_bnf_is_translated():
    symmetric, default = problem("gable", bnf="symmetric"), problem("koch")
    grammar = symmetric.brief.script.partition("\n")[2]
    assert (
        default.language.to_script(default.language.read(symmetric.script_as_genome())) == grammar
    )
    refusal = symmetric.language.read(default.script_as_genome())
    assert isinstance(refusal, Invalid) and "the symmetric BNF cannot express" in refusal.reason


@pytest.mark.parametrize("algorithm", ["elitist", "thesis"])
def test_a_steered_run_resumes_exactly_on_any_threads(algorithm, monkeypatch):
    monkeypatch.setattr(threads, "_LEAST_SHARE", 1e-12)
    straight = making.finished(
        making.preset("shell", population=12, generations=2, algorithm=algorithm)
    )
    steering.breed(
        straight, [straight.problem.language.write(straight.run.champions.genomes[0])], 0.5, 6
    )
    broken = reopen(straight.as_parts(), threads=3)
    for search in (straight, broken) * 3:
        search.step()
    assert (straight.run.population.genomes == broken.run.population.genomes).all()


def test_a_run_of_another_bnf_is_not_mixed_in():
    ours, theirs = (
        making.finished(making.preset(name, population=4, generations=0))
        for name in ("shell", "koch")
    )
    with pytest.raises(
        UserError, match="surfaces with bnf default, and this one of surfaces with bnf symm"
    ):
        steering.mix(ours, *stored_population(theirs.as_parts()))


@pytest.mark.parametrize("name", ["canopy", "membrane", "shell"])
def test_a_practice_presets_gallery_meets_its_requirements(name):
    search = making.finished(making.preset(name, generations=20), threads=2)
    gallery = choose_gallery(search.run, search.problem, 12, varied=True)
    assert gallery.size == 13 and (gallery.shortfalls == 0).sum() >= 10
