"""Opening a DXF file however it was saved, and what it says of its units and its place."""

import io
import logging
import math
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import TYPE_TABLE
from ezdxf.tools.codepage import toencoding

from ... import limits
from ...errors import UserError, clipped
from ...schema import Floats
from ...text.decoding import decode
from ..layers import METRES_IN
from .files import cut_short

# By their numbers in the header. The others are too large or too small for a site.
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "us-ft"}
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(\w+)")
_START = re.compile(r"^[ \t]*0[ \t]*\n[ \t]*SECTION", re.MULTILINE)
_ENTITIES = re.compile(r"\n[ \t]*2[ \t]*\n[ \t]*ENTITIES[ \t]*\n")
_COMMA = re.compile(r"\n *(\d+) *\n *-?\d+,\d+(?:[eE][-+]?\d+)? *(?=\n)")
_EPSG = re.compile(r'<Alias(?=[^>]*"CoordinateSystem")[^>]*\bid="(\d+)"')
_GEOGRAPHIC = 3  # a type of GEODATA

# Without a handler, each thing that ezdxf mends would be printed.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def open_drawing(path: Path) -> tuple[Drawing, list[str]]:
    """Return the drawing, and a note if it had to be mended."""
    limits.DRAWING_SIZE.check(path.name, path.stat().st_size / limits.MEGABYTE)
    raw = path.read_bytes()
    try:
        if raw.startswith(b"AutoCAD Binary DXF"):
            if b"EOF\0" not in raw[-100:]:
                raise cut_short(path)
            return Drawing.load(binary_tags_loader(raw, errors="replace")), []
        text = _text(path, raw)
        with suppress(Exception):
            return Drawing.read(io.StringIO(text)), []
        drawing, _ = recover.read(io.BytesIO(text.encode("ascii", "dxfreplace")))
    except (UserError, MemoryError):
        raise
    except Exception as error:  # ezdxf meets damage with errors of many kinds
        cause = clipped(str(error), 100).rstrip(".") or "its structure is broken"
        raise UserError(f"{path.name} is damaged ({cause}): export it again.") from error
    return drawing, [f"{path.name} has faults, which were mended: check that nothing is missing."]


def _text(path: Path, raw: bytes) -> str:
    """Return the file's text from its first section on, with decimal points."""
    try:
        raw.decode()
    except UnicodeDecodeError:
        # Many programs state the Western code page whichever they write, so that one is guessed.
        page = toencoding(stated[1].decode().upper()) if (stated := _CODE_PAGE.search(raw)) else ""
        if page not in ("", "cp1252"):
            raw = raw.decode(page, "replace").encode()
    text = decode(raw) or ""
    if not (start := _START.search(text)):
        raise UserError(f"{path.name} is not a DXF file: save it as DXF from a CAD program.")
    entities = _ENTITIES.search(text)
    if text.find("ENDSEC", entities.end()) < 0 if entities else "EOF" not in text[-100:]:
        raise cut_short(path)
    return _COMMA.sub(_with_point, text[start.start() :])


def _with_point(tag: re.Match[str]) -> str:
    return tag[0].replace(",", ".") if TYPE_TABLE.get(int(tag[1][:9])) is float else tag[0]


def readable(text: str) -> str:
    """Return text without the escapes in which older files hold other alphabets."""
    with suppress(ValueError):
        text = decode_mif_to_unicode(decode_dxf_unicode(text)) if "\\" in text else text
    return " ".join(text.encode(errors="replace").decode().split())


def stated_unit(drawing: Drawing) -> float:
    """Return the metres in a unit, as the header states, or 0."""
    return METRES_IN.get(_UNITS.get(drawing.header.get("$INSUNITS", 0), ""), 0.0)


def map_place(drawing: Drawing) -> tuple[str, Floats | None]:
    """Return the drawing's reference system, and any matrix (4, 4) that takes it onto that."""
    data = drawing.modelspace().get_geodata()
    if data is None or not (code := _EPSG.search(data.coordinate_system_definition)):
        return "", None
    crs, said = f"EPSG:{code[1]}", data.dxf
    source, target = np.array(said.design_point.xyz), np.array(said.reference_point.xyz)
    if np.allclose(source[:2], target[:2], rtol=0, atol=1e-3):
        return crs, None
    import pyproj

    try:
        system = pyproj.CRS(crs)
    except pyproj.exceptions.CRSError:
        return "", None
    if not system.is_projected:
        return "", None
    if said.coordinate_type == _GEOGRAPHIC and (np.abs(target[:2]) <= (180, 90)).all():
        onto = pyproj.Transformer.from_crs(system.geodetic_crs, system, always_xy=True)
        target[:2] = onto.transform(target[0], target[1])
    scale = (said.horizontal_unit_scale or 1) / system.axis_info[0].unit_conversion_factor
    turn = math.atan2(said.north_direction.x, said.north_direction.y)
    cos, sin = math.cos(turn), math.sin(turn)
    matrix = np.eye(4)
    matrix[:3, :3] = scale * np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    matrix[:2, 3] = (target - matrix[:3, :3] @ source)[:2]
    return crs, matrix
