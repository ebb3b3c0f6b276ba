"""The registry of design languages.

Each is a folder with `spec.SPEC`, which loads no numba, and `language.create`, which does.
"""

import importlib

from ..schema import Settings
from ..site.model import Site
from .hooks import with_hooks
from .protocol import Language, LanguageSpec

# A .blend stores the language by its position: add new ones at the end.
_FOLDERS = ("blocks", "surfaces", "forms", "houses", "plans")

SPECS, HOOK_FAULTS = with_hooks(
    {name: importlib.import_module(f".{name}.spec", __package__).SPEC for name in _FOLDERS}
)


def open_language(spec: LanguageSpec, design: Settings, site: Site) -> Language:
    if spec.parametric:
        module = importlib.import_module(".parametric", __package__)
        return module.Parametric(*spec.parametric, site)
    return importlib.import_module(f".{spec.key}.language", __package__).create(design, site)
