"""A drawing as layers: for each of its own, one of areas, of lines and of points."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from ...errors import clipped
from ...schema import Array, Bools
from ..layers import THICKNESS, Layer
from . import dxf_areas, dxf_file
from .dxf_areas import Area
from .dxf_meshes import bodies
from .dxf_pieces import Piece, Unpacker
from .dxf_texts import Labels, written_levels
from .files import NothingToRead, stated_system

_FAR = 20  # times as far as all the rest


def read(path: Path) -> list[Layer]:
    drawing, notes = dxf_file.open_drawing(path)
    unpacker = Unpacker(drawing, path.name)
    pieces = unpacker.model()
    if pieces and (is_stray := _strays(pieces)).any():
        pieces = [piece for piece, is_far in zip(pieces, is_stray, strict=True) if not is_far]
        notes.append(f"{path.name}: strays far from the rest are left out ({is_stray.sum():,}).")
    crs, matrix = dxf_file.map_place(drawing)
    if matrix is not None:
        pieces = [piece.moved(matrix, piece.layer) for piece in pieces]
    unread = ", ".join(f"{n:,} × {clipped(what)}" for what, n in unpacker.skipped.most_common(5))
    cure = "explode or bind them in CAD, to polylines or meshes"
    if unread:
        notes.append(f"{path.name} has things that cannot be read ({unread}): {cure}.")

    found = list(_layers(path.name, pieces, unpacker.hidden))
    if not found:
        cause = f"only things that cannot be read ({unread}): {cure}" if unread else ""
        cause = cause or "no lines, hatches, meshes or levels in its model space"
        raise NothingToRead(f"{path.name} has {cause}.")
    if hidden := sorted({name for name, _ in found} & unpacker.hidden):
        listed = clipped(", ".join(hidden), 200)
        notes.append(f"{path.name}: layers that are frozen or off are not used ({listed}).")
    crs = crs or stated_system(path)
    unit = dxf_file.stated_unit(drawing) if matrix is None else 0.0
    return [
        replace(
            layer,
            crs=crs,
            unit=unit,
            use="none" if name in hidden else None,
            notes=() if n else tuple(notes),
        )
        for n, (name, layer) in enumerate(found)
    ]


def _strays(pieces: Sequence[Piece]) -> Bools:
    """Find the few pieces that a wide gap parts from the rest."""
    points = np.vstack([piece.points[:, :2] for piece in pieces])
    starts = np.cumsum([0, *(len(piece.points) for piece in pieces[:-1])])
    lows, highs = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    sizes = np.hypot(*(highs - lows).T)
    middle = np.quantile((lows + highs) / 2, 0.5, axis=0, method="lower")
    away = np.hypot(*np.maximum(np.maximum(lows - middle, middle - highs), 0).T)
    order = np.argsort(away)
    half = len(order) // 2
    reach = np.maximum(away[order], np.quantile(sizes[order[: half + 1]], 0.95, method="higher"))
    gaps = np.flatnonzero((away[order][1:] > _FAR * reach[:-1]) & (reach[:-1] > 0))
    if not len(gaps := gaps[gaps >= half]):
        return np.zeros(len(pieces), bool)
    is_far = away > away[order[gaps[0]]]
    # A legend or a title block at the origin may have more pieces than the map has.
    is_at_origin = np.hypot(*middle) < 3 * reach[gaps[0]]
    if is_at_origin and is_far.sum() > max(20, len(pieces) / 10) and away[is_far].min() > 1e5:
        rest = np.flatnonzero(is_far)
        is_far = ~is_far
        is_far[rest] = _strays([pieces[n] for n in rest])
    return is_far


def _layers(file: str, pieces: list[Piece], hidden: set[str]) -> Iterator[tuple[str, Layer]]:
    """Yield the layers, each after the name of the drawing's layer that it is from."""
    sorted_pieces: dict[str, dict[str, list[Piece]]] = defaultdict(lambda: defaultdict(list))
    for piece in pieces:
        if piece.kind != "curve" or (piece.points[:, :2] != piece.points[0, :2]).any():
            sorted_pieces[piece.layer][piece.kind].append(piece)
    texts = [piece for piece in pieces if piece.kind == "text" and piece.layer not in hidden]
    labels = Labels(texts)
    written = defaultdict(list)
    for mark, level in written_levels([piece for piece in pieces if piece.kind == "mark"], texts):
        written[mark.layer].append((*mark.points[0, :2], level))

    for name, own in sorted(sorted_pieces.items()):
        loops: list[Piece] = []
        loose: list[Piece] = []
        for curve in own["curve"]:
            (loops if dxf_areas.is_loop(curve) else loose).append(curve)
        solids, sheets = bodies(own["faces"])
        areas = dxf_areas.drawn_areas(loops, own["hatch"])
        areas = [] if _are_contours(loops, loose) else dxf_areas.with_enclosed(areas, loose)
        layers = []
        if areas or solids:
            layers.append(_areas(file, name, areas + solids, labels))
        if loose or len({loop.points[0, 2] for loop in loops}) > 1:
            layers.append(Layer(file, name, "lines", _shapes(own["curve"])))
        # Where marks have levels, those at 0 have none.
        spots = np.vstack([np.empty((0, 3)), *(m.points for m in own["mark"] if m.points[0, 2])])
        if len(spots := np.vstack([spots, *sheets])) and spots[:, 2].any():
            layers.append(Layer(file, name, "points", np.empty(0, object), points=spots))
        for layer in layers:
            yield name, replace(layer, name=f"{name} ({layer.kind})") if layers[1:] else layer
        if name in written:
            # These are no z, as a drawing in millimetres still has its levels written in metres.
            x, y, levels = np.transpose(written[name])
            title = f"{name} (written levels)" if layers else name
            shapes = np.asarray(shapely.points(x, y))
            yield name, Layer(file, title, "points", shapes, {"level": levels.tolist()})


def _are_contours(loops: list[Piece], loose: list[Piece]) -> bool:
    """Return whether curves are level, at several levels, and open or one within another."""
    curves = loops + loose
    if len({curve.points[0, 2] for curve in curves}) < 3:
        return False
    if any(curve.height or np.ptp(curve.points[:, 2]) > 1e-6 for curve in curves):
        return False
    if sum(len(curve.points) > 2 for curve in loose) > len(curves) / 2:
        return True
    discs = np.array([shapely.Polygon(loop.points[:, :2]) for loop in loops], object)
    starts = shapely.points(np.reshape([loop.points[0, :2] for loop in loops], (-1, 2)))
    inner = np.unique(shapely.STRtree(np.asarray(starts)).query(discs, "contains")[1])
    return len(inner) + len(loose) > 0.6 * len(curves) and len(inner) > 1


def _shapes(curves: Sequence[Piece]) -> Array:
    """Return the curves as lines (n,). Single strokes that follow one another become one."""
    lines = dxf_areas.lines_of(curves, 3 if any(c.points[:, 2].any() for c in curves) else 2)
    is_stroke = shapely.get_num_points(lines) == 2
    if not is_stroke.any():
        return lines
    chains = shapely.line_merge(shapely.multilinestrings(lines[is_stroke]))
    return np.concatenate([lines[~is_stroke], shapely.get_parts(chains)])


def _areas(file: str, name: str, areas: list[Area], labels: Labels) -> Layer:
    shapes = np.array([area.shape for area in areas], object)
    fields: dict[str, Sequence[str | float | None]] = {}
    if any(names := labels.names(name, shapes)):
        fields["name"] = names
    if any(area.height for area in areas):
        fields[THICKNESS] = [float(area.height) or None for area in areas]
    if any(levels := [area.level for area in areas]):
        shapes = shapely.force_3d(shapes, levels)
    models = [area.model for area in areas]
    return Layer(file, name, "areas", shapes, fields, models=models if any(models) else ())
