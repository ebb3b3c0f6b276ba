"""What a run's report and a study's have in common."""

import base64
from pathlib import Path

import jinja2

from ..schema import Array
from ..search.problem import Problem
from .formats.svg import as_svg
from .picture import draw_design


def template(path: Path) -> jinja2.Template:
    """It can include the reports' common style."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([path.parent, Path(__file__).parent]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(path.name)


def picture_of(problem: Problem, genome: Array) -> str:
    """As the address of an image, which holds the image itself."""
    brief = problem.brief
    if brief.language.has_drawings:
        return _data("svg+xml", as_svg(problem.drawn.draw(genome)).encode())
    mesh = problem.language.preview(genome)
    return _data("png", draw_design(mesh, brief.language.materials, brief.local_site))


def _data(kind: str, image: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
