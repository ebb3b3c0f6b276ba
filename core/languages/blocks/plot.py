"""Where the site lets a block stand, and who is to blame when it does not."""

import numpy as np

from ...errors import UserError
from ...geometry.polygons import is_closed
from ...schema import Bools, Ints
from ...site.model import Site
from ...site.occupancy import forbidden_cells
from .lattice import GRID, Lattice
from .rule_tables import Grammar
from .terrain import as_ground, levels_over


class Plot:
    def __init__(self, site: Site, lattice: Lattice, has_ground_floor: bool) -> None:
        self.lattice, self.has_ground_floor = lattice, has_ground_floor
        self.levels: Ints = np.zeros(lattice.shape[:2], np.int64)  # of the ground floor
        on_plot = np.ones(lattice.shape[:2], np.bool_)
        self._forbidden, earth = [], []
        self.off_site: Bools = np.zeros(lattice.size, np.bool_)
        self.in_the_way: Bools = self.off_site.copy()  # of someone on foot
        far_corner = lattice.corner + lattice.module * lattice.shape
        for solid in site.solids_near(np.array([lattice.corner, far_corner])[:, :2]):
            cells = forbidden_cells(solid, lattice.corner, lattice.module, lattice.shape)
            if solid.role == "boundary":  # these come first
                on_plot &= ~cells.all(axis=2)
            elif ground := as_ground(solid, cells, on_plot, lattice):
                cells, self.levels = ground.forbidden, np.maximum(self.levels, ground.levels)
                earth.append(solid)
            self._forbidden.append((solid, cells := lattice.padded(cells, False)))
            self.off_site |= cells
            self.in_the_way |= cells & (solid.role != "boundary")
        if site.ground:
            # Where it has a hole or falls short of the plot, and where it is the plot itself.
            self.levels = np.maximum(self.levels, levels_over(site.relief, lattice) * on_plot)
            under = np.arange(lattice.shape[2]) < self.levels[:, :, None]
            cells = lattice.padded(under, False) & ~self.off_site
            self._forbidden.append((site.ground[0], cells))
            self.off_site |= cells
            self.in_the_way |= cells
        self.site, is_known = site, bool(site.ground) or not earth
        self.relief = site.relief if is_known else site.relief_of(earth)
        self.padding: Bools = lattice.padded(np.zeros(lattice.shape, np.bool_), True)
        # By the published rules only entrances stand on the ground, and the rest on columns.
        self.undercroft: Bools = (lattice.coordinates[:, 2] == 0) & (not has_ground_floor)
        self.blocked: Bools = self.padding | self.undercroft | self.off_site
        plans = [np.abs(solid.mesh.area_vectors()[:, 2]).sum() / 2 for solid in site.boundaries]
        self.area = float(min(plans, default=0) or (lattice.module * lattice.shape)[:2].prod())

    def grounded_rows(self) -> Ints:
        """Return rows [z + 1, y + 1], with bit x set for a cell on the ground or on columns."""
        x, _, z = self.lattice.shape
        highest = self.levels + (not self.has_ground_floor)
        bits = (np.arange(z)[:, None, None] <= highest.T).astype(np.int64) << np.arange(x)
        return np.pad(np.bitwise_or.reduce(bits, axis=2), 1)

    def why_blocked(self, cells: Ints) -> str | None:
        """Return the end of a sentence about a rule that would build on these cells."""
        if self.padding[cells].any():
            return f"leaves {GRID}"
        if self.undercroft[cells].any():
            return "builds on the ground floor"
        return f"puts a cell {self.describe_place(cells)}" if self.blocked[cells].any() else None

    def describe_place(self, cells: Ints) -> str:
        places = [
            f"outside {solid}" if solid.role == "boundary" else f"blocked by {solid}"
            for solid, forbidden in self._forbidden
            if forbidden[cells].any()
        ]
        return " and ".join(places) or f"outside {GRID}"

    def check_boundaries(self) -> None:
        for solid, forbidden in self._forbidden:
            is_empty = solid.role == "boundary" and forbidden[~self.padding].all()
            if is_empty and not is_closed(solid.mesh):
                raise UserError(
                    f"Nothing fits: {solid} is open, so it has no inside; close it, or draw the "
                    "plot as a flat face or a closed curve with no extrusion."
                )

    def check_room(self, starts: Ints, grammar: Grammar) -> None:
        reachable = np.flatnonzero(self.reachable(starts))
        for rule in range(1, grammar.first_step):
            cells = reachable[:, None] + grammar.cells[rule, : grammar.sizes[rule]]
            if (~self.blocked[cells]).all(axis=1).any():
                return
        area = grammar.sizes[1 : grammar.first_step].min() * self.lattice.module[:2].prod()
        floor = "" if self.has_ground_floor else ", above the ground floor"
        raise UserError(
            f"Nothing fits: {self.hemmed_in_by(starts)} no room for one flat "
            f"({area:.3g} m²{floor}) beside the stair."
        )

    def reachable(self, starts: Ints) -> Bools:
        """Return (cells,) whether free cells lead to each from one of these."""
        reached, front = np.zeros_like(self.blocked), starts
        while len(front):
            reached[front] = True
            beside = np.unique(front[:, None] + self.lattice.sides)
            front = beside[~reached[beside] & ~self.blocked[beside]]
        return reached

    def hemmed_in_by(self, starts: Ints) -> str:
        """Return the subject and verb of a sentence about what surrounds the free space."""
        rim = np.unique(np.flatnonzero(self.reachable(starts))[:, None] + self.lattice.sides)
        rim = rim[~(self.padding | self.undercroft)[rim]] if len(starts) else ~self.padding
        by_contact = sorted(self._forbidden, key=lambda pair: -int(pair[1][rim].sum()))
        names = [str(solid) for solid, forbidden in by_contact[:3] if forbidden[rim].any()]
        if not names and self.lattice.is_fitted:
            names = [str(solid) for solid, _ in self._forbidden[:3] if solid.role == "boundary"]
        return " and ".join(names or [GRID]) + (" leave" if len(names) > 1 else " leaves")
