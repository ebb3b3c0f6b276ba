"""A study's changes to its brief, each a dotted key and a value."""

from collections.abc import Iterator
from typing import Any

from ..brief.model import Brief
from ..errors import UserError, suggest
from ..table import Table, plain

SECTIONS = ("search", "design", "goals")
_GOAL_KINDS = ({"target"}, {"min", "max"}, {"aim"})  # a goal is of just one


def read_changes(entries: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Keys may be nested, dotted or both. `prefix` is for messages."""
    changes: dict[str, Any] = {}
    for parts, value in _leaves(entries, []):
        key = ".".join(parts)
        if parts[0] not in SECTIONS:
            raise UserError(f"Unknown key '{prefix}{key}': {_cure(parts[0])}")
        if not 2 <= len(parts) <= (3 if parts[0] == "goals" else 2):
            raise UserError(
                f"{prefix}{key} is no setting: name one such as search.population, "
                "design.length or goals.height.target."
            )
        if key == "search.seed":
            raise UserError(f"{prefix}{key} cannot be set here: list the seeds under seeds.")
        if any(f"{key}.".startswith(f"{k}.") or k.startswith(f"{key}.") for k in changes):
            raise UserError(f"{prefix}{key} is given twice: keep one.")
        changes[key] = value
    return changes


def _leaves(entries: dict[str, Any], above: list[str]) -> Iterator[tuple[list[str], Any]]:
    for key, value in entries.items():
        parts = [*above, *map(plain, key.split("."))]
        if isinstance(value, dict) and (value or len(parts) == 1):
            yield from _leaves(value, parts)
        else:
            yield parts, value


def _cure(word: str) -> str:
    if (nearest := suggest(word, SECTIONS)).endswith("?"):
        return nearest
    return "start it with search, design or goals, as in search.population."


def changed(data: dict[str, Any], base: Brief, changes: list[tuple[str, Any]]) -> dict[str, Any]:
    """`data` is the brief as written, so that what follows from a setting follows its change."""
    top = Table(data, "", None)
    tables = {section: top.table(section, None).entries() for section in SECTIONS}
    if "goals" not in top:
        tables["goals"] = dict(base.language.default_goals)
    script = base.language.text
    if script:
        # Its file is beside the brief, and any that the study names is beside the study.
        tables["design"][script.text_key] = base.design[script.text_key]
    goal_changes: dict[str, dict[str, Any]] = {}
    for key, value in changes:
        section, name, *inner = key.split(".")
        if inner:
            goal_changes.setdefault(name, {})[inner[0]] = value
            continue
        tables[section][name] = value
        if section == "goals":
            goal_changes.pop(name, None)
        elif script and key == f"design.{script.key}":
            tables["design"].pop(script.text_key, None)
    for name, given in goal_changes.items():
        tables["goals"][name] = _amended(base, name, given)
    return {**top.entries(), **tables, "name": base.name}


def _amended(base: Brief, name: str, given: dict[str, Any]) -> dict[str, Any]:
    """A target given to a goal that had a range takes the range's place, and so on."""
    entry = base.goals[name].as_entry() if name in base.goals else {}
    if any(kind & given.keys() for kind in _GOAL_KINDS):
        ousted = {key for kind in _GOAL_KINDS if not kind & given.keys() for key in kind}
        entry = {key: value for key, value in entry.items() if key not in ousted}
    return entry | given
