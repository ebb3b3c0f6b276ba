"""From genomes to houses of wings that stand on their lot, each part under its roof."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.roofed_boxes import ROOFED_BOX
from ...kernels.jit import kernel, subroutine
from ...schema import Array, Genome, Genomes, Ints
from ..genes import STEPS
from .lot import MODULE, Lot, floor_on
from .notation import (
    BAR,
    COURTYARD,
    FLAT,
    GABLED,
    HIPPED,
    LEAN,
    PITCH,
    PLAN,
    ROOF,
    SINGLE_PITCH,
    VARIANT,
)
from .siting import stand
from .spec import BOARDS, DECKING, FLAT_ROOF, PLANTING, RENDER, TILES
from .wings import INNER, PARTS, STOREYS, lay_wings, sized

ROOF_DEPTH = 0.14  # m by which the trim's roof lies over the skin
_PITCHES = ((7, 12), (4, 9), (2, 4), (0, 0))  # for each kind of roof, in 12
_LEAST_PITCHES = (3, 3, 1, 0)  # to which a limit may flatten it
_LOWER_RISE = 0.7  # of a storey: a lower roof stays under the eaves, and the windows, above it
_CLERESTORY = 0.7  # m by which the flat roof of a bar stands over wings of as many storeys
# `plan` is 0 for a house of extrusions. One is sound if it has its plan, its size and its room.
_FACTS = np.dtype(
    [(name, "i8") for name in ("plan", "roof", "boxes", "is_sound", "is_butterfly")]
    + [("level", "f8")]
)


class Compositions(NamedTuple):
    facts: Array  # (designs,)
    unplaced: Ints  # (designs, PARTS, 6) the parts, as `wings` lays them
    parts: Ints  # the same on the lot
    boxes: Array  # (designs, PARTS) of ROOFED_BOX, in metres


def composed(genomes: Genomes, needed: float, lot: Lot) -> Compositions:
    """Return the houses for rooms that need so many m²."""
    unplaced, parts = np.zeros((2, len(genomes), PARTS, 6), np.int64)
    boxes = np.zeros((len(genomes), PARTS), ROOFED_BOX)
    made = Compositions(np.zeros(len(genomes), _FACTS), unplaced, parts, boxes)
    compose(genomes, needed / MODULE**2, lot, made)
    return made


@kernel
def compose(genomes: Genomes, needed: float, lot: Lot, made: Compositions) -> None:
    for n in range(len(genomes) if genomes.shape[1] > PLAN else 0):
        genome, facts, parts = genomes[n], made.facts[n], made.parts[n]
        if not genome[PLAN]:
            continue
        is_sized = lay_wings(genome, needed, lot.storeys, parts)
        for k in range(parts.size):
            made.unplaced[n, k // 6, k % 6] = parts[k // 6, k % 6]
        fits = stand(genome, sized(genome, needed), lot, parts)
        facts.plan, facts.is_sound = genome[PLAN] if fits else BAR, is_sized and fits
        facts.level = -math.inf
        for part in parts:
            facts.level = max(facts.level, floor_on(lot, (part[0], part[1], part[2], part[3])))
        _roof(genome, lot, parts, facts, made.boxes[n])


@subroutine
def _width(part: Ints) -> float:
    axis = part[INNER] % 2
    return float(MODULE * (part[axis + 2] - part[axis]))


@subroutine
def _headroom(lot: Lot, part: Ints, level: float) -> float:
    """Return the metres that are clear over a part's eaves."""
    ceiling = 1e6
    for i in range(part[0], part[2] if lot.is_capped else part[0]):
        for j in range(part[1], part[3]):
            ceiling = min(ceiling, lot.ceiling[i, j])
    return float(ceiling - level - part[STOREYS] * lot.storey_height - ROOF_DEPTH)


@subroutine
def _pitches(genome: Genome, lot: Lot, parts: Ints, facts: Array) -> tuple[float, float]:
    """Return the pitch of the top roofs and of the lower ones, within the site's limits."""
    roof, is_butterfly = genome[ROOF], facts["is_butterfly"]
    low, high = _PITCHES[roof]
    top = lower = float(low + (high + 1 - low) * genome[PITCH] // STEPS + is_butterfly)
    for part in parts:
        if part[STOREYS]:
            run = _width(part) / (1 if roof == SINGLE_PITCH and not is_butterfly else 2)
            most = 12 * _headroom(lot, part, float(facts["level"])) / run
            if part[STOREYS] == lot.storeys:
                top = min(top, most)
            else:
                lower = min(lower, most, 12 * _LOWER_RISE * lot.storey_height / run)
    top, lower = math.floor(top + 1e-9), math.floor(min(top, lower) + 1e-9)
    return top / 12 * (top >= _LEAST_PITCHES[roof]), lower / 12 * (lower >= _LEAST_PITCHES[roof])


@subroutine
def _roof(genome: Genome, lot: Lot, parts: Ints, facts: Array, boxes: Array) -> None:
    """Write the parts as roofed boxes. The variant is a lone bar's butterfly, or terraces."""
    roof, is_lone = genome[ROOF], not parts[1, STOREYS]
    facts["is_butterfly"] = roof == SINGLE_PITCH and is_lone and genome[VARIANT] > 0
    top, lower = _pitches(genome, lot, parts, facts)
    has_terraces = genome[VARIANT] and facts["plan"] != COURTYARD and (genome[LEAN] or roof == FLAT)
    facts["roof"], count = roof if top else FLAT, 0
    for part in parts:
        if not part[STOREYS]:
            continue
        own, is_top, inner = boxes[count], part[STOREYS] == lot.storeys, part[INNER]
        for side in range(4):
            own.box[side] = MODULE * part[side]
        own.eaves, own.pitch = (
            part[STOREYS] * lot.storey_height,
            top if is_top else lower * (not has_terraces),
        )
        own.wall, own.floor = BOARDS if count else RENDER, FLAT_ROOF
        flat = DECKING if has_terraces and not is_top else PLANTING if count else FLAT_ROOF
        own.roof = TILES if own.pitch else flat
        if own.pitch:
            rises_from = 1 << (inner + 2 * genome[LEAN]) % 4
            own.slopes = 15 if roof == HIPPED else 5 << inner % 2 if roof == GABLED else rises_from
        if count:
            _join(part, parts, roof != SINGLE_PITCH or not genome[LEAN], own)
        count += 1
    if not top and parts[1, STOREYS] == lot.storeys:
        boxes[0].eaves += _CLERESTORY * (
            _headroom(lot, parts[0], float(facts["level"])) >= _CLERESTORY
        )
    facts["is_butterfly"] &= top > 0
    if facts["is_butterfly"]:
        _fold(boxes, parts[0, INNER] % 2)
    facts["boxes"] = count + facts["is_butterfly"]


@subroutine
def _join(part: Ints, parts: Ints, has_valleys: bool, own: Array) -> None:
    """End a wing's roof against each part that it meets, or run it into that part's own roof."""
    axis = 1 - part[INNER] % 2
    for other in parts:
        for end in (axis, axis + 2):
            is_beside = min(part[3 - axis], other[3 - axis]) > max(part[1 - axis], other[1 - axis])
            if not (other[STOREYS] and is_beside and other[(end + 2) % 4] == part[end]):
                continue
            is_single = own["slopes"] in (1, 2, 4, 8)
            own["slopes"] &= ~(1 << end)
            own["joined"] |= 1 << end
            if own["pitch"] and has_valleys and other[STOREYS] == part[STOREYS]:
                own["box"][end] += _width(other) * (1 if end > 1 else -1) / (2 - is_single)


@subroutine
def _fold(boxes: Array, axis: int) -> None:
    """Part the first box in two, with roofs that rise from a valley between them."""
    boxes[1] = boxes[0]
    middle = (boxes[0].box[axis] + boxes[0].box[axis + 2]) / 2
    boxes[0].box[axis + 2] = boxes[1].box[axis] = middle
    boxes[0].slopes = boxes[0].joined = 4 << axis
    boxes[1].slopes = boxes[1].joined = 1 << axis
