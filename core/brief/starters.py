"""The settings and goals that a language starts from, where a user has chosen no preset.

A language's own defaults are its paper's, some of which give designs a metre across.
"""

from dataclasses import replace
from functools import cache

from ..goals.goal import Goal
from ..languages.giving_way import ASIDE
from ..site.model import Site
from .files import SHIPPED, load_file
from .model import Brief

ON_A_PLOT, AMONG_EMPTIES = "_on_a_plot", "_among_empties"


@cache
def starter(language: str, setting: str = "") -> Brief | None:
    """Return a language's starter. A user's own has none, and few have one for a setting."""
    path = SHIPPED / "starters" / f"{language.removeprefix(ASIDE)}{setting}.toml"
    brief = load_file(path) if path.is_file() else None
    return brief if brief and brief.language.key == language else None


def sized_for(brief: Brief, site: Site) -> Brief:
    """Return a starter with the goals that follow from a plot."""
    return replace(brief, goals=brief.language.goals_on_plot(brief.goals, site))


def is_default(brief: Brief, key: str, goal: Goal) -> bool:
    """Return whether the user may have been given this goal without asking for it."""
    language = brief.language
    sized = language.usual_tables(brief.design, brief.site).get("goals", {})
    tables = language.default_goals, language.last_resort_goals, sized
    starters = filter(None, (starter(language.key), starter(language.key, ON_A_PLOT)))
    given = [Goal(**table[key]) for table in tables if key in table]
    return goal in given or any(each.goals.get(key) == goal for each in starters)
