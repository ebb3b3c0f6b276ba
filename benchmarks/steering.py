"""How soon a drag shows: from moving a site object in mid-run to the redrawn, rescored designs."""

import time

import bpy
import numpy as np

import shape_evolution
from shape_evolution.core.worker import requests
from shape_evolution.shape_evolution_addon.scene import reading, runs
from shape_evolution.shape_evolution_addon.session import session

DRAGS = 10


def milliseconds(name: str, pace: str, language: str = "") -> np.ndarray:
    """Drag an object of the default preset, or one of three empties in a bare scene."""
    bpy.ops.wm.read_homefile(use_empty=True)
    if language:
        bpy.ops.shape_evolution.choose_language(language=language)
        for place in ((-12, 16, 12), (-6, -19, 3)):
            bpy.ops.shape_evolution.add_site_object(role="ATTRACTOR", location=place)
    else:
        bpy.ops.shape_evolution.load_preset()
    bpy.ops.shape_evolution.add_site_object(role="ATTRACTOR")
    scene = bpy.context.scene
    scene.shape_evolution.pace, scene.shape_evolution.search.generations = pace, 10**6
    session.start(scene, requests.Start(reading.scene_brief(bpy.context)))

    def tick() -> None:
        time.sleep(1 / 120)
        bpy.context.view_layer.update()
        session.advance(bpy.context)

    while not session.is_live:
        tick()
    times = []
    for drag in range(DRAGS):
        for _ in range(20 + drag):
            tick()
        told, obj = runs.active(scene)["scene_digest"], bpy.data.objects[name]
        started = time.perf_counter()
        obj.location.x -= 0.1
        obj.rotation_euler.z += 0.01
        while runs.active(scene)["scene_digest"] == told:
            tick()
        times.append(time.perf_counter() - started)
    session.stop()
    return 1000 * np.array(times)


if __name__ == "__main__":
    shape_evolution.register()
    print("| Dragged | Pace | Median, ms | Longest, ms |\n|---|---|---|---|")
    for name in ("Attractor", "Noon Sun", "Plot"):
        for pace, label in (("WATCH", "Watch"), ("FULL", "Full Speed")):
            times = milliseconds(name, pace)
            print(f"| {name} | {label} | {np.median(times):.0f} | {times.max():.0f} |")
    for language in ("surfaces", "forms", "carving", "houses"):
        times = milliseconds("Attractor", "WATCH", language)
        print(f"| Attractor, {language} | Watch | {np.median(times):.0f} | {times.max():.0f} |")
    shape_evolution.unregister()
