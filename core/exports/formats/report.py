"""A run's report: one HTML file that needs no network."""

from functools import partial
from pathlib import Path

from ...errors import UserError
from ...goals.figures import MET
from ...search.selection import distinct
from ...storage.files import write_file
from .. import charts
from ..design import Design, champion_file
from ..templates import picture_of, render

_CROWD = 200  # designs in the trade-off chart
_PICTURED = 100  # champions


def write(path: Path, design: Design) -> None:
    if design.results is None:
        raise UserError("A report shows a whole run: export the run, and not one design.")
    results, search = design.results, design.results.search
    brief, run = search.brief, search.run
    metrics = [brief.language.metric(key) for key in brief.goals]
    charted = max(_CROWD, run.champions.size)
    designs = distinct(run.champions, run.kinds, run.population).first(charted)
    styles = ["best", *["shown"] * (run.champions.size - 1), *["crowd"] * designs.size]
    columns = brief.language.in_goal_units(brief.goals, designs.metrics, brief.design)
    titles = [metric.title for metric in metrics]
    events = search.journal.events()
    statistics = charts.thinned(search.journal.statistics)
    picture = partial(picture_of, search.problem)
    page = render(
        Path(__file__).with_name("report.html.jinja"),
        results.summary["name"],
        brief,
        result=results.summary,
        linked=[each for each in results.written if each.module != "script"],  # that is shown
        champion_file=champion_file,
        full_score=search.problem.full_score,
        goal_metrics=metrics,
        is_met=dict(zip(brief.goals, run.champions.misses[0] <= MET, strict=True)),
        events=events,
        curves=charts.curves(statistics, [at for at, _ in events], 1000, 280, is_ruled=True),
        trade_offs=len(metrics) > 1
        and charts.trade_offs(columns, titles, styles[: designs.size], 1000, 320),
        pictures=[picture(genome) for genome in run.champions.genomes[:_PICTURED]],
        scripts=brief.language.script
        and list(map(search.problem.scripted.to_script, run.champions.genomes)),
        others=[{**each.figures, "picture": picture(each.genome)} for each in results.gallery],
    )
    write_file(path, page)
