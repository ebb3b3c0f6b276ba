"""What a passer-by would call a block, or a scheme of several."""

import numpy as np

from ...kernels.jit import kernel
from ...schema import Bools, Floats, Ints
from .building import Building
from .layout import NO_EXIT

_SLENDER, _SQUAT, _LONG = 1.25, 0.5, 1.7  # ratios of height to length, and of length to width
_HIGH_PART = 0.6  # of the height
_COUNTS = {2: "two", 3: "three"}
_GREEN = 18  # cells across a scheme that has room for one
_NEAR = 2  # cells from one block to another of its group


def features(building: Building) -> tuple[str, ...]:
    """Return its massing or its site plan, and then the most striking of its other features."""
    lattice = building.plot.lattice
    x, y, z = (cells := lattice.coordinates[building.cells]).T - cells.min(axis=0)[:, None]
    tops = np.zeros((x.max() + 1, y.max() + 1))
    np.maximum.at(tops, (x, y), z + 1)
    # Many entrances make an estate, even if its blocks touch.
    if len(blocks := _pieces(tops > 0, least=1)) > 1 or (building.exit_sides != NO_EXIT).sum() > 5:
        return _scheme_words(tops, blocks)
    bottoms = tops.copy()
    np.minimum.at(bottoms, (x, y), z)
    return _block_words(tops, bottoms, lattice.module)


def _block_words(tops: Floats, bottoms: Floats, module: Floats) -> tuple[str, ...]:
    """Describe one building by the floors (x, y) at which each of its columns ends and begins."""
    is_built, is_high = tops > 0, tops > _HIGH_PART * tops.max()
    high = _cropped(is_high)
    width, length = np.sort(high.shape * module[:2])
    slenderness, area = tops.max() * module[2] / length, is_built.sum()
    massing = {
        "low-rise": slenderness < _SQUAT,
        "linked blocks": len(_pieces(is_high)) > 1,
        "slab": length > _LONG * width and slenderness < 2 * _SLENDER,
        "tower": slenderness > _SLENDER,
        "block": True,
    }
    has_podium = (is_built & (tops <= 0.45 * tops.max())).sum() > 0.35 * area
    levels = np.bincount(tops[is_built].astype(int))
    others = {
        "low wings": has_podium,
        "terraced": not has_podium and (levels >= 0.12 * area).sum() >= 3,
        "top-heavy": (bottoms >= max(2, tops.max() / 2)).sum() > 0.25 * area,
    }
    plan = "round a court" if _count_yard_cells(is_built) >= 4 else _plan_word(high)
    return next(filter(massing.get, massing)), *filter(None, [plan]), *filter(others.get, others)


def _plan_word(is_built: Bools) -> str:
    """Name a plan (x, y) by the corners that are cut out of its box. A plain one has no name."""
    notched = []
    for turn in range(4):
        is_clear = np.rot90(is_built, turn).cumsum(axis=0).cumsum(axis=1) == 0
        notched.append(is_clear[1:, 1:].any() and is_clear.sum() >= 0.12 * is_built.size)
    if sum(notched) == 2:
        return "Z-shaped" if notched[0] == notched[2] else "T-shaped"
    return {0: "", 1: "L-shaped"}.get(sum(notched), "cross-shaped")


def _scheme_words(tops: Floats, blocks: list[Ints]) -> tuple[str, ...]:
    sizes = np.array([len(block) for block in blocks])
    spans = np.sort([np.ptp(block, axis=0) + 1 for block in blocks])
    heights = np.array([tops[tuple(block.T)].max() for block in blocks])
    is_mixed = sizes[heights <= heights.max() / 2].sum() > 0.2 * sizes.sum()
    others = {
        "long blocks": sizes[spans[:, 1] >= 2.2 * spans[:, 0]].sum() > 0.5 * sizes.sum(),
        "high and low": is_mixed,
        "terraced": np.bincount(tops[tops > 0].astype(int)).max() < 0.35 * sizes.sum(),
    }
    return _site_plan_word(tops > 0, len(blocks)), *filter(others.get, others)


def _site_plan_word(is_built: Bools, blocks: int) -> str:
    """Name the way in which blocks stand in a plan (x, y)."""
    places = np.argwhere(is_built)
    large = _pieces(is_built, _NEAR, len(places) // 7)
    groups = len(large) if sum(map(len, large)) > 0.75 * len(places) else 0
    across, along = np.linalg.eigvalsh(np.cov(places.T, bias=True))
    rays = (places - (np.array(is_built.shape) - 1) / 2) / is_built.shape @ (2, 2j)
    is_open = min(is_built.shape) > _GREEN and (np.abs(rays) < 0.5).mean() < 0.04
    sectors = len(np.unique(np.round(np.angle(rays) / (np.pi / 4)) % 8))
    bands = [_pieces(is_built.any(axis, keepdims=True), 2, 1) for axis in range(2)]
    plans = {
        "round a green": is_open and sectors == 8,
        "open to one side": is_open and sectors == 7,
        "along two sides": is_open and sectors >= 5 and across > 0.15 * along,
        "in rows": any(
            len(rows) > 1 and 2.8 * max(map(len, rows)) < length and blocks > 2
            for rows, length in zip(bands, is_built.shape, strict=True)
        ),
        "in a line": across < 0.15 * along and not is_open and blocks > 2 and groups != 2,
        "clustered": groups == 1,
        f"{_COUNTS.get(groups)} {'groups' if groups < blocks else 'blocks'}": groups in _COUNTS,
        "scattered": True,
    }
    return next(filter(plans.get, plans))


def _cropped(plan: Bools) -> Bools:
    x, y = np.nonzero(plan)
    return plan[x.min() : x.max() + 1, y.min() : y.max() + 1]


def _pieces(is_built: Bools, reach: int = 1, least: int = 3) -> list[Ints]:
    """Return the columns, (n, 2), of each group of `least` or more in a plan (x, y)."""
    places, ends = _flood(np.array(is_built, order="C"), reach)
    return [piece for piece in np.split(places, ends[:-1]) if len(piece) >= least]


@kernel
def _flood(is_left: Bools, reach: int) -> tuple[Ints, Ints]:
    """Empty a plan. Return its columns by groups that lie within reach, and where each ends."""
    width, depth = is_left.shape
    places, ends = np.empty((is_left.size, 2), np.int64), np.empty(is_left.size, np.int64)
    count = done = groups = 0
    for start in range(is_left.size):
        x, y = divmod(start, depth)
        if not is_left[x, y]:
            continue
        is_left[x, y], places[count, 0], places[count, 1], count = False, x, y, count + 1
        while done < count:
            x, y, done = places[done, 0], places[done, 1], done + 1
            for u in range(max(x - reach, 0), min(x + reach + 1, width)):
                for v in range(max(y - reach, 0), min(y + reach + 1, depth)):
                    if is_left[u, v]:
                        is_left[u, v], places[count, 0], places[count, 1] = False, u, v
                        count += 1
        ends[groups], groups = count, groups + 1
    return places[:count], ends[:groups]


def _count_yard_cells(is_built: Bools) -> int:
    """Return how many open cells of a plan (x, y) have the building on three sides or four."""
    sides = np.zeros(is_built.shape, int)
    for axis in range(2):
        sides += np.logical_or.accumulate(is_built, axis)
        sides += np.flip(np.logical_or.accumulate(np.flip(is_built, axis), axis), axis)
    is_yard = ~is_built & (sides >= 3)
    # A slot between two flats is no yard.
    return int((is_yard[1:, 1:] & is_yard[:-1, 1:] & is_yard[1:, :-1] & is_yard[:-1, :-1]).sum())
