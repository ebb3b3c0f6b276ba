"""The add-on's own work per drawn generation, for the champion and twelve more.

It counts all of a tick: reading the worker's answer, storing the run, rebuilding meshes, and
asking again. The worst case makes the worker send all thirteen designs each time, changed or not.
"""

import time

import bpy
import numpy as np

import shape_evolution
from shape_evolution.core.worker import requests
from shape_evolution.shape_evolution_addon.scene import display, reading
from shape_evolution.shape_evolution_addon.session import session

_drawn_stamps = display.drawn_stamps


def _nothing_drawn(scene: bpy.types.Scene, checked: bool) -> list[str]:
    return [""] * len(_drawn_stamps(scene, checked))


def milliseconds(preset: str, worst_case: bool) -> np.ndarray:
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.shape_evolution.load_preset(name=preset)
    bpy.context.scene.shape_evolution.search.generations = 200
    session.start(bpy.context.scene, requests.Start(reading.scene_brief(bpy.context)))
    times = []
    display.drawn_stamps = _nothing_drawn if worst_case else _drawn_stamps
    while session.is_in_progress:
        time.sleep(0.02)  # as a window's redraw would
        bpy.context.view_layer.update()
        started = time.perf_counter()
        if session.advance(bpy.context):
            times.append(time.perf_counter() - started)
    return 1000 * np.array(times[1:])


if __name__ == "__main__":
    shape_evolution.register()
    print("| Preset | Redrawn | Median, ms | 95th percentile, ms |\n|---|---|---|---|")
    for preset in ("city_site", "multi_criteria"):
        for worst_case, label in ((False, "what changed"), (True, "all 13")):
            median, high = np.percentile(milliseconds(preset, worst_case), [50, 95])
            print(f"| `{preset}` | {label} | {median:.1f} | {high:.1f} |")
    shape_evolution.unregister()
