"""The geometry that the goals measured, as a Wavefront OBJ with y up."""

from pathlib import Path

from ...geometry.obj import write_obj
from ..design import Design


def write(path: Path, design: Design) -> None:
    write_obj(path, design.mesh())
