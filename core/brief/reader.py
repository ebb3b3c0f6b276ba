"""From plain data to a Brief. Files and Blender scenes both come through here."""

from pathlib import Path
from typing import Any

from ..errors import UserError
from ..geometry.two_sided import one_sided
from ..goals.goal import AIMS, REQUIRED, WEIGHT, Goal
from ..languages import SPECS
from ..languages.protocol import LanguageSpec
from ..schema import Metric, Settings
from ..site.model import Site
from ..text.table import Table
from .design_reader import read_design
from .model import FORMAT, MOST_GALLERY_MEASURES, Brief
from .placing import place, settled
from .search_settings import IDEAS, SEARCH_SETTINGS
from .site_reader import MeshSource, read_site

_TABLES = ("design", "search", "goals", "site", "gallery")
_KEYS = ("format", "name", "description", "study", "language", *_TABLES)
_GOAL_KEYS = ("target", "min", "max", "aim", "weight", "required")
_LARGEST_GOAL = 1e9


def read_brief(
    data: Any,
    meshes: MeshSource,
    path: Path | None = None,
    is_stored: bool = False,
    from_scene: bool = False,
) -> Brief:
    """Check plain data, and return its Brief. Only one with a `path` can name a script's file.

    A stored brief is taken at its word: no ground, origin or goal is found for it, and no mesh is
    mended, so that its genomes build what they did. Messages about a scene name its objects.
    """
    (top := Table(data, "", None)).check_format("The brief", FORMAT)
    if "brief" in top and "language" not in top:
        raise UserError(
            "This is a study, not a brief: give it to the command shape-evolution study."
        )
    top = Table(data, "", _KEYS)
    language = SPECS[top.choice("language", list(SPECS))]
    source: MeshSource = meshes if is_stored else lambda name, up: one_sided(meshes(name, up))
    site = read_site(top, source, from_scene, is_stored)
    design, given = read_design(top, language, path), top.table("design", None)
    goals = _read_goals(top, language, design, site)
    usual = language.usual_tables(design, site).get("search", {})
    unset = {key: value for key, value in usual.items() if key not in top.table("search", None)}
    search = {**top.settings("search", SEARCH_SETTINGS), **unset}
    if (is_stored or top.flag("study", False)) and IDEAS.key not in top.table("search", None):
        search = {**search, IDEAS.key: 0}  # as it was run, or as it was published
    if is_stored:
        design |= {key: old for key, old in language.added_settings.items() if key not in given}
        site, placed = settled(site), dict[str, Any]()
    else:
        design |= language.suit_goals(design, goals)
        site, placed = place(language, design, site, "outline" in given)
    gallery, metrics = top.table("gallery", ["measures"]), [each.key for each in language.metrics]
    measures = gallery.choices("measures", metrics, MOST_GALLERY_MEASURES)
    usual_name = path.stem if path else "Untitled"
    return Brief(
        name=top.text("name", usual_name).strip() or usual_name,
        description=top.text("description"),
        study=top.flag("study", False),
        language=language,
        design=design | placed,
        search=search,
        goals=goals,
        site=site,
        unplaced={key: design[key] for key in placed},
        gallery_measures=measures or language.gallery_measures,
    )


def _read_goals(
    top: Table, language: LanguageSpec, design: Settings, site: Site
) -> dict[str, Goal]:
    keys = [metric.key for metric in language.metrics]
    is_bare = not any(metric.comes_with(design, site.present) for metric in language.metrics)
    usual = language.default_goals or (language.last_resort_goals if is_bare else {})
    defaults = Table(dict(language.usual_tables(design, site).get("goals", usual)), "goals", keys)
    listed = top.table("goals", keys) if "goals" in top else defaults
    goals = {
        key: _read_goal(listed.table(key, _GOAL_KEYS), language.metric(key))
        for key in listed.entries()
    }
    used = list(map(language.metric, goals))
    for metric in language.metrics:
        if metric.comes_with(design, site.present) and not metric.is_covered(used):
            goals.setdefault(metric.key, Goal(**metric.usual_goal))
    # One order, however they were listed: the order of a sum decides its last digit, and so ties.
    return {key: goals[key] for key in keys if key in goals}


def _read_goal(entry: Table, metric: Metric) -> Goal:
    if ("target" in entry) + ("min" in entry or "max" in entry) + ("aim" in entry) != 1:
        raise UserError(f"{entry.path} must have one of a target, a range (min, max) or an aim.")
    largest = 100 if metric.percent_of else _LARGEST_GOAL
    target, low, high = (
        entry.number(key, 0, largest, metric.goal_unit) if key in entry else None
        for key in ("target", "min", "max")
    )
    if low is not None and high is not None and low > high:
        raise UserError(f"{entry.path} has its min ({low:g}) above its max ({high:g}): swap them.")
    aim = entry.choice("aim", [aim.key for aim in AIMS]) if "aim" in entry else None
    goal = Goal(target, low, high, aim, entry.setting(WEIGHT), entry.setting(REQUIRED))
    if goal.required and goal.is_open_ended(metric):
        raise UserError(
            f"{entry.path} cannot be required, as there is always more to be had: "
            "require a least value (min) instead."
        )
    return goal
