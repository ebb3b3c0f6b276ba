"""A study's changes to its brief, each a dotted key and a value."""

from collections.abc import Iterator
from typing import Any

from ..brief.model import Brief
from ..errors import UserError, suggest
from ..text.table import Table, plain

SECTIONS = ("search", "design", "goals")
_GOAL_KINDS = ({"target"}, {"min", "max"}, {"aim"})  # a goal is of just one


def read_changes(entries: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return the changes by dotted key, from keys that may be nested. `prefix` is for messages."""
    changes: dict[str, Any] = {}
    amended: set[str] = set()
    for parts, value in _leaves(entries, []):
        key = ".".join(parts)
        if parts[0] not in SECTIONS:
            if not (hint := suggest(parts[0], SECTIONS)).endswith("?"):
                hint = "start it with search, design or goals, as in search.population."
            raise UserError(f"Unknown key '{prefix}{key}': {hint}")
        if not 2 <= len(parts) <= (3 if parts[0] == "goals" else 2):
            raise UserError(
                f"{prefix}{key} is no setting: name one such as search.population, "
                "design.length or goals.height.target."
            )
        if key == "search.seed":
            raise UserError(f"{prefix}{key} cannot be set here: list the seeds under seeds.")
        if key in changes or key in amended or key.rpartition(".")[0] in changes:
            raise UserError(f"{prefix}{key} is given twice: keep one.")
        changes[key] = value
        amended.add(key.rpartition(".")[0])
    return changes


def _leaves(entries: dict[str, Any], above: list[str]) -> Iterator[tuple[list[str], Any]]:
    for key, value in entries.items():
        parts = [*above, *map(plain, key.split("."))]
        if isinstance(value, dict) and (value or len(parts) == 1):
            yield from _leaves(value, parts)
        else:
            yield parts, value


def changed(data: dict[str, Any], base: Brief, changes: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return `data`, the brief as written, with the changes, so that derived values follow them."""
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


def as_understood(changes: dict[str, Any], brief: Brief) -> dict[str, Any]:
    """Respell "0.5" and "MRH" as the brief read them, so that tables and charts do not differ."""
    data, understood = brief.as_data(), {}
    for key, value in changes.items():
        section, name, *inner = key.split(".")
        read = data[section][name]
        # A goal's entry leaves out `required` where it is false.
        understood[key] = _respelt(value, read.get(inner[0], False) if inner else read)
    return understood


def _respelt(written: Any, read: Any) -> Any:
    if isinstance(written, dict) and isinstance(read, dict):
        return {
            plain(key): _respelt(part, read.get(plain(key), part)) for key, part in written.items()
        }
    if isinstance(written, list) and isinstance(read, list | tuple) and len(written) == len(read):
        return list(map(_respelt, written, read))
    if not isinstance(written, str):
        return written
    return int(read) if isinstance(read, float) and written.strip().isdecimal() else read


def _amended(base: Brief, name: str, given: dict[str, Any]) -> dict[str, Any]:
    """Return a goal with some keys replaced. A target takes a range's place, and so on."""
    entry = base.goals[name].as_entry() if name in base.goals else {}
    if any(kind & given.keys() for kind in _GOAL_KINDS):
        dropped = {key for kind in _GOAL_KINDS if not kind & given.keys() for key in kind}
        entry = {key: value for key, value in entry.items() if key not in dropped}
    return entry | given
