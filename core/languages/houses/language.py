"""The houses language, as the engine sees it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...geometry.face_buffer import stitched
from ...geometry.mesh import Mesh, merge
from ...geometry.rings import corners_of
from ...goals.goal import Goal
from ...measures.points import point_table
from ...measures.sunlight import daylight_on
from ...schema import Bools, Floats, Genome, Genomes, Settings, Streams
from ...site.model import Site
from ...site.walls import make_walls
from ..genes import GeneOperators
from ..plans.brief_tables import WINDOW_CLEARANCE
from ..plans.programme import TIGHT, area_needed, programme_of
from ..plans.quick_plan import has_plan, sketch_plan
from ..plumbing import PerThread, as_records, for_both, record_type
from ..protocol import HostLanguage, Inside, Invalid, Measured, Model, Variation
from . import breeding, metrics, notation
from .composing import Compositions, composed
from .lot import MODULE, survey_lot
from .massing import GENES
from .modelling import Modeller
from .spec import METRICS
from .storeys import can_be_planned, household_of, plan_design, rings_of

_RECORD = record_type(METRICS)
_PITCH = [metric.key for metric in METRICS].index("roof_pitch")
_NO_SAMPLES = np.zeros((0, 0), np.float32)
_MOST_CHECKED = 4096  # houses whose search for a plan is remembered
_ROOF_SHARE = 0.3  # of the greatest difference between two houses


class Houses(GeneOperators):
    """It breeds as the thesis does, by extrusions. It can build either sort of house."""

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
        self._modeller = Modeller(site, self._axes, self._lot, design["setback"])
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

    def repair(self, genomes: Genomes, streams: Streams) -> Genomes:
        """Draw afresh any house of wings, which has no extrusions to keep."""
        rows, winged = GENES.fitted(genomes), notation.have_wings(genomes)
        rows[winged] = GENES.drawn(streams[winged])
        return rows

    def read(self, text: str) -> Genome | Invalid:
        if isinstance(genome := notation.read(text), Invalid):
            return genome
        if notation.have_wings(genome[None])[0]:
            return Invalid("it is a house of wings, and the method is extrusions", genome)
        return genome[: GENES.size]

    def measure(self, genomes: Genomes) -> Measured:
        return self._measure(genomes, _NO_SAMPLES)[0]

    def differences(self, genomes: Genomes, others: Genomes) -> Floats:
        (ours, our_roofs), (theirs, their_roofs) = for_both(self._samples, genomes, others)
        both = np.einsum("nk,mk->nm", ours, theirs).astype(float)
        either = ours.sum(axis=1)[:, None] + theirs.sum(axis=1) - both
        roofs = np.abs(our_roofs[:, None] - their_roofs).max(axis=2).clip(0, 1)
        return (1 - _ROOF_SHARE) * (1 - both / np.maximum(either, 1)) + _ROOF_SHARE * roofs

    def features(self, genome: Genome) -> tuple[str, ...]:
        facts = self._composed(genome[None]).facts[0]
        if not facts["plan"]:
            return ("hipped" if self.measure(genome[None]).metrics[0, _PITCH] else "flat",)
        words = notation.PLANS[facts["plan"] - 1], notation.ROOFS[facts["roof"]]
        return (*words, "butterfly") if facts["is_butterfly"] else words

    def details(self, genome: Genome) -> dict[str, Any]:
        design = self.inside(genome, 0).design
        outlines = [design["outline"], *design["upper_outlines"]]
        court = {key: design[key] for key in design.keys() & {"court"}}
        return {"outlines": outlines, **court, **sketch_plan(design, self._site)}

    def skin(self, genome: Genome) -> Mesh:
        return self._modeller.body(genome, self._shaped(genome), self._work())

    def build(self, genome: Genome) -> Model:
        model = self._modeller.model(genome, self._shaped(genome), self._work())
        return model._replace(body=stitched(model.body)).transformed(self._matrix())

    def preview(self, genome: Genome) -> Mesh:
        model = self._modeller.model(genome, self._shaped(genome), self._work())
        return merge([model.body, model.trim, model.plinth]).transformed(self._matrix())

    def inside(self, genome: Genome, part: int) -> Inside:
        roof, house = self._shaped(genome).facts["roof"][0], self._work().house
        outlines, courts = (
            [self._axes.to_site(corners_of(ring)) for ring in rings]
            for rings in rings_of(house, self._lot.storeys)
        )
        pitch = house.pitches[self._lot.storeys - 1] * (roof != notation.SINGLE_PITCH)
        roof_and_level = {"roof_pitch": round(12 * pitch), "level": float(house.level[0]) + 0.0}
        design = plan_design(self._design, outlines, courts) | roof_and_level
        return Inside("House Plans", "plans", design, {}, {})

    def _work(self) -> metrics.Work:
        return self._per_thread.get(metrics.blank_work)

    def _composed(self, genomes: Genomes) -> Compositions:
        return composed(genomes, self._around.area_needed, self._lot)

    def _measure(self, genomes: Genomes, samples: Floats) -> tuple[Measured, Compositions]:
        values, shapes = np.zeros((len(genomes), len(METRICS))), np.empty(len(genomes), np.uint64)
        records, made = as_records(values, _RECORD), self._composed(genomes)
        metrics.measure(
            genomes, made, records, shapes, samples, self._lot, self._around, self._work()
        )
        return Measured(values, shapes), made

    def _samples(self, genomes: Genomes) -> tuple[Floats, Floats]:
        """Return each house's samples, (designs, points) float32, and its roof's slope and kind."""
        samples = np.zeros((len(genomes), self._lot.storeys * metrics.SAMPLES**2), np.float32)
        measured, made = self._measure(genomes, samples)
        return samples, np.column_stack(
            [np.sqrt(measured.metrics[:, _PITCH] / 12), made.facts["roof"]]
        )

    def _shaped(self, genome: Genome) -> Compositions:
        """Leave one house in this thread's work, without measuring it against the site."""
        return self._measure(genome[None], np.zeros((1, 0), np.float32))[1]

    def _matrix(self) -> Floats:
        """Return the 4 × 4 matrix from the last house that was shaped to the site."""
        return self._axes.matrix(self._work().house.level[0])


class HousesOfWings(Houses):
    """It breeds bars and wings that have floor plans. It still reads and breeds extrusions."""

    def __init__(self, design: Settings, site: Site) -> None:
        super().__init__(design, site)
        self._household = household_of(design)
        self._checked: dict[bytes, bool] = {}
        # The lot's grid does not show what stands beyond it.
        self._may_be_blind = design["setback"] <= WINDOW_CLEARANCE and bool(
            site.obstacles + site.context
        )

    def seed(self, streams: Streams, published: bool) -> Genomes:
        return breeding.seed(streams, self._are_sound)

    def vary(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        return breeding.vary(mothers, fathers, streams, variation, self._are_sound)

    def repair(self, genomes: Genomes, streams: Streams) -> Genomes:
        return notation.fitted(genomes)

    def read(self, text: str) -> Genome | Invalid:
        return notation.read(text)

    def write(self, genome: Genome) -> str:
        return notation.write(genome)

    def works(self, genome: Genome) -> bool:
        """Say whether it has a floor plan. One that is sound needs no search of its own."""
        if not self._may_be_blind and self._are_sound(genome[None])[0]:
            return True
        design = self.inside(genome, 0).design
        key = repr(design | {"roof_pitch": 0}).encode()
        if key not in self._checked:
            if len(self._checked) == _MOST_CHECKED:
                self._checked.clear()
            self._checked[key] = has_plan(design, programme_of(design), self._site)
        return self._checked[key]

    def _are_sound(self, genomes: Genomes) -> Bools:
        made = self._composed(genomes)
        houses = zip(made.facts["is_sound"].tolist(), made.unplaced, strict=True)
        answers = [
            fits and can_be_planned(self._household, parts.tobytes()) for fits, parts in houses
        ]
        return np.array(answers, np.bool_)


def create(design: Settings, site: Site) -> HostLanguage:
    return (HousesOfWings if design["method"] == "wings" else Houses)(design, site)
