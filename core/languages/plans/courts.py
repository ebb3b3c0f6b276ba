"""Storeys that may surround a court. Each has a ring, and a list with the court's ring or none."""

from collections.abc import Sequence

from ...errors import UserError
from ...geometry.rings import Side, area_of, cells_within, offset, sides_of
from ...schema import Bools, Floats

_MARGIN = 0.5  # m from a court to the outline, at the least


def courts_within(ring: Floats, court: Floats, subject: str, is_upstairs: bool) -> list[Floats]:
    """Return the court if a storey surrounds it, or nothing if an upper one is clear of it."""
    _, (storey, within, near) = cells_within([ring, court, offset(court, _MARGIN)])
    if storey[near].all():
        return [court]
    if is_upstairs and not storey[within].any():
        return []
    raise UserError(
        f"{subject} does not surround the court: leave {_MARGIN:g} m or more all round it"
        f"{', or keep clear of it' * is_upstairs}."
    )


def floor_area(ring: Floats, courts: list[Floats]) -> float:
    return area_of(ring) - sum(map(area_of, courts))


def outer_sides(ring: Floats, courts: list[Floats]) -> list[Side]:
    """Return a storey's outside walls: its outline's, then its court's."""
    on_courts = (side._replace(inward=-side.inward) for court in courts for side in sides_of(court))
    return [*sides_of(ring), *on_courts]


def floor_cells(
    rings: Sequence[Floats], courts: Sequence[list[Floats]]
) -> tuple[list[Floats], list[Bools]]:
    """Return what `cells_within` does for storeys, less the cells of the one court."""
    lines, insides = cells_within([*rings, *max(courts, key=len)])
    return lines, [
        inside & ~insides[-1] if own else inside
        for inside, own in zip(insides, courts, strict=False)
    ]
