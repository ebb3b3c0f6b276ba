"""Where the site lets a block stand, and who is to blame when it does not."""

import numpy as np

from ...errors import UserError
from ...geometry.polygons import is_closed
from ...schema import Array
from ...site.model import Site
from ...site.occupancy import forbidden_cells
from . import lattice
from .lattice import CELL, COORDINATES, GRAMMAR, RULES, SIDES, STRIDES


class Plot:
    def __init__(self, site: Site) -> None:
        size = np.full(3, CELL)
        self._forbidden = [
            (
                solid,
                lattice.padded(forbidden_cells(solid, lattice.ORIGIN, size, lattice.SHAPE), False),
            )
            for solid in site.solids
        ]
        self._outside = lattice.outside_lattice()
        self.off_site = np.zeros_like(self._outside)
        for _, cells in self._forbidden:
            self.off_site |= cells
        self.blocked: Array = self._outside | self.off_site

    def entrance_fault(self) -> str | None:
        if not self.blocked[GRAMMAR.entrance].any():
            return None
        return (
            f"the entrance, {CELL:g} × {CELL:g} m and {2 * CELL:g} m high at the origin, is "
            f"{self._whereabouts(GRAMMAR.entrance)}"
        )

    def fault(self, genome: Array) -> str | None:
        """Why a genome cannot be built here, if it cannot."""
        if fault := self.entrance_fault():
            return fault
        cursor, built = GRAMMAR.entrance[1], set(GRAMMAR.entrance.tolist())
        for place, rule in enumerate(genome.tolist(), start=1):
            cells = cursor + GRAMMAR.cells[rule]
            step = f"rule {rule}, at position {place},"
            if not built.isdisjoint(cells.tolist()):
                return f"{step} hits a filled cell"
            if self._outside[cells].any():
                at_ground = COORDINATES[cells[0], 2] == 0
                return (
                    f"{step} {'builds on the ground floor' if at_ground else 'leaves the lattice'}"
                )
            if self.blocked[cells].any():
                return f"{step} puts a cell {self._whereabouts(cells)}"
            built.update(cells.tolist())
            cursor += GRAMMAR.moves[rule]
        return None

    def check(self) -> None:
        for solid, forbidden in self._forbidden:
            if (
                solid.role == "boundary"
                and not is_closed(solid.mesh)
                and forbidden[~self._outside].all()
            ):
                raise UserError(
                    f"Nothing fits: {solid} is open, so it has no inside; close it, or draw the "
                    "plot as a flat face or a closed curve with no extrusion."
                )
        if fault := self.entrance_fault():
            raise UserError(f"Nothing fits: {fault}; move the site or the origin.")
        reachable = np.flatnonzero(self._reachable())
        for shape in RULES.values():
            cells = reachable[:, None] + np.array(shape) @ STRIDES
            if len(shape) > 1 and (~self.blocked[cells]).all(axis=1).any():
                return
        raise UserError(
            f"Nothing fits: {self._hemmed_in_by()} no room for one flat "
            f"({4 * CELL:g} × {CELL:g} m, above the ground floor) beside the stair."
        )

    def too_tight(self, wanted: int, placed: int) -> UserError:
        return UserError(
            f"The design does not fit: {self._hemmed_in_by()} room for about {placed} of its "
            f"{wanted} rules; lower the size (design.length) or give it more space."
        )

    def _whereabouts(self, cells: Array) -> str:
        return " and ".join(
            f"outside {solid}" if solid.role == "boundary" else f"blocked by {solid}"
            for solid, forbidden in self._forbidden
            if forbidden[cells].any()
        )

    def _reachable(self) -> Array:
        reached = np.zeros_like(self.blocked)
        front = GRAMMAR.entrance
        while len(front):
            reached[front] = True
            beside = np.unique(front[:, None] + SIDES)
            front = beside[~reached[beside] & ~self.blocked[beside]]
        return reached

    def _hemmed_in_by(self) -> str:
        """The subject and verb of a sentence about what surrounds the free space."""
        rim = np.unique(np.flatnonzero(self._reachable())[:, None] + SIDES)
        rim = rim[~self._outside[rim]]
        by_contact = sorted(self._forbidden, key=lambda pair: -int(pair[1][rim].sum()))
        names = [str(solid) for solid, forbidden in by_contact[:3] if forbidden[rim].any()]
        return " and ".join(names or ["the lattice"]) + (" leave" if len(names) > 1 else " leaves")
