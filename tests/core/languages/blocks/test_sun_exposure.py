import numpy as np
import pytest
from plain_rays import hits_a_box

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.search.problem import Problem

STEPS = (-3 / 8, -1 / 8, 1 / 8, 3 / 8)


def plain_exposure(mesh, module, suns, boxes):
    """Each face stands for the cell behind it: a ray can enter no other cell first."""
    middles, vectors = mesh.vertices[mesh.corners].reshape(-1, 4, 3).mean(1), mesh.area_vectors()
    normals = np.sign(vectors.round(9))
    cells = np.unique((middles - normals * module / 2).round(9), axis=0)
    boxes = np.concatenate([np.stack([cells - module / 2, cells + module / 2], axis=1), boxes])
    total = 0
    for middle, vector, normal in zip(middles, vectors, normals, strict=True):
        across, up = np.diag(module)[normal == 0]
        samples = [middle + a * across + b * up for a in STEPS for b in STEPS]
        for way in suns[suns @ normal > 0]:
            lit = sum(not hits_a_box(each, way, boxes[:, 0], boxes[:, 1]) for each in samples)
            total += vector @ way * lit / 16
    return total / len(suns)


def problem_under(sun_count, design, **site):
    suns = np.random.default_rng(4).normal(size=(sun_count, 3))
    suns[:, 2] = np.abs(suns[:, 2]) / 2
    suns /= np.linalg.norm(suns, axis=1, keepdims=True)
    site["suns"] = [{"towards": way} for way in suns.tolist()]
    return Problem(read_brief({"language": "blocks", "design": design, "site": site}, None)), suns


def exposures(problem, genomes):
    metrics = problem.language.measure(genomes).metrics
    return problem.brief.language.in_goal_units(["sun_exposure"], metrics, {})[:, 0]


def test_more_suns_than_one_row_of_masks_holds_with_context_and_oblong_cells():
    module, tower = np.array([3, 5, 2.8]), np.array([[[16, -9, 0], [22, 9, 30]]])
    design = {"length": 8, "module": module.tolist()}
    problem, suns = problem_under(70, design, context=[{"box": tower[0].tolist()}])
    genomes = problem.language.seed(streams(2, 0, Purpose.SEEDING, 2), False)
    expected = [
        plain_exposure(problem.language.build(genome).body, module, suns, tower)
        for genome in genomes
    ]
    for _ in ("traced", "remembered"):
        assert exposures(problem, genomes) == pytest.approx(expected)


@pytest.mark.parametrize("entrance_x", [-120, 124])
def test_at_either_end_of_the_widest_lattice(entrance_x):
    design = {"length": 24, "lattice": [64, 5, 6]}
    problem, suns = problem_under(5, design, entrances=[{"at": [entrance_x, 0, 0]}])
    genomes = problem.language.seed(streams(1, 0, Purpose.SEEDING, 3), False)
    meshes = [problem.language.build(genome).body for genome in genomes]
    assert max(np.abs(mesh.vertices[:, 0]).max() for mesh in meshes) >= 126
    expected = [plain_exposure(mesh, np.full(3, 4), suns, np.empty((0, 2, 3))) for mesh in meshes]
    assert exposures(problem, genomes) == pytest.approx(expected)
