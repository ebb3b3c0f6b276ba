"""A design's grammar or program, which a brief can name."""

from pathlib import Path

from ...storage.files import write_file
from ..design import Design


def write(path: Path, design: Design) -> None:
    write_file(path, design.problem.scripted.to_script(design.genome))
