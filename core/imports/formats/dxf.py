"""CAD drawings. The modules that are named after this one load ezdxf, and so are loaded late."""

from pathlib import Path

from ...storage.cad_library import load_ezdxf
from ..layers import Layer


def read(path: Path) -> list[Layer]:
    load_ezdxf()
    from . import dxf_layers

    return dxf_layers.read(path)
