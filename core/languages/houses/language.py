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
from ...schema import Array, Settings
from ...site.footing import plinth, steps
from ...site.model import Site
from ...site.walls import make_walls
from ..plans.programme import TIGHT, area_needed
from ..plans.quick_plan import sketch_plan
from ..plumbing import PerThread, as_records, for_both, record_type
from ..protocol import HostLanguage, Inside, Invalid, Measured, Model, Variation
from . import metrics
from .lot import MODULE, survey
from .massing import GENES
from .spec import METRICS, PLINTH
from .trim import dress, front_door

_RECORD = record_type(METRICS)
_PITCH = [metric.key for metric in METRICS].index("roof_pitch")
_NO_LOOKS = np.zeros((0, 0), np.float32)
_EAVES = 0.4  # m, where the setback allows
_ROOF_SHARE = 0.3  # of the greatest difference between two houses


class Houses:
    def __init__(self, design: Settings, site: Site) -> None:
        self._design, self._site = design, site
        self._frame, self._lot = survey(design, site)
        self._around = metrics.Surroundings(
            area_needed(design),
            self._frame.matrix(),
            make_walls(site.context),
            daylight_on(site),
            point_table(site.attractors, self._frame),
            point_table(site.repellers, self._frame),
        )
        self._per_thread = PerThread[metrics.Work]()

    def check_site(self) -> None:
        """The survey has refused any lot on which no house can stand."""

    def site_warnings(self, goals: Mapping[str, Goal]) -> list[str]:
        lot, needed = self._lot, area_needed(self._design)
        most = (
            (lot.ceiling - lot.ground >= lot.storeys * lot.storey_height).sum()
            * MODULE**2
            * lot.storeys
        )
        if most >= TIGHT * needed:
            return []
        return [
            f"The rooms need about {needed:,.0f} m², and the lot holds at most {most:,.0f} m²: "
            "enlarge it, add a storey, or lower the setback or the number of inhabitants."
        ]

    def seed(self, streams: Array, published: bool) -> Array:
        return GENES.drawn(streams)

    def vary(
        self, mothers: Array, fathers: Array, streams: Array, variation: Variation
    ) -> tuple[Array, int]:
        return GENES.varied(mothers, fathers, streams, variation)

    def measure(self, genomes: Array, looks: Array = _NO_LOOKS) -> Measured:
        values, shapes = np.zeros((len(genomes), len(METRICS))), np.empty(len(genomes), np.uint64)
        records = as_records(values, _RECORD)
        metrics.measure(genomes, records, shapes, looks, self._lot, self._around, self._work())
        return Measured(values, shapes)

    def repair(self, genomes: Array, streams: Array) -> Array:
        return GENES.fitted(genomes)

    def differences(self, genomes: Array, others: Array) -> Array:
        (ours, our_pitches), (theirs, their_pitches) = for_both(self._looks, genomes, others)
        both = np.einsum("nk,mk->nm", ours, theirs).astype(float)
        either = ours.sum(axis=1)[:, None] + theirs.sum(axis=1) - both
        roofs = np.abs(np.sqrt(our_pitches / 12)[:, None] - np.sqrt(their_pitches / 12))
        return (1 - _ROOF_SHARE) * (1 - both / np.maximum(either, 1)) + _ROOF_SHARE * roofs

    def read(self, text: str) -> Array | Invalid:
        return GENES.read(text)

    def write(self, genome: Array) -> str:
        return GENES.write(genome)

    def details(self, genome: Array) -> dict[str, Any]:
        design = self.inside(genome, 0).design
        outlines = [design["outline"], *design["upper_outlines"]]
        return {"outlines": outlines, **sketch_plan(design, self._site)}

    def build(self, genome: Array) -> Model:
        body, trim, base = self._meshes(genome)
        return Model(stitched(body).transformed(self._matrix()), trim, {}, base)

    def preview(self, genome: Array) -> Mesh:
        body, *others = self._meshes(genome)
        return merge([body.transformed(self._matrix()), *others])

    def inside(self, genome: Array, part: int) -> Inside:
        rings, pitches = self._shaped(genome)
        ground, *upper = (self._frame.to_site(corners_of(ring)).round(9).tolist() for ring in rings)
        kept = {
            key: self._design[key] for key in ("storeys", "storey_height", "inhabitants", "rooms")
        }
        design = {"outline": ground, "upper_outlines": upper, "roof_pitch": round(12 * pitches[-1])}
        level = {"level": float(self._work().house.level[0]) + 0.0}
        return Inside("House Plans", "plans", {**kept, **design, **level}, {}, {})

    def _work(self) -> metrics.Work:
        return self._per_thread.get(metrics.blank_work)

    def _looks(self, genomes: Array) -> tuple[Array, Array]:
        looks = np.zeros((len(genomes), self._lot.storeys * metrics.SAMPLES**2), np.float32)
        return looks, self.measure(genomes, looks).metrics[:, _PITCH]

    def _shaped(self, genome: Array) -> tuple[list[Array], list[float]]:
        """Each storey's ring, and the pitch of the roof over it."""
        self._looks(genome[None])
        house, storeys = self._work().house, self._lot.storeys
        rings = [house.rings[n, : house.sides[n]].copy() for n in range(storeys)]
        return rings, house.pitches[:storeys].tolist()

    def _matrix(self) -> Array:
        """From the last house that was shaped to the site."""
        return self._frame.matrix(self._work().house.level[0])

    def _meshes(self, genome: Array) -> tuple[Mesh, Mesh, Mesh]:
        """The body in the lot's frame, and the trim and the plinth on the site."""
        rings, pitches = self._shaped(genome)
        eaves, matrix = min(_EAVES, self._design["setback"]), self._matrix()
        body, relief, level = self._work().faces.as_mesh(), self._site.relief, matrix[2, 3]

        def ground(x: float, y: float) -> float:
            return float(relief.at(self._frame.to_site(np.array([x, y]))) - level)

        trim = dress(rings, pitches, self._lot.storey_height, eaves, ground).transformed(matrix)
        if not self._site.ground:
            return body, trim, NOTHING
        door = np.append(self._frame.to_site(np.array(front_door(rings[0]))), level)
        trim = merge([trim, *steps(door, -self._frame.axes[1], relief, self._site, PLINTH)])
        floor = body.only(np.arange(body.face_count) == 0).transformed(matrix)
        return body, trim, plinth(floor, relief, PLINTH)


def create(design: Settings, site: Site) -> HostLanguage:
    return Houses(design, site)
