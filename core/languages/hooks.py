"""Goals and languages of the user's own, from Python files in one folder.

Only that folder can hold code: a brief or a .blend may come from a stranger, so neither names any.
"""

import math
import os
import re
import runpy
import traceback
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from ..errors import UserError, suggest
from ..geometry.mesh import Mesh
from ..geometry.mesh_checks import check_mesh
from ..goals.goal import AIMS, Goal
from ..measures import registry
from ..schema import Floats, Material, Metric
from ..storage.files import user_folder
from . import giving_way
from .protocol import LanguageSpec, Model

PARAMETRIC_METRICS = (
    Metric("height", "Height", "Of the highest vertex", "m", 30.0, {"max": 20}),
    *(registry.SUN_EXPOSURE, registry.SURFACE_AREA, registry.FACES, *registry.NEIGHBOURS_SUN),
    Metric(
        "trespass",
        "Trespass",
        "Vertices outside a boundary, or inside an obstacle or the context",
        unit="%",
        span=100.0,
        usual_goal={"max": 0, "required": True},
        needs=("solids",),
    ),
)


class HookDesign:
    """A user's goal is given this. Each part is made only if it is asked for."""

    def __init__(
        self,
        metrics: Callable[[], dict[str, float]],
        model: Callable[[], Model],
        details: Callable[[], dict[str, Any]],
    ) -> None:
        self._metrics, self._model, self._details = metrics, cache(model), details

    @cached_property
    def metrics(self) -> dict[str, float]:
        return self._metrics()

    @cached_property
    def details(self) -> dict[str, Any]:
        return self._details()

    @property
    def vertices(self) -> Floats:
        return self._model().body.vertices

    @cached_property
    def faces(self) -> list[list[int]]:
        return self._model().body.faces()


class Hooks:
    """A user's `register` function is given this."""

    def __init__(self, specs: dict[str, LanguageSpec], path: Path) -> None:
        self._specs, self._path = specs, path

    def add_goal(
        self,
        language: str,
        key: str,
        measure: Callable[[HookDesign], float],
        *,
        span: float,
        unit: str = "",
        aim: str = "max",
    ) -> None:
        if language not in self._specs:
            raise UserError(f"there is no language '{language}': {suggest(language, self._specs)}")
        spec = self._specs[language]
        if key in (each.key for each in spec.metrics) and giving_way.metric_gives_way(spec, key):
            spec = giving_way.with_metric_aside(spec, key)
        _require_new(key, [metric.key for metric in spec.metrics])
        if not span > 0 or aim not in [choice.key for choice in AIMS]:
            raise UserError(f"the goal '{key}' needs a span above 0, and an aim of min or max.")
        metric = Metric(
            key, _label(key), _tooltip(measure, key), unit, span, Goal(aim=aim).as_entry()
        )

        def checked(design: HookDesign) -> float:
            try:
                value = float(measure(design))
            except (Exception, SystemExit) as error:  # a user's code can raise anything
                raise UserError(
                    f"The goal '{key}', in {self._place(error)}, failed: {error!r}."
                ) from error
            if not 0 <= value < math.inf:
                raise UserError(
                    f"The goal '{key}', in {self._path}, gave {value}: it must be 0 or more."
                )
            return value

        self._specs[language] = replace(
            spec, metrics=(*spec.metrics, metric), own_goals={**spec.own_goals, key: checked}
        )

    def add_language(self, key: str, build: Callable[[list[float]], Any], *, genes: int) -> None:
        if (old := self._specs.get(key)) and giving_way.language_gives_way(old):
            # It keeps its place, by which a .blend stores it.
            kept = [
                giving_way.aside(each) if each is old else each for each in self._specs.values()
            ]
            self._specs.clear()
            self._specs.update({each.key: each for each in kept})
        _require_new(key, [*self._specs])
        if not 1 <= genes <= 10_000:
            raise UserError(f"the language '{key}' needs from 1 to 10,000 genes.")

        def checked(values: list[float]) -> Mesh:
            try:
                check_mesh(mesh := Mesh.from_faces(*build(values)))
            except (Exception, SystemExit) as error:
                raise UserError(
                    f"The language '{key}', in {self._place(error)}, failed on the genes "
                    f"{' '.join(f'{value:.4f}' for value in values)}: {error!r}."
                ) from error
            return mesh

        self._specs[key] = LanguageSpec(
            key,
            _label(key),
            _tooltip(build, key),
            settings=(),
            metrics=PARAMETRIC_METRICS,
            gallery_measures=("height", "surface_area"),
            headline=("height", "surface_area"),
            materials=(Material("wall", "Wall", (0.90, 0.88, 0.84)),),
            genome_size=lambda _design: f"{genes} genes",
            picks_suffice=True,
            parametric=(checked, genes),
        )

    def _place(self, error: BaseException) -> str:
        """Return the hook's file, with the last of its lines that the error passed through."""
        calls = traceback.extract_tb(error.__traceback__)
        lines = [call.lineno for call in calls if call.filename == str(self._path)]
        return f"{self._path}, line {lines[-1]}" if lines else str(self._path)


def _require_new(key: str, taken: list[str]) -> None:
    if not re.fullmatch("[a-z][a-z0-9_]{0,19}", key) or key in (*taken, "name", "rna_type"):
        raise UserError(f"'{key}' must be a new name, of up to 20 small letters, digits and _.")


def _label(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _tooltip(function: Any, key: str) -> str:
    return (function.__doc__ or _label(key)).strip().partition("\n")[0].rstrip(".")


def hook_files() -> list[Path]:
    folder = os.environ.get("SHAPE_EVOLUTION_HOOKS") or user_folder("settings") / "hooks"
    return sorted(Path(folder).glob("[!.]*.py"))


def with_hooks(specs: Mapping[str, LanguageSpec]) -> tuple[dict[str, LanguageSpec], list[str]]:
    """Return the specs with the user's additions, and a warning for each file that failed."""
    extended, faults = dict(specs), []
    for path in hook_files():
        trial = dict(extended)
        try:
            runpy.run_path(str(path))["register"](Hooks(trial, path))
        except (Exception, SystemExit) as error:  # a user's code can raise anything
            cause = str(error) if isinstance(error, UserError) else f"{error!r}."
            faults.append(f"The hook {path.name} is left out: {cause}")
        else:
            extended = trial
    return extended, faults
