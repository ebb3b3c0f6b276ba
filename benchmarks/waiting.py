"""Seconds from Evolve to the first drawn generation, through the operator, in a new Blender.

Name presets as arguments to measure those in place of one for each language.
"""

import os
import subprocess
import sys
import tempfile
import time
from statistics import median

_PRESETS = ("city_site", "canopy", "pavilion", "family_house", "five_rooms")
_REPEATS = 3  # of the warm waits


def evolve() -> float:
    import bpy

    started = time.perf_counter()
    bpy.ops.shape_evolution.evolve(generations=0)
    assert bpy.data.objects["Champion"].data.polygons
    return time.perf_counter() - started


def in_this_blender(preset: str, is_prepared: bool) -> None:
    import bpy

    import shape_evolution
    from shape_evolution.shape_evolution_addon.session import session

    shape_evolution.register()
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.shape_evolution.load_preset(name=preset)
    while is_prepared and session.tick(bpy.context):  # as a window's timer would
        time.sleep(0.02)
    print("waited", evolve(), evolve())
    shape_evolution.unregister()


def waits(preset: str, cache: str, is_prepared: bool) -> list[float]:
    """Return the seconds that the first Evolve takes, and the second."""
    command = [sys.executable, __file__, "--prepared" if is_prepared else "--at-once", preset]
    environment = {**os.environ, "SHAPE_EVOLUTION_CACHE": cache}
    printed = subprocess.check_output(command, env=environment, text=True)
    return [float(word) for word in printed.partition("waited")[2].split()[:2]]


def row(preset: str) -> str:
    with tempfile.TemporaryDirectory() as cache:
        cold = waits(preset, cache, False)[0]
        at_once, again = zip(*(waits(preset, cache, False) for _ in range(_REPEATS)), strict=True)
        prepared = [waits(preset, cache, True)[0] for _ in range(_REPEATS)]
    warm = " | ".join(f"{median(seconds):.2f}" for seconds in (at_once, prepared, again))
    return f"| `{preset}` | {cold:.1f} | {warm} |"


if __name__ == "__main__":
    if sys.argv[1:2] in (["--prepared"], ["--at-once"]):
        in_this_blender(sys.argv[2], sys.argv[1] == "--prepared")
    else:
        print("| Preset | First ever | Cached, worker not started | Worker prepared | Next run |")
        print("|---|---|---|---|---|")
        for name in sys.argv[1:] or _PRESETS:
            print(row(name), flush=True)
