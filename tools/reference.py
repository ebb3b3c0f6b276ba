"""Write docs/reference.md from the declarations that the brief reader and the sidebar use."""

import argparse
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import bpy
from environment import ROOT

from shape_evolution.core.brief.presets import presets
from shape_evolution.core.brief.search_settings import SEARCH_SETTINGS
from shape_evolution.core.cli.main import build_parser
from shape_evolution.core.exports.formats import FORMATS
from shape_evolution.core.languages import SPECS
from shape_evolution.core.schema import Listing, Setting
from shape_evolution.core.site.roles import ROLES
from shape_evolution.core.site.sun_path import SUN_PATH_SETTINGS

PAGE = ROOT / "docs" / "reference.md"
_REQUIRED = "*required*"
# What the reader does where a key is left out, if that is not to take the sidebar's first value.
_LEFT_OUT = {
    "latitude": _REQUIRED,
    "utc_offset": "*the whole hour nearest the longitude's*",
}


def _table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return f"## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _settings(
    title: str, settings: Iterable[Setting], left_out: Mapping[str, str] | None = None
) -> str:
    def row(setting: Setting) -> tuple[str, ...]:
        allowed = f"{setting.low:,.10g} to {setting.high:,.10g} {setting.unit}".strip()
        if setting.default == "":
            allowed = "text"
        elif setting.choices:
            allowed = "<br>".join(f"`{choice.key}`: {choice.tooltip}" for choice in setting.choices)
        elif isinstance(setting.default, bool):
            allowed = "true or false"
        plain = json.dumps(setting.default).strip('"')
        return (
            f"`{setting.key}`",
            setting.tooltip,
            (left_out or {}).get(setting.key, plain),
            allowed,
        )

    return _table(title, ("Key", "Meaning", "Default", "Values"), map(row, settings))


def _entries(language: str, listing: Listing) -> str:
    left_out = {listing.columns[0].key: "*its kind's*"}
    left_out |= dict.fromkeys(listing.brief_columns, _REQUIRED)
    return _settings(f"`design.{listing.key}` for {language}", listing.columns, left_out)


def _commands() -> Iterator[tuple[str, ...]]:
    actions = build_parser()._actions
    listed = next(each for each in actions if isinstance(each, argparse._SubParsersAction))
    for name, command in listed.choices.items():
        arguments = [each for each in command._actions if each.dest != "help"]
        needed = [_spelling(each) for each in arguments if each.required]
        explained = [f"`{_spelling(each)}`: {each.help}" for each in arguments]
        yield f"`{' '.join([name, *needed])}`", command.description, "<br>".join(explained)


def _spelling(argument: argparse.Action) -> str:
    return " ".join(filter(None, [*argument.option_strings, argument.metavar]))


def _operators() -> Iterator[tuple[str, ...]]:
    operators: Any = bpy.ops.shape_evolution
    for name in dir(operators):
        declared = getattr(operators, name).get_rna_type()
        keys = [p.identifier for p in declared.properties]
        arguments = [
            key for key in keys if key not in ("rna_type", "filter_glob", "check_existing")
        ]
        if "INTERNAL" not in getattr(operators, name).bl_options:
            yield f"`{name}({', '.join(arguments)})`", declared.description


def _roles() -> Iterator[tuple[str, ...]]:
    for name, role in ROLES.items():
        if role.site_key:
            readers = [k for k, spec in SPECS.items() if role.site_key in spec.own_site_keys]
            keys = f"`{role.site_key}`", f"`{name}`"
            yield *keys, role.tooltip, "all" if role.is_common else ", ".join(readers) or "goals"


def _formats() -> Iterator[tuple[str, ...]]:
    for each in FORMATS:
        suited = [key for key, spec in SPECS.items() if each.suits(spec)]
        yield f"`{each.suffix}`", each.tooltip, "all" if suited == [*SPECS] else ", ".join(suited)


def render() -> str:
    """The add-on must be registered."""
    shipped = [preset for preset in presets().values() if preset.kind != "own"]
    sections = [
        "# Reference\n\n`tools/reference.py` writes this page from the code.\n",
        _table("`shape-evolution`", ("Command", "Effect", "Arguments"), _commands()),
        _table(
            "Presets",
            ("Name", "Language", "Kind", "Brief"),
            [(f"`{p.key}`", p.language, p.kind, p.description) for p in shipped],
        ),
        _table("Roles", ("List in `[site]`", "`role` in Blender", "Meaning", "Read by"), _roles()),
        _table("Export formats", ("Ending", "Holds", "For"), _formats()),
        _settings("`[search]`", SEARCH_SETTINGS),
        _settings("`[site.sun_path]`", SUN_PATH_SETTINGS, _LEFT_OUT),
    ]
    for key, language in SPECS.items():
        metrics = [(f"`{m.key}`", m.tooltip, m.unit, m.goal_unit) for m in language.metrics]
        storeys = {"storeys": "*one for each outline*"} if language.has_outline else {}
        sections += [
            _settings(f"`[design]` for {key}", language.settings, storeys),
            *([_entries(key, language.listing)] if language.listing else []),
            _table(f"Metrics for {key}", ("Key", "Meaning", "Unit", "Goal in"), metrics),
        ]
    sections.append(_table("`bpy.ops.shape_evolution`", ("Operator", "Effect"), _operators()))
    return "\n".join(sections)


if __name__ == "__main__":
    import shape_evolution

    shape_evolution.register()
    PAGE.write_text(render(), encoding="utf-8")
    shape_evolution.unregister()
