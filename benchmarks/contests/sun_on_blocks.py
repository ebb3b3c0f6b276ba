"""Sun on every outside face of 64-rule blocks, from 48 suns, against Embree with a scene for each.

We start from the genome. Embree is given the mesh and its samples before the clock starts.
"""

from functools import partial

import numpy as np
from contests.sun_peers import EmbreeJob, least_seconds, on_one_core, suns_of_a_year

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.measures.sun import grid_samples
from shape_evolution.core.schema import Array
from shape_evolution.core.search.problem import Problem

_DESIGNS, _SUNS = 40, 48


def _job(mesh: Mesh, per_side: int) -> EmbreeJob:
    quads = mesh.corners.reshape(-1, 4)
    corners, vectors = mesh.vertices[quads], mesh.area_vectors()
    spots = corners[:, :1] + grid_samples(per_side) @ (corners[:, [1, 3]] - corners[:, :1])
    normals = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return EmbreeJob(mesh.vertices, quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3), spots, normals)


def _embree_exposures(jobs: list[EmbreeJob], areas: list[Array], ways: Array) -> Array:
    exposures = [
        (job.lit(ways).mean(axis=2) * (ways @ vectors.T)).sum() / len(ways)
        for job, vectors in zip(jobs, areas, strict=True)
    ]
    return np.array(exposures)


def run() -> None:
    ways = suns_of_a_year(_SUNS)
    site = {"suns": [{"towards": way} for way in ways.tolist()]}
    brief = read_brief({"language": "blocks", "design": {"length": 64}, "site": site}, None)
    language = Problem(brief).language
    genomes = language.seed(streams(1, 0, Purpose.SEEDING, _DESIGNS), False)
    meshes = [language.build(genome).body for genome in genomes]
    areas = [mesh.area_vectors() for mesh in meshes]

    def ours() -> Array:
        metrics = language.measure_wanted(genomes, ["sun_exposure"]).metrics
        return brief.language.in_goal_units(["sun_exposure"], metrics, brief.design)[:, 0]

    peers = {
        per_side**2: partial(_embree_exposures, [_job(m, per_side) for m in meshes], areas, ways)
        for per_side in (4, 1)
    }
    with on_one_core():
        differences = [np.abs(peer() / ours() - 1).max() for peer in peers.values()]
        our_seconds, *their_seconds = least_seconds([ours, *peers.values()], 5)
    faces = np.mean([mesh.face_count for mesh in meshes])
    print(f"{_DESIGNS} blocks of 64 rules and {faces:.0f} faces on average, {_SUNS} suns.\n")
    print("| Method | Samples a face | Designs a second | Our speed | Greatest difference |")
    print("|---|---|---|---|---|")
    print(f"| Shape Evolution | 16 | {_DESIGNS / our_seconds:,.0f} | | |")
    for samples, seconds, difference in zip(peers, their_seconds, differences, strict=True):
        print(
            f"| Embree | {samples} | {_DESIGNS / seconds:,.0f} | {seconds / our_seconds:.0f} × "
            f"| {difference:.4%} |"
        )
