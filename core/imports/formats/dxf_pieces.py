"""All that a drawing's model shows, with each block in its place, as plain pieces."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple

import numpy as np
from ezdxf.document import Drawing
from ezdxf.render.mesh import MeshBuilder

from ... import limits
from ...errors import UserError
from ...schema import Floats
from .dxf_curves import curve, hatch_rings
from .dxf_file import readable

_UNREADABLE = ("3DSOLID", "REGION", "BODY", "SURFACE", "ACAD_PROXY_ENTITY", "AEC")
_NO_ISLANDS = 2  # a style of hatch


class Piece(NamedTuple):
    layer: str
    kind: Literal["curve", "hatch", "faces", "mark", "text"]
    points: Floats  # (n, 3)
    sizes: tuple[int, ...] = ()  # how many of those each ring of a hatch has, or each face
    height: float = 0.0  # a curve's thickness, or the height of a text's letters
    words: tuple[tuple[str, str], ...] = ()  # a text, or a block's attributes, each after its tag

    def moved(self, matrix: Floats, layer: str) -> "Piece":
        """Return it moved by a matrix (4, 4), on a layer."""
        scale = np.hypot(*matrix[:2, 1]) if self.kind == "text" else matrix[2, 2]
        points = self.points @ matrix[:3, :3].T + matrix[:3, 3]
        return self._replace(layer=layer, points=points, height=self.height * scale)


class Unpacker:
    """An Unpacker reads each block once, and counts what it could not read."""

    def __init__(self, drawing: Drawing, file: str) -> None:
        self.drawing, self.file = drawing, file
        self.skipped: Counter[str] = Counter()
        self._names = {layer.dxf.name.lower(): readable(layer.dxf.name) for layer in drawing.layers}
        self._frozen = {readable(layer.dxf.name) for layer in drawing.layers if layer.is_frozen()}
        off = {readable(layer.dxf.name) for layer in drawing.layers if layer.is_off()}
        self.hidden = self._frozen | off
        self._blocks: dict[str, list[Piece]] = {}
        self._counts: dict[str, int] = {}

    def model(self) -> list[Piece]:
        entities = [entity for entity in self.drawing.modelspace() if _is_shown(entity)]
        limits.DRAWN_THINGS.check(self.file, self._count(entities, ()))
        return self._pieces(entities)

    def _count(self, entities: Iterable[Any], within: tuple[str, ...]) -> int:
        """Return how many things there would be, without making them."""
        limits.BLOCK_DEPTH.check(self.file, len(within))
        total = 0
        for entity in entities:
            if entity.dxftype() != "INSERT" or (block := entity.block()) is None:
                total += 1
                continue
            if block.name in within:
                name = readable(block.name)
                raise UserError(f"{self.file} is damaged: its block '{name}' holds itself.")
            if block.name not in self._counts:
                self._counts[block.name] = self._count(block, (*within, block.name))
            rows, columns = _array_size(entity)
            total += rows * columns * (1 + self._counts[block.name])
        return min(total, 10**15)

    def _pieces(self, entities: Iterable[Any]) -> list[Piece]:
        pieces, corners = [], 0
        for entity in filter(_is_shown, entities):
            try:
                for piece in self._read(entity):
                    if (corners := corners + len(piece.points)) > limits.DRAWN_POINTS.most:
                        raise UserError(limits.DRAWN_POINTS.passed_by(self.file))
                    if len(piece.points) and np.abs(piece.points).max() < 1e12:
                        pieces.append(piece)
            except (UserError, MemoryError):
                raise
            except Exception:  # ezdxf meets damage with errors of many kinds
                self.skipped[f"damaged {entity.dxftype()}"] += 1
        return pieces

    def _layer(self, entity: Any) -> str:
        """Return the name of an entity's layer, in which capitals make no difference."""
        name = entity.dxf.layer
        if name.lower() not in self._names:
            self._names[name.lower()] = readable(name) or "0"
        return self._names[name.lower()]

    def _read(self, entity: Any) -> Iterator[Piece]:
        kind, said = entity.dxftype(), entity.dxf
        if kind.startswith(_UNREADABLE) or kind.endswith("SURFACE"):
            self.skipped[kind] += 1
        elif kind == "INSERT":
            yield from self._inserted(entity)
        elif kind == "POINT":
            yield Piece(self._layer(entity), "mark", np.array([said.location.xyz]))
        elif kind in ("TEXT", "MTEXT"):
            yield from self._text(entity, self._layer(entity))
        elif kind in ("HATCH", "MPOLYGON"):
            rings = hatch_rings(entity)
            is_filled = said.get("hatch_style") == _NO_ISLANDS
            for some in [[ring] for ring in rings] if is_filled else [rings] * bool(rings):
                yield Piece(self._layer(entity), "hatch", np.vstack(some), tuple(map(len, some)))
        elif (faces := _faces(entity)) is not None:
            corners = np.array([corner.xyz for face in faces for corner in face])
            yield Piece(self._layer(entity), "faces", corners, tuple(map(len, faces)))
        elif (points := curve(entity)) is not None:
            rise = said.get("thickness", 0) if said.is_supported("thickness") else 0
            yield Piece(self._layer(entity), "curve", points, (), rise and rise * said.extrusion.z)
            if kind == "CIRCLE":
                centre = entity.ocs().to_wcs(said.center)
                yield Piece(self._layer(entity), "mark", np.array([centre.xyz]), (), said.radius)

    def _text(self, entity: Any, layer: str) -> Iterator[Piece]:
        said = entity.dxf
        if entity.dxftype() == "MTEXT":
            place, height = said.insert, said.char_height
        else:
            _, start, end = entity.get_placement()
            place, height = entity.ocs().to_wcs(start.lerp(end) if end else start), said.height
        if text := readable(entity.plain_text()):
            yield Piece(layer, "text", np.array([place.xyz]), (), height, (("", text),))

    def _inserted(self, insert: Any) -> Iterator[Piece]:
        layer, said, block = self._layer(insert), insert.dxf, insert.block()
        words = tuple((readable(a.dxf.tag), readable(a.plain_text())) for a in insert.attribs)
        place = np.array([insert.ocs().to_wcs(said.insert).xyz])
        yield Piece(layer, "mark", place, words=words)
        for attribute in insert.attribs[:1]:
            yield from (text._replace(points=place) for text in self._text(attribute, layer))
        if block is None or block.block.is_xref:
            self.skipped[f"reference to '{readable(said.name)}'"] += 1
            return
        if block.name not in self._blocks:
            self._blocks[block.name] = self._pieces(block)
        pieces, (rows, columns) = self._blocks[block.name], _array_size(insert)
        corners = rows * columns * sum(len(piece.points) for piece in pieces)
        limits.DRAWN_POINTS.check(self.file, corners)
        for each in insert.multi_insert() if rows * columns > 1 and pieces else [insert]:
            matrix = np.array(list(each.matrix44().rows())).T
            for piece in pieces:
                is_taken = piece.layer == "0" or layer in self._frozen
                yield piece.moved(matrix, layer if is_taken else piece.layer)


def _is_shown(entity: Any) -> bool:
    said = entity.dxf
    return not (said.is_supported("invisible") and said.invisible)


def _array_size(insert: Any) -> tuple[int, int]:
    return max(1, insert.dxf.row_count), max(1, insert.dxf.column_count)


def _faces(entity: Any) -> list[list[Any]] | None:
    """Return the corners of each face of a mesh, or None for another entity."""
    kind = entity.dxftype()
    if kind == "3DFACE":
        return [entity.wcs_vertices()]
    if kind == "MESH":
        mesh = MeshBuilder.from_mesh(entity)
    elif kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh):
        mesh = MeshBuilder.from_polyface(entity)
    else:
        return None
    return [face for face in mesh.faces_as_vertices() if len(face) > 2]
