"""A plan as DXF, in metres."""

import io
import re
from pathlib import Path

from ...geometry.drawing import Sheet
from ...storage.cad_library import load_ezdxf
from ...storage.files import write_file
from ..design import Design
from ..sheets import PENS, extents, printable

_LONGEST_DXF_TEXT = 250  # characters: CAD programs keep no more of a line


def write(path: Path, design: Design) -> None:
    write_file(path, as_dxf(design.sheet))


def as_dxf(sheet: Sheet) -> str:
    # Late, because it takes a third of a second to load.
    load_ezdxf()
    from ezdxf import units
    from ezdxf.enums import TextEntityAlignment
    from ezdxf.filemanagement import new

    document = new("R2010", units=units.M)
    space = document.modelspace()
    for layer, (_, colour) in {**PENS, "text": ("", 7)}.items():
        document.layers.add(layer.upper(), color=colour)
    for shape in sheet.shapes:
        on_layer = {"layer": shape.layer.upper()}
        space.add_lwpolyline(shape.points, close=shape.is_closed, dxfattribs=on_layer)
        if shape.layer == "walls":
            space.add_hatch(color=256, dxfattribs=on_layer).paths.add_polyline_path(shape.points)
    for text in sheet.texts:
        entity = space.add_text(
            _dxf_text(text.words),
            height=0.72 * text.height,  # of the capitals
            rotation=90 * text.is_upright,
            dxfattribs={"layer": "TEXT"},
        )
        entity.set_placement(text.at, align=TextEntityAlignment.MIDDLE_CENTER)
    # Or it would open on an empty view of the origin.
    low, high = extents(sheet)
    space.reset_extents((*low, 0), (*high, 0))
    document.set_modelspace_vport(float(max(high - low)), ((low + high) / 2).tolist())
    written = io.StringIO()
    document.write(written)
    return written.getvalue()


def _dxf_text(words: str) -> str:
    """Escape what starts a code: a caret, %%, %< for a field, \\U+ or \\M+ for a character."""
    words = printable(words)[:_LONGEST_DXF_TEXT].replace("^", "^ ")
    words = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", words, flags=re.IGNORECASE)
    return words.replace("%", "%%%") if re.search("%[%<]", words) else words
