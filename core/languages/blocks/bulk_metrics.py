"""Measuring a block's bulk. Each floor is held as rows of bits, so most counts take a few words."""

from ...kernels.intrinsics import count_bits
from ...kernels.jit import inlined
from ...schema import Array
from .brief_tables import BriefTables
from .layout import Layout

Scale = tuple[float, float, float, float]  # a cell's width, depth and height, and the plot's area
Extent = tuple[int, int, int]  # a design's width, depth and height in cells
_HANGING = 16  # the cantilever, in cells, of a part with nothing under any of it


@inlined
def measure_size(
    extent: Extent, cells: int, flats: int, circulation: int, scale: Scale, record: Array
) -> None:
    """Record the metrics that follow from a design's extent and its counts alone."""
    width, depth, storey, plot_area = scale
    record["floor_area"] = area = cells * width * depth
    record["volume"], record["plot_ratio"] = area * storey, area / plot_area
    record["footprint_x"], record["footprint_y"] = extent[0] * width, extent[1] * depth
    record["height"] = extent[2] * storey
    record["flats"] = record["apartments"] = flats
    record["circulation"] = circulation
    record["circulation_share"] = share = 100 * circulation / cells
    record["net_to_gross"] = 100 - share


@inlined
def measure_skin(layout: Layout, tables: BriefTables, record: Array) -> None:
    """Record the outside faces, and what stands on what. Call it after `measure_size`."""
    rows, extent, cells = layout.rows_x, layout.extent, layout.counts[0].cells
    # Along each axis, every run of cells has two ends.
    runs_x = runs_y = runs_z = propped = covered = 0
    for y in range(extent[0, 1] + 1, extent[1, 1] + 2):
        stack = shadow = 0
        for z in range(1, extent[1, 2] + 2):
            row = rows[z, y]
            stack, shadow = row & (stack | tables.grounded[z, y]), shadow | row
            runs_x += count_bits(row & ~(row << 1))
            runs_y += count_bits(row & ~rows[z, y - 1])
            runs_z += count_bits(row & ~rows[z - 1, y])
            propped += count_bits(stack)
        covered += count_bits(shadow)

    width, depth, storey = tables.module[0], tables.module[1], tables.module[2]
    record["faces"] = 2 * (runs_x + runs_y + runs_z)
    walls = (runs_x * depth + runs_y * width) * storey
    record["surface_area"] = 2 * (walls + runs_z * width * depth)
    record["envelope_ratio"] = record["surface_area"] / record["volume"]
    record["coverage"] = 100 * covered * width * depth / tables.plot_area
    record["overhang"] = 100 * (cells - propped) / cells


@inlined
def longest_cantilever(layout: Layout, tables: BriefTables) -> float:
    """Return it in metres, by spreading along each floor from the cells that rest on others."""
    rows, reached = layout.rows_x, layout.spare_rows[1]
    longest = 0
    for z in range(2, layout.extent[1, 2] + 2):
        first, last, left_over = layout.extent[1, 1] + 1, 0, 0
        for y in range(layout.extent[0, 1] + 1, layout.extent[1, 1] + 2):
            row = rows[z, y]
            reached[y] = row & (rows[z - 1, y] | tables.grounded[z, y])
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
    return float(longest * max(tables.module[0], tables.module[1]))
