"""A house's closed skin: walls, floor, soffits, terraces and roofs."""

from ...geometry import roofs
from ...geometry.face_buffer import Faces, add_corner, end_face
from ...geometry.kernel_rings import ring_box, side_of, signed_distance
from ...kernels.jit import subroutine
from ...schema import Floats, Genome
from ..genes import STEPS
from .lot import MODULE, Lot
from .massing import HAS_TERRACES, IS_HIPPED, PITCH, House
from .spec import BOARDS, DECKING, FLAT_ROOF, RENDER, TILES


@subroutine
def build_envelope(genome: Genome, lot: Lot, house: House, faces: Faces) -> tuple[float, float]:
    """Fill `faces`, and return the areas of the overhangs and of the terraces in m²."""
    faces.used[0] = faces.used[1] = 0
    pitch = (3 + 10 * genome[PITCH] // STEPS) / 12 * genome[IS_HIPPED]
    work, overhangs, terraces = house.roofing, 0.0, 0.0
    _add_level(faces, house.rings[0], house.sides[0], 0.0, FLAT_ROOF, True)
    for storey in range(lot.storeys):
        ring, count = house.rings[storey], house.sides[storey]
        top = (storey + 1) * lot.storey_height
        eaves = house.level[0] + top
        _add_walls(faces, house, storey, lot.storey_height, not genome[IS_HIPPED] and storey == 1)
        if storey == lot.storeys - 1:
            house.pitches[storey] = own = _pitch_that_clears(ring, count, eaves, pitch, lot)
            if own:
                roofs.add_hips(faces, ring, count, (top, own), TILES, work.profile)
            else:
                _add_level(faces, ring, count, top, FLAT_ROOF, False)
            break
        boxes = work.boxes[: roofs.find_boxes(house.grid, 3 << storey, 2 << storey, work)]
        roofs.add_decks(faces, boxes, top, RENDER, True)
        overhangs += _area(boxes)
        boxes, own = work.boxes[: roofs.find_boxes(house.grid, 3 << storey, 1 << storey, work)], 0.0
        if pitch and len(boxes) and not genome[HAS_TERRACES]:
            own = roofs.lean_to_pitch(ring, count, boxes, pitch, lot.storey_height)
            own = _pitch_that_clears(ring, count, eaves, own, lot)
        house.pitches[storey] = own
        if own:
            roofs.add_lean_to(faces, ring, count, len(boxes), (top, own), TILES, work)
        else:
            roofs.add_decks(faces, boxes, top, DECKING, False)
            terraces += _area(boxes)
    return overhangs, terraces


@subroutine
def _area(boxes: Floats) -> float:
    area = 0.0
    for box in boxes:
        area += (box[2] - box[0]) * (box[3] - box[1])
    return area


@subroutine
def _add_level(
    faces: Faces, ring: Floats, count: int, z: float, material: int, is_down: bool
) -> None:
    for k in range(count):
        other = ring[k - 1 if k else count - 1]
        add_corner(faces, (ring[k], other, z) if k % 2 else (other, ring[k], z))
    end_face(faces, material, is_down)


@subroutine
def _add_walls(faces: Faces, house: House, storey: int, height: float, is_clad: bool) -> None:
    """Add a storey's walls. Their feet follow any lower roof, which bends only at half modules."""
    ring, count, level = house.rings[storey], house.sides[storey], storey * height
    pitch = house.pitches[storey - 1] if storey else 0.0
    for k in range(count):
        low, high, inward = side_of(ring, count, k)
        steps = round(2 * (high - low) / MODULE) if pitch else 1
        for step in range(steps + 3):
            along = low + (high - low) * min(step, steps) / steps if step <= steps + 1 else low
            x, y = (ring[k], along) if k % 2 else (along, ring[k])
            z = (storey + 1) * height if step > steps else level
            if pitch and step <= steps:
                depth = signed_distance(house.rings[storey - 1], house.sides[storey - 1], x, y)
                z += pitch * max(depth, 0.0)
            add_corner(faces, (x, y, z))
        end_face(faces, BOARDS if is_clad else RENDER, (inward > 0) == (k % 2 == 1))


@subroutine
def _pitch_that_clears(ring: Floats, count: int, eaves: float, pitch: float, lot: Lot) -> float:
    """Return the pitch, or else the steepest that stays within the site's limits, or 0."""
    left, bottom, right, top = ring_box(ring, count)
    twelfths = round(12 * pitch)
    for i in range(round(left / MODULE), round(right / MODULE) if lot.is_capped and pitch else 0):
        for j in range(round(bottom / MODULE), round(top / MODULE)):
            depth = signed_distance(ring, count, (i + 0.5) * MODULE, (j + 0.5) * MODULE)
            if depth > 0:
                most = 12 * (max(lot.ceiling[i, j], eaves) - eaves) / (depth + MODULE / 2)
                twelfths = int(min(twelfths, most + 1e-9))
    return twelfths / 12 if twelfths >= 12 * roofs.LEAST_PITCH else 0.0
