"""Where the lattice stands on a plot: what it needs of the origin, and how it is shifted."""

from itertools import product

import numpy as np

from ...geometry.mesh import TOUCH
from ...geometry.plan_grid import PlanGrid
from ...geometry.right_angles import PlanAxes
from ...schema import Floats, Settings
from ...site.model import KERB, Site
from ...site.origin import WORLD
from ...site.standing import Foothold, Land

MOST_CELLS = 64  # each way: a row of cells is held as the bits of one word
_LEVELS_TRIED, _EDGES_TRIED = 12, 3


def cell_size(design: Settings) -> Floats:
    """Return a cell's width, depth and height, (3,) in metres."""
    return np.ones(3) * design["module"]


def foothold(design: Settings, site: Site) -> Foothold:
    """Return what must stand on the plot: with no other entrance, the cell at the origin."""
    if design["entrances"] or site.entrances:
        return Foothold(is_square=design["square_to_plot"])
    x, y, _ = (cell_size(design) / 2).tolist()
    return Foothold((x, y), is_square=design["square_to_plot"])


def is_placed(design: Settings, site: Site) -> bool:
    """Say whether the lattice has the plot and a way in as it stands, without a new origin."""
    origin, module = site.origin or WORLD, cell_size(design)
    if design["square_to_plot"] or origin.turn or abs(origin.at[2]) > module[2]:
        return False
    if design["fit_plot"] and site.boundaries:
        return bool(design["entrances"] or site.entrances)
    places = [point.at for point in site.entrances] or [origin.at] * bool(design["entrances"])
    reach = (module * design["lattice"] / 2)[:2]
    return bool(places) and bool((np.abs(places)[:, :2] < reach).all())


def shift_for(design: Settings, site: Site) -> Floats:
    """Return (3,) the metres from the origin to the foot of the lattice's middle cell."""
    module, shift = cell_size(design), np.zeros(3)
    if design["square_to_plot"] and site.boundaries and (design["entrances"] or site.entrances):
        shift[:2] = _lined_up(site, module[:2])
    if site.ground and len(levels := _levels(design, site)):
        is_astray = not levels.min() - module[2] <= 0 <= levels.max() + KERB
        if design["square_to_plot"] or site.viewpoint.is_moved or is_astray:
            shift[2] = _lowest_floor(site, levels, module[2])
    return shift


def _levels(design: Settings, site: Site) -> Floats:
    """Return the ground's levels on the plot, or on the part of a large one round the origin."""
    land = Land.of(site)
    nodes = land.grid.nodes()[land.inside]
    cells = MOST_CELLS if design["fit_plot"] else np.array(design["lattice"][:2])
    reach = cell_size(design)[:2] * cells / 2
    is_near = (np.abs(nodes - (site.origin or WORLD).at[:2]) <= reach).all(axis=1)
    return site.relief.at(nodes[is_near])


def _lowest_floor(site: Site, levels: Floats, storey: float) -> float:
    """Return the level that leaves least plinth, as floors step up the slope by whole storeys."""
    if np.abs(levels).max() <= KERB:
        return 0.0
    least = max([levels.min(), *(solid.mesh.bounds()[0, 2] for solid in site.boundaries)])
    tried = least + storey * np.arange(_LEVELS_TRIED) / _LEVELS_TRIED
    tried = np.append(tried, least + (levels.max() - least) % storey)
    return float(tried[((tried[:, None] - levels + TOUCH) % storey).mean(axis=1).argmin()])


def _lined_up(site: Site, cell: Floats) -> Floats:
    """Return (2,) the shift that fits most cells, of those that line up with long plot sides."""
    mesh = site.boundaries[0].mesh
    starts = mesh.vertices[mesh.corners, :2]
    sides = np.abs(starts[mesh.next_corners()] - starts)
    low, high = starts.min(axis=0), starts.max(axis=0)
    options = []
    for axis in range(2):
        along = np.flatnonzero((sides[:, axis] < TOUCH) & (sides[:, 1 - axis] > TOUCH))
        lines = starts[along[np.argsort(-sides[along, 1 - axis], kind="stable")], axis].round(4)
        lines = [*list(dict.fromkeys(lines.tolist()))[:_EDGES_TRIED], low[axis], high[axis]]
        shifts = (round(line % cell[axis] - cell[axis] / 2, 4) for line in lines)
        options.append(dict.fromkeys(shifts))
    # In cells, the lattice is a square grid.
    plot = mesh.transformed(np.diag([*(1 / cell), 1 / cell.max(), 1]))
    x, y = np.minimum((high - low) / cell + 3, 200).astype(int).tolist()

    def cells_that_fit(shift: tuple[float, ...]) -> int:
        first = np.floor((low - shift) / cell) + shift / cell
        corners = (first + corner for corner in product((-0.499, 0.499), repeat=2))
        grids = (PlanGrid(PlanAxes.turned(corner, 0.0), 1.0, (x, y)) for corner in corners)
        return int(np.all([grid.covered(plot) for grid in grids], axis=0).sum())

    return np.array(max(product(*options), key=cells_that_fit))
