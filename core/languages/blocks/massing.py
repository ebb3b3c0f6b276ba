"""Measuring a block's bulk. Each floor is held as rows of bits, so most counts take a few words."""

import numpy as np

from ...jit import count_bits, inlined
from ...randomness import scramble
from ...schema import Array
from .layout import Frame, Layout

SOLID = 0xFFFF  # a filled cell, as a mask that lets the bit of each of a face's samples through
_HANGING = 16  # the cantilever, in cells, of a part with nothing under any of it


@inlined
def fill(layout: Layout, coordinates: Array) -> None:
    cells = layout.cells[: layout.counts[0].cells]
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


@inlined
def clear(layout: Layout) -> None:
    for cell in layout.cells[: layout.counts[0].cells]:
        layout.filled[np.uint64(cell)] = 0
    for floor in range(1, layout.extent[1, 2] + 2):
        for y in range(layout.rows_x.shape[1]):
            layout.rows_x[floor, y] = 0
        for x in range(layout.rows_y.shape[1]):
            layout.rows_y[floor, x] = 0


@inlined
def measure_massing(layout: Layout, frame: Frame, record: Array) -> np.uint64:
    """Returns a hash of the shape."""
    rows, extent, cells = layout.rows_x, layout.extent, layout.counts[0].cells
    # Along each axis, every run of cells has two ends.
    runs_x = runs_y = runs_z = propped = covered = 0
    shape = np.uint64(0)
    for y in range(extent[0, 1] + 1, extent[1, 1] + 2):
        stack = shadow = 0
        for z in range(1, extent[1, 2] + 2):
            row = rows[z, y]
            stack, shadow = row & (stack | frame.grounded[z, y]), shadow | row
            if row:
                runs_x += count_bits(row & ~(row << 1))
                runs_y += count_bits(row & ~rows[z, y - 1])
                runs_z += count_bits(row & ~rows[z - 1, y])
                propped += count_bits(stack)
                shape += scramble(scramble(np.uint64(z * 256 + y)) ^ np.uint64(row))
        covered += count_bits(shadow)

    width, depth, storey = frame.module[0], frame.module[1], frame.module[2]
    record["floor_area"] = cells * width * depth
    record["volume"] = record["floor_area"] * storey
    record["footprint_x"] = (extent[1, 0] - extent[0, 0] + 1) * width
    record["footprint_y"] = (extent[1, 1] - extent[0, 1] + 1) * depth
    record["height"] = (extent[1, 2] + 1) * storey
    record["faces"] = 2 * (runs_x + runs_y + runs_z)
    record["surface_area"] = 2 * (
        (runs_x * depth + runs_y * width) * storey + runs_z * width * depth
    )
    record["envelope_ratio"] = record["surface_area"] / record["volume"]
    record["plot_ratio"] = record["floor_area"] / frame.plot_area
    record["coverage"] = 100 * covered * width * depth / frame.plot_area
    record["overhang"] = 100 * (cells - propped) / cells
    return shape


@inlined
def longest_cantilever(layout: Layout, frame: Frame) -> float:
    """Spread out along each floor from the cells that rest on others, and count the steps."""
    rows, reached = layout.rows_x, layout.plan[1]
    longest = 0
    for z in range(2, layout.extent[1, 2] + 2):
        first, last, left_over = layout.extent[1, 1] + 1, 0, 0
        for y in range(layout.extent[0, 1] + 1, layout.extent[1, 1] + 2):
            row = rows[z, y]
            reached[y] = row & (rows[z - 1, y] | frame.grounded[z, y])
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
    return float(longest * max(frame.module[0], frame.module[1]))
