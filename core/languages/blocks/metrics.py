"""Measuring designs. Each floor is held as rows of bits, so most counts take a few words."""

from typing import Any, NamedTuple

import numpy as np

from ...goals.points import PointField, attractor_distance, repeller_nearness
from ...jit import count_bits, kernel, subroutine
from ...randomness import scramble
from ...schema import Array
from .lattice import Grammar
from .sun_hours import Rays, count_sunlit
from .sunlight import SOLID, Beams, exposure

_HANGING = 16  # the cantilever, in cells, of a part with nothing under any of it


class Frame(NamedTuple):
    """The lattice's geometry."""

    coordinates: Array  # (cells, 3)
    sides: Array  # (6,) offsets
    cell_size: float


class Layout(NamedTuple):
    """One thread's scratch arrays. Rows have a spare one at each end."""

    cells: Array
    living_rooms: Array
    filled: Array  # by cell number
    rows_x: Array  # [z + 1, y + 1], with bit x set for a filled cell
    rows_y: Array  # [z + 1, x + 1], bit y
    plan: Array  # (2, y + 2) rows for passing use
    extent: Array  # (2, 3) the lowest and highest coordinates


def blank_layout(length: int, cell_count: int, shape: tuple[int, int, int]) -> Layout:
    return Layout(
        cells=np.empty(4 * length + 2, np.int64),
        living_rooms=np.empty(length, np.int64),
        filled=np.zeros(cell_count, np.uint16),
        rows_x=np.zeros((shape[2] + 2, shape[1] + 2), np.int64),
        rows_y=np.zeros((shape[2] + 2, shape[0] + 2), np.int64),
        plan=np.zeros((2, shape[1] + 2), np.int64),
        extent=np.zeros((2, 3), np.int64),
    )


@kernel
def measure(
    genomes: Array,
    records: Array,
    shapes: Array,
    layout: Layout,
    grammar: Grammar,
    frame: Frame,
    beams: Beams,
    rays: Rays,
    attractors: PointField,
    repellers: PointField,
) -> None:
    """Fill `records`, which has a field for each metric, and `shapes`."""
    size, extent = frame.cell_size, layout.extent
    for design in range(len(genomes)):
        record = records[design]
        cell_count, flats = _apply_rules(genomes[design], layout, grammar, frame, record)
        cells = layout.cells[:cell_count]
        _fill(cells, layout, frame.coordinates)

        circulation = len(genomes[design]) - flats + 2
        record["flats"] = record["apartments"] = flats
        record["circulation"] = circulation
        record["circulation_share"] = 100 * circulation / cell_count
        record["floor_area"] = cell_count * size**2
        record["volume"] = cell_count * size**3
        record["footprint_x"] = (extent[1, 0] - extent[0, 0] + 1) * size
        record["footprint_y"] = (extent[1, 1] - extent[0, 1] + 1) * size
        record["height"] = (extent[1, 2] + 1) * size
        _count_outlooks(layout.living_rooms[:flats], layout, frame, record)
        faces, propped, shapes[design] = _survey_rows(layout)
        record["faces"] = faces
        record["surface_area"] = faces * size**2
        record["overhang"] = 100 * (cell_count - propped) / cell_count
        record["cantilever"] = _longest_cantilever(layout) * size
        record["sun_exposure"] = exposure(cells, layout.filled, extent, frame.coordinates, beams)
        rooms = layout.living_rooms[:flats]
        record["sunlit"] = count_sunlit(rooms, layout.filled, extent, frame.coordinates, rays)
        record["attractor_distance"] = attractor_distance(cells, attractors)
        record["repeller_nearness"] = repeller_nearness(cells, repellers)
        _clear(cells, layout)


@subroutine
def _apply_rules(
    genome: Array, layout: Layout, grammar: Grammar, frame: Frame, record: Any
) -> tuple[int, int]:
    """List the cells and living rooms, and count what shows only in the order of the rules."""
    stair_plan = layout.plan[0]
    stair_plan[:] = 0
    cursor = grammar.entrance[1]
    layout.cells[0], layout.cells[1] = grammar.entrance[0], cursor
    stair_plan[frame.coordinates[cursor, 1]] = 1 << frame.coordinates[cursor, 0]
    cell_count, flats, since_last_flat, descents = 2, 0, 0, 0
    for rule in genome:
        move = grammar.moves[rule]
        if move == 0:
            layout.living_rooms[flats] = cursor + grammar.cells[rule, 0]
            for n in range(4):
                layout.cells[cell_count + n] = cursor + grammar.cells[rule, n]
            cell_count, flats, since_last_flat = cell_count + 4, flats + 1, 0
        else:
            cursor += move
            layout.cells[cell_count] = cursor
            cell_count, since_last_flat = cell_count + 1, since_last_flat + 1
            descents += move == frame.sides[5]
            if abs(move) == frame.sides[4]:
                stair_plan[frame.coordinates[cursor, 1]] |= 1 << frame.coordinates[cursor, 0]
    stairs = 0
    for row in stair_plan:
        stairs += count_bits(row)
    record["stairs"] = stairs
    record["descents"] = descents
    record["dead_ends"] = since_last_flat
    return cell_count, flats


@subroutine
def _fill(cells: Array, layout: Layout, coordinates: Array) -> None:
    low_x = high_x = coordinates[cells[0], 0]
    low_y = high_y = coordinates[cells[0], 1]
    top = 0
    for number in cells:
        cell = np.uint64(number)  # unsigned, to spare the check for a negative index
        x, y, z = coordinates[cell, 0], coordinates[cell, 1], coordinates[cell, 2]
        layout.filled[cell] = SOLID
        layout.rows_x[np.uint64(z + 1), np.uint64(y + 1)] |= 1 << x
        layout.rows_y[np.uint64(z + 1), np.uint64(x + 1)] |= 1 << y
        low_x, low_y = min(low_x, x), min(low_y, y)
        high_x, high_y, top = max(high_x, x), max(high_y, y), max(top, z)
    extent = layout.extent
    extent[0, 0], extent[0, 1] = low_x, low_y
    extent[1, 0], extent[1, 1], extent[1, 2] = high_x, high_y, top


@subroutine
def _clear(cells: Array, layout: Layout) -> None:
    for cell in cells:
        layout.filled[np.uint64(cell)] = 0
    for floor in range(1, layout.extent[1, 2] + 2):
        for y in range(layout.rows_x.shape[1]):
            layout.rows_x[floor, y] = 0
        for x in range(layout.rows_y.shape[1]):
            layout.rows_y[floor, x] = 0


@subroutine
def _count_outlooks(living_rooms: Array, layout: Layout, frame: Frame, record: Any) -> None:
    """Views and balconies."""
    px = nx = py = ny = none = balconies = 0
    for cell in living_rooms:
        x, y, z = frame.coordinates[cell, 0], frame.coordinates[cell, 1], frame.coordinates[cell, 2]
        along_x, along_y = layout.rows_x[z + 1, y + 1], layout.rows_y[z + 1, x + 1]
        sees_px, sees_nx = along_x >> x == 1, along_x & ((1 << x) - 1) == 0
        sees_py, sees_ny = along_y >> y == 1, along_y & ((1 << y) - 1) == 0
        px, nx, py, ny = px + sees_px, nx + sees_nx, py + sees_py, ny + sees_ny
        none += not (sees_px | sees_nx | sees_py | sees_ny)
        roofs = 0
        for side in range(4):
            beside = cell + frame.sides[side]
            roofs |= ~layout.filled[beside] & layout.filled[beside + frame.sides[5]]
        balconies += (z >= 2) & (roofs != 0)
    record["view_px"], record["view_nx"], record["view_py"], record["view_ny"] = px, nx, py, ny
    record["no_view"], record["balconies"] = none, balconies


@subroutine
def _survey_rows(layout: Layout) -> tuple[int, int, np.uint64]:
    """The outside faces, the cells stacked without a gap on floor 1, and a hash of the shape."""
    rows, extent = layout.rows_x, layout.extent
    faces, propped, shape = 0, 0, np.uint64(0)
    for y in range(extent[0, 1] + 1, extent[1, 1] + 2):
        stack = -1
        for z in range(1, extent[1, 2] + 2):
            row = rows[z, y]
            # Along each axis, every run of cells has two ends.
            starts = count_bits(row & ~(row << 1)) + count_bits(row & ~rows[z, y - 1])
            faces += 2 * (starts + count_bits(row & ~rows[z - 1, y]))
            stack = row if z <= 2 else stack & row
            propped += count_bits(stack)
            if row:
                shape += scramble(scramble(np.uint64(z * 256 + y)) ^ np.uint64(row))
    return faces, propped, shape


@subroutine
def _longest_cantilever(layout: Layout) -> int:
    """Spread out along each floor from the cells that rest on others, and count the steps."""
    rows, reached = layout.rows_x, layout.plan[1]
    longest = 0
    for z in range(3, layout.extent[1, 2] + 2):
        first, last, left_over = layout.extent[1, 1] + 2, 0, 0
        for y in range(layout.extent[0, 1] + 1, layout.extent[1, 1] + 2):
            row = rows[z, y]
            reached[y] = row & rows[z - 1, y]
            left_over |= row ^ reached[y]
            if row:
                first, last = min(first, y), y
        reached[last + 1] = 0
        steps = 0
        while left_over:
            before, here, gained, left_over = 0, reached[first], 0, 0
            for y in range(first, last + 1):
                after = reached[y + 1]
                spread = rows[z, y] & (here | here << 1 | here >> 1 | before | after)
                reached[y] = spread
                gained, left_over = gained | spread ^ here, left_over | rows[z, y] ^ spread
                before, here = here, after
            if gained == 0:
                steps = max(steps, _HANGING)
                break
            steps += 1
        longest = max(longest, steps)
    return longest
