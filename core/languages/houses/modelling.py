"""The meshes of a house that has just been shaped: its body, its trim and its plinth."""

from dataclasses import dataclass, replace

import numpy as np

from ...geometry.face_buffer import stitched
from ...geometry.mesh import NOTHING, Mesh, merge
from ...geometry.right_angles import PlanAxes
from ...geometry.rings import Side
from ...schema import Genome, Ints
from ...site.footing import plinth, steps
from ...site.model import Site
from ..genes import STEPS
from ..protocol import Model
from . import spec
from .composing import Compositions
from .lot import MODULE, Lot
from .metrics import Work
from .notation import FINISH, SINGLE_PITCH
from .spec import BOARDS, BRICK, DARK_BOARDS, DARK_FRAMES, JOINERY, RENDER, SLATE, TILES, ZINC
from .storeys import rings_of
from .trim import front_door, trim_mesh
from .wing_trim import Dressing, walls_of, wing_trim
from .wings import STOREYS

_EAVES = 0.4  # m, where the setback allows
# For each kind of roof, some choices of what stands for RENDER, BOARDS, TILES and JOINERY: the
# bar's walls, the wings' walls, pitched roofs and frames.
_FINISHES = (
    (
        (RENDER, RENDER, TILES, JOINERY),
        (BRICK, BRICK, SLATE, JOINERY),
        (BOARDS, BOARDS, ZINC, DARK_FRAMES),
        (BOARDS, RENDER, TILES, JOINERY),
        (RENDER, DARK_BOARDS, SLATE, JOINERY),
    ),
    (
        (RENDER, RENDER, TILES, JOINERY),
        (BRICK, BRICK, SLATE, JOINERY),
        (RENDER, BOARDS, TILES, JOINERY),
    ),
    (
        (BOARDS, RENDER, ZINC, DARK_FRAMES),
        (RENDER, BOARDS, ZINC, DARK_FRAMES),
        (DARK_BOARDS, BOARDS, ZINC, JOINERY),
    ),
    (
        (RENDER, BOARDS, TILES, JOINERY),
        (BOARDS, RENDER, TILES, JOINERY),
        (RENDER, BRICK, TILES, DARK_FRAMES),
    ),
)


@dataclass(frozen=True)
class Modeller:
    site: Site
    axes: PlanAxes
    lot: Lot
    setback: float  # m

    def body(self, genome: Genome, made: Compositions, work: Work) -> Mesh:
        """Return the skin on the site, with faces that share no vertices."""
        body = _finished(work.faces.as_mesh(), _finish(genome, made))
        return body.transformed(self.axes.matrix(work.house.level[0]))

    def model(self, genome: Genome, made: Compositions, work: Work) -> Model:
        """Return the house in the lot's axes, from its ground floor. This spoils `work.faces`."""
        body, finish = work.faces.as_mesh(), _finish(genome, made)
        rings, parts = rings_of(work.house, self.lot.storeys)[0], made.parts[0]
        walls = [
            walls_of(ring, MODULE * parts[parts[:, STOREYS] > n, :4])
            for n, ring in enumerate(rings)
        ]
        trim, matrix = self._trim(made, walls, work), self.axes.matrix(work.house.level[0])
        model = Model(_finished(body, finish), _finished(trim, finish), {})
        if not self.site.ground:
            return model
        front, along = front_door(walls[0])
        door = np.append(self.axes.to_site(np.array([along, front.at])), matrix[2, 3])
        flights = steps(door, -self.axes.directions[1], self.site.relief, self.site, spec.PLINTH)
        is_floor = np.maximum.reduceat(body.vertices[:, 2], body.starts[:-1]) == 0
        base = plinth(
            stitched(body.only(is_floor)).transformed(matrix), self.site.relief, spec.PLINTH
        )
        back = np.linalg.inv(matrix)
        trim = merge([model.trim, merge([NOTHING, *flights]).transformed(back)])
        return model._replace(trim=trim, plinth=base.transformed(back))

    def _trim(self, made: Compositions, walls: list[list[Side]], work: Work) -> Mesh:
        lot, house, facts, eaves = self.lot, work.house, made.facts[0], min(_EAVES, self.setback)
        (rings, courts), level = rings_of(house, lot.storeys), house.level[0]
        if facts["plan"]:
            left, bottom, right, top = made.parts[0, 0, :4]
            ceiling = lot.ceiling[left:right, bottom:top].min() - level
            boxes, is_modern = made.boxes[0, : facts["boxes"]], bool(facts["roof"] >= SINGLE_PITCH)
            dressing = Dressing(
                boxes, rings, walls, courts, lot.storey_height, is_modern, self.setback, ceiling
            )
            return wing_trim(dressing, eaves, work.faces, work.union)

        def ground(x: float, y: float) -> float:
            return float(self.site.relief.at(self.axes.to_site(np.array([x, y]))) - level)

        return trim_mesh(rings, house.pitches.tolist(), lot.storey_height, eaves, ground)


def _finish(genome: Genome, made: Compositions) -> Ints:
    """Return the material that this house has in place of each, (materials,)."""
    finish, facts = np.arange(len(spec.MATERIALS), dtype=np.int32), made.facts[0]
    if facts["plan"]:
        choices = _FINISHES[facts["roof"]]
        # No goal minds this gene, so a gallery soon shares it: each plan reads it differently.
        choice = (len(choices) * int(genome[FINISH]) // STEPS + facts["plan"]) % len(choices)
        finish[[RENDER, BOARDS, TILES, JOINERY]] = choices[choice]
    return finish


def _finished(mesh: Mesh, finish: Ints) -> Mesh:
    return replace(mesh, labels={"material": finish[mesh.labels["material"]]})
