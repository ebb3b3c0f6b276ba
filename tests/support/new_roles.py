"""A copy of the package with more roles, each added by its declaration and nothing else."""

import inspect
import os
import subprocess
import sys
from pathlib import Path

from edited_copy import EditedCopy

LAST_LINE = "}\n# Those that are lists"
DECLARATIONS = """
    "CANAL": Role(
        "canals", "Canal", "A centre line", Kind.LINE,
        Look("IPO_LINEAR", place=(0, -9, 0), size=(40, 0, 0)),
        settings=(Setting("span", "Span", "Between the banks", 10.0, high=200, unit="m"),),
        is_common=True,
    ),
    "TREE": Role(
        "trees", "Tree", "Its trunk", Kind.POINT, Look("DOT", ("CIRCLE", 3), place=(9, 9, 0)),
        settings=(Setting("crown", "Crown", "Its radius", 4.0, high=30, unit="m"),),
    ),
    "WIND": Role(
        "winds", "Wind", "Where it comes from", Kind.DIRECTION,
        Look("FORCE_WIND", ("SINGLE_ARROW", 8), place=(-40, 0, 0)),
        settings=(Setting("speed", "Speed", "Its mean", 5.0, high=90, unit="m/s"),),
    ),
    "POND": Role("ponds", "Pond", "Open water", Kind.SHEET, Look("MOD_OCEAN")),
    "VIEW": Role("views", "View", "Space that is looked through", Kind.SOLID, Look("CONE")),
"""
BRIEF = """
language = "blocks"
[site]
origin = { at = [100, 50, 0], turn = 90 }
canals = [{ line = [[80, 41], [180, 41], [180, 60]], span = 12 }, { line = [[0, 0], [0, 5]] }]
trees = [{ at = [100, 57, 0], crown = 6, name = "Oak" }]
winds = [{ towards = [-1, 0, 0], speed = 7 }]
ponds = [{ outline = [[110, 50], [114, 50], [114, 53], [110, 53]] }]
views = [{ mesh = "view.obj", up = "z", height = 9 }]
"""


def write_brief(folder):
    (folder / "view.obj").write_text("v 120 50 0\nv 124 50 0\nv 124 53 0\nf 1 2 3\n")
    (path := folder / "brief.toml").write_text(BRIEF)
    return path


def with_new_roles(scenario, folder, *arguments):
    """Call a test file's function on the copy, in a process of its own, with these texts."""
    copy = EditedCopy(folder / "copy")
    copy.edit("core/site/roles.py", LAST_LINE, DECLARATIONS + LAST_LINE)

    call = "import runpy, sys; runpy.run_path(sys.argv[1])[sys.argv[2]](*sys.argv[3:])"
    words = inspect.getfile(scenario), scenario.__name__, *map(str, arguments)
    paths = os.pathsep.join(map(str, (copy.root.parent, Path(__file__).parent)))
    done = subprocess.run(
        [sys.executable, "-c", call, *words],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": paths},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
