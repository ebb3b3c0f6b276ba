"""Shape Evolution: evolutionary design for architects, in Blender, a terminal or a script.

    import shape_evolution as se

    run = se.evolve(se.read_brief("pavilion"), generations=6, seed=9)
    se.export(run.champions[0], "pavilion.obj")

The names in `__all__` are public, and every module inside the package is private.
"""

# All imports are late: Blender loads no numba, and the command and the worker run without bpy.
import importlib
import typing

if typing.TYPE_CHECKING:
    from .core.api.functions import evolve, export, measure, open_run, read_brief, resume, save_run
    from .core.api.objects import Brief, Design, Mesh, Run
    from .core.api.sites import import_site
    from .core.errors import UserError

__all__ = [
    "Brief",
    "Design",
    "Mesh",
    "Run",
    "UserError",
    "evolve",
    "export",
    "import_site",
    "measure",
    "open_run",
    "read_brief",
    "resume",
    "save_run",
]

if not typing.TYPE_CHECKING:  # or a type checker would let any misspelt name pass

    def __getattr__(name: str) -> object:
        homes = "errors", "api.objects", "api.functions", "api.sites"
        for home in homes if name in __all__ else ():
            if found := getattr(importlib.import_module(f".core.{home}", __name__), name, None):
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "register", "unregister", *(name for name in globals() if name[:2] == "__")]


def register() -> None:
    """Add the sidebar, its operators and its properties to Blender."""
    from .shape_evolution_addon import libraries

    libraries.require()
    from .shape_evolution_addon import registration

    registration.register()


def unregister() -> None:
    """Stop the worker and take back all that `register` added."""
    from .shape_evolution_addon import registration

    registration.unregister()
