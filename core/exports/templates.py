"""What a run's report and a study's have in common."""

import base64
from pathlib import Path
from typing import Any

import jinja2
import tomli_w

from ..brief.model import Brief
from ..schema import Genome
from ..search.problem import Problem
from .formats.svg import as_svg
from .picture import draw_design


def render(path: Path, title: str, brief: Brief, **values: Any) -> str:
    """Fill a report's template, which can include the head that all reports share."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([path.parent, Path(__file__).parent]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    template, brief_text = environment.get_template(path.name), tomli_w.dumps(brief.as_data())
    return template.render(title=title, brief=brief, brief_text=brief_text, **values)


def picture_of(problem: Problem, genome: Genome) -> str:
    """Return a design's plan or its shaded view, as a data URL."""
    brief = problem.brief
    if brief.language.has_drawings:
        kind, image = "svg+xml", as_svg(problem.drawn.draw(genome)).encode()
    else:
        mesh = problem.language.preview(genome)
        kind, image = "png", draw_design(mesh, brief.language.materials, brief.local_site)
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
