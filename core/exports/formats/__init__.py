"""The registry of export formats. It loads no numba, so that the add-on can list it.

To add a format, write a module in this folder with `write(path: Path, design: Design) -> None`,
and give it a line in `FORMATS`.
"""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ...errors import UserError
from ...languages import SPECS
from ...languages.protocol import LanguageSpec
from ...schema import Script

if TYPE_CHECKING:
    from ..design import Design


@dataclass(frozen=True)
class Format:
    """A Format is a kind of file, known by the ending of its name."""

    suffix: str  # in lower case, with its dot
    label: str
    tooltip: str
    module: str  # in this folder; it is loaded on first use
    kind: str = "model"  # what it holds, as in "Surfaces have no schedule"
    suits: Callable[[LanguageSpec], object] = lambda _language: True
    in_run_folder: bool = False  # as champion_01.SUFFIX and so on, to which the report links
    is_of_run: bool = False  # it shows a whole run, whose folder gets just one, as KIND.SUFFIX

    def write(self, path: Path, design: Design) -> None:
        """Write the design in this format, whatever the path's ending."""
        language = design.problem.brief.language
        if not self.suits(language):
            raise UserError(
                f"{language.label} have no {self.kind}, so {path.name} cannot be written: they "
                f"can be saved as {_endings(formats_for(language))}."
            )
        importlib.import_module(f".{self.module}", __package__).write(path, design)


def _drawing(suffix: str, label: str, tooltip: str, module: str) -> Format:
    return Format(suffix, label, tooltip, module, "drawing", lambda spec: spec.has_drawings, True)


def _script(script: Script) -> Format:
    kind = script.label.lower()
    names = script.suffix, script.label, f"The design's {kind}, as text to edit", "script", kind
    return Format(*names, lambda spec: spec.script == script, in_run_folder=True)


FORMATS = [
    Format(".obj", "OBJ", "The design without its decoration, y up", "obj", in_run_folder=True),
    _drawing(".svg", "SVG", "The plan at 1:100, to print", "svg"),
    _drawing(".dxf", "DXF", "The plan in metres and in layers, for CAD", "dxf"),
    Format(
        ".csv",
        "Schedule",
        "A table of the flats, for a spreadsheet",
        "schedule",
        kind="schedule",
        suits=lambda spec: spec.schedule,
        in_run_folder=True,
    ),
    *(_script(spec.script) for spec in SPECS.values() if spec.script),
    Format(".json", "Figures", "The score, genome, metrics and details", "figures", "figures"),
    Format(
        ".html",
        "Report",
        "The whole run, as one page that needs no network",
        "report",
        kind="report",
        in_run_folder=True,
        is_of_run=True,
    ),
]


def formats_for(language: LanguageSpec) -> list[Format]:
    """Return the formats in which a language's designs can be written."""
    return [each for each in FORMATS if each.suits(language)]


def format_of(name: str, kind: str = "") -> Format:
    """Return the format that a file's name ends with, from all or from those of one kind."""
    candidates = [each for each in FORMATS if kind in ("", each.kind)]
    for each in candidates:
        if name.lower().endswith(each.suffix):
            return each
    raise UserError(
        f"Cannot save a {kind or 'design'} as {name}: end the name with {_endings(candidates)}."
    )


def export(path: Path, design: Design) -> None:
    """Write a design in the format that the path's ending names."""
    format_of(path.name).write(path, design)


def _endings(formats: Iterable[Format]) -> str:
    *others, last = (each.suffix for each in formats)
    return f"{', '.join(others)} or {last}" if others else last
