"""The houses language, as the engine sees it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...geometry.face_buffer import stitched
from ...geometry.mesh import NOTHING, Mesh, merge
from ...geometry.rings import corners_of
from ...goals.goal import Goal
from ...measures.points import point_table
from ...measures.sunlight import daylight_on
from ...schema import Floats, Genome, Genomes, Settings
from ...site.footing import plinth, steps
from ...site.model import Site
from ...site.walls import make_walls
from ..genes import GeneOperators
from ..plans.programme import TIGHT, area_needed
from ..plans.quick_plan import sketch_plan
from ..plumbing import PerThread, as_records, for_both, record_type
from ..protocol import HostLanguage, Inside, Measured, Model
from . import metrics
from .lot import MODULE, survey_lot
from .massing import GENES
from .spec import METRICS, PLINTH
from .trim import front_door, trim_mesh

_RECORD = record_type(METRICS)
_PITCH = [metric.key for metric in METRICS].index("roof_pitch")
_NO_SAMPLES = np.zeros((0, 0), np.float32)
_PASSED_TO_PLANS = ("storeys", "storey_height", "inhabitants", "rooms")
_EAVES = 0.4  # m, where the setback allows
_ROOF_SHARE = 0.3  # of the greatest difference between two houses


class Houses(GeneOperators):
    _genes = GENES

    def __init__(self, design: Settings, site: Site) -> None:
        self._design, self._site = design, site
        self._axes, self._lot = survey_lot(design, site)
        self._around = metrics.Surroundings(
            area_needed(design),
            self._axes.matrix(),
            make_walls(site.context),
            daylight_on(site),
            point_table(site.attractors, self._axes),
            point_table(site.repellers, self._axes),
        )
        self._per_thread = PerThread[metrics.Work]()

    def site_warnings(self, goals: Mapping[str, Goal]) -> list[str]:
        lot, needed = self._lot, area_needed(self._design)
        is_clear = lot.ceiling - lot.ground >= lot.storeys * lot.storey_height
        most = is_clear.sum() * MODULE**2 * lot.storeys
        if most >= TIGHT * needed:
            return []
        return [
            f"The rooms need about {needed:,.0f} m², and the lot holds at most {most:,.0f} m²: "
            "enlarge it, add a storey, or lower the setback or the number of inhabitants."
        ]

    def measure(self, genomes: Genomes, samples: Floats = _NO_SAMPLES) -> Measured:
        values, shapes = np.zeros((len(genomes), len(METRICS))), np.empty(len(genomes), np.uint64)
        records = as_records(values, _RECORD)
        metrics.measure(genomes, records, shapes, samples, self._lot, self._around, self._work())
        return Measured(values, shapes)

    def differences(self, genomes: Genomes, others: Genomes) -> Floats:
        (ours, our_pitches), (theirs, their_pitches) = for_both(self._samples, genomes, others)
        both = np.einsum("nk,mk->nm", ours, theirs).astype(float)
        either = ours.sum(axis=1)[:, None] + theirs.sum(axis=1) - both
        roofs = np.abs(np.sqrt(our_pitches / 12)[:, None] - np.sqrt(their_pitches / 12))
        return (1 - _ROOF_SHARE) * (1 - both / np.maximum(either, 1)) + _ROOF_SHARE * roofs

    def details(self, genome: Genome) -> dict[str, Any]:
        design = self.inside(genome, 0).design
        outlines = [design["outline"], *design["upper_outlines"]]
        return {"outlines": outlines, **sketch_plan(design, self._site)}

    def build(self, genome: Genome) -> Model:
        body, trim, base = self._meshes(genome)
        return Model(stitched(body).transformed(self._matrix()), trim, {}, base)

    def preview(self, genome: Genome) -> Mesh:
        body, *others = self._meshes(genome)
        return merge([body.transformed(self._matrix()), *others])

    def inside(self, genome: Genome, part: int) -> Inside:
        rings, pitches = self._outlines(genome)
        ground, *upper = (self._axes.to_site(corners_of(ring)).round(9).tolist() for ring in rings)
        kept = {key: self._design[key] for key in _PASSED_TO_PLANS}
        design = {"outline": ground, "upper_outlines": upper, "roof_pitch": round(12 * pitches[-1])}
        level = {"level": float(self._work().house.level[0]) + 0.0}
        return Inside("House Plans", "plans", {**kept, **design, **level}, {}, {})

    def _work(self) -> metrics.Work:
        return self._per_thread.get(metrics.blank_work)

    def _samples(self, genomes: Genomes) -> tuple[Floats, Floats]:
        """Return each house's samples, (designs, points) float32, and its roof's pitch in 12."""
        samples = np.zeros((len(genomes), self._lot.storeys * metrics.SAMPLES**2), np.float32)
        return samples, self.measure(genomes, samples).metrics[:, _PITCH]

    def _outlines(self, genome: Genome) -> tuple[list[Floats], list[float]]:
        """Return each storey's ring, and the pitch of the roof over it."""
        self._samples(genome[None])
        house, storeys = self._work().house, self._lot.storeys
        rings = [house.rings[n, : house.sides[n]].copy() for n in range(storeys)]
        return rings, house.pitches[:storeys].tolist()

    def _matrix(self) -> Floats:
        """Return the 4 × 4 matrix from the last house that was shaped to the site."""
        return self._axes.matrix(self._work().house.level[0])

    def _meshes(self, genome: Genome) -> tuple[Mesh, Mesh, Mesh]:
        """Return the body in the lot's axes, and the trim and the plinth on the site."""
        rings, pitches = self._outlines(genome)
        eaves, matrix = min(_EAVES, self._design["setback"]), self._matrix()
        body, relief, level = self._work().faces.as_mesh(), self._site.relief, matrix[2, 3]

        def ground(x: float, y: float) -> float:
            return float(relief.at(self._axes.to_site(np.array([x, y]))) - level)

        trim = trim_mesh(rings, pitches, self._lot.storey_height, eaves, ground).transformed(matrix)
        if not self._site.ground:
            return body, trim, NOTHING
        front, along = front_door(rings[0])
        door = np.append(self._axes.to_site(np.array([along, front.at])), level)
        trim = merge([trim, *steps(door, -self._axes.directions[1], relief, self._site, PLINTH)])
        floor = body.only(np.arange(body.face_count) == 0).transformed(matrix)
        return body, trim, plinth(floor, relief, PLINTH)


def create(design: Settings, site: Site) -> HostLanguage:
    return Houses(design, site)
