"""The registry of design languages.

Each is a folder with `spec.SPEC`, which loads no numba, and `language.create`, which does.
"""

import importlib
import sys
from dataclasses import replace

from ..measures.registry import MESH_METRICS
from ..schema import Settings
from ..site.model import Site
from .giving_way import ASIDE, aside
from .hooks import with_hooks
from .protocol import Language, LanguageSpec

# A .blend stores the language by its position: add new ones at the end.
_FOLDERS = ("blocks", "surfaces", "forms", "houses", "plans", "carving")


def _with_measures(spec: LanguageSpec) -> LanguageSpec:
    """Add the registered metrics that a language lacks. They give way to a user's goals."""
    own = {m.key.removeprefix(ASIDE) for m in spec.metrics if m.key not in spec.own_goals}
    lacking = (aside(m) if m.key in spec.own_goals else m for m in MESH_METRICS if m.key not in own)
    added = [
        m if m.is_implied_anywhere else replace(m, is_implied=lambda *_: False) for m in lacking
    ]
    return replace(spec, metrics=(*spec.metrics, *added), registered=tuple(m.key for m in added))


_hooked, HOOK_FAULTS = with_hooks(
    {name: importlib.import_module(f".{name}.spec", __package__).SPEC for name in _FOLDERS}
)
SPECS = {key: _with_measures(spec) for key, spec in _hooked.items()}


def open_language(spec: LanguageSpec, design: Settings, site: Site) -> Language:
    if spec.parametric:
        module = importlib.import_module(".parametric", __package__)
        return module.Parametric(*spec.parametric, site)
    core = __name__.rpartition(".")[0]
    for name in ("jit", "randomness"):  # where a language that was written for 0.1.0 looks for them
        sys.modules[f"{core}.{name}"] = importlib.import_module(f"{core}.kernels.{name}")
    folder = spec.key.removeprefix(ASIDE)
    return importlib.import_module(f".{folder}.language", __package__).create(design, site)
