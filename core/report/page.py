"""report.html: one file that needs no network."""

import base64
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import tomli_w

from ..schema import Array
from ..search.gallery import choose_gallery
from ..search.problem import Problem
from ..search.search import Search
from ..search.selection import distinct
from . import charts
from .picture import draw_design
from .sheets import as_svg

_CROWD = 200  # designs in the trade-off chart
_PICTURED = 100  # champions
_OTHER_KINDS = 6


def render_report(search: Search, result: dict[str, Any]) -> str:
    brief, run = search.brief, search.run
    metrics = [brief.language.metric(key) for key in brief.goals]
    designs = distinct(run.champions, run.kinds, run.population).first(
        max(_CROWD, run.champions.size)
    )
    styles = ["best", *["shown"] * (run.champions.size - 1), *["crowd"] * designs.size]
    columns = brief.language.in_goal_units(brief.goals, designs.metrics, brief.design)
    titles = [metric.title for metric in metrics]
    events = search.journal.events()
    statistics = charts.thinned(search.journal.statistics)

    others = choose_gallery(run, search.problem, _OTHER_KINDS, varied=True)

    picture = partial(picture_of, search.problem)
    return template(Path(__file__).with_name("report.html.jinja")).render(
        brief=brief,
        brief_text=tomli_w.dumps(brief.as_data()),
        result=result,
        full_score=search.problem.full_score,
        goal_metrics=metrics,
        events=events,
        curves=charts.curves(statistics, [generation for generation, _ in events], 1000, 260),
        trade_offs=metrics
        and charts.trade_offs(columns, titles, styles[: designs.size], 1000, 320),
        pictures=[picture(genome) for genome in run.champions.genomes[:_PICTURED]],
        scripts=brief.language.script
        and list(map(search.problem.scripted.to_script, run.champions.genomes)),
        others=[
            {**search.problem.describe(others, row), "picture": picture(others.genomes[row])}
            for row in range(1, others.size)
        ],
    )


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
    return _data("png", draw_design(mesh, brief.language.materials, brief.site.shading_triangles))


def _data(kind: str, image: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
