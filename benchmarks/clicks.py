"""One click on Breed in Blender: from the operator's call to twelve designs in the scene."""

import statistics
import time

import bpy

import shape_evolution
from shape_evolution.shape_evolution_addon.scene import display
from shape_evolution.shape_evolution_addon.scene.runs import read_snapshot

PRESETS = (
    *("house_by_picks", "bungalow", "family_house"),
    *("five_rooms", "l_shaped_plan", "courtyard_plan", "two_storey_plan"),
)
CLICKS = 30


def click(number: int) -> tuple[float, int]:
    """Return its milliseconds, and how many of the designs meet the requirements."""
    shown = display.shown_objects(bpy.context.scene)
    for place, obj in enumerate(shown):
        obj.select_set(place in (1 + number % 12, 1 + (number + 5) % 12))
    started = time.perf_counter()
    bpy.ops.shape_evolution.breed()
    elapsed = time.perf_counter() - started
    designs = read_snapshot(bpy.context.scene)["designs"][1:]
    return 1000 * elapsed, sum(not design["unmet"] for design in designs)


if __name__ == "__main__":
    shape_evolution.register()
    print(
        "| Preset | Median, ms | Longest, ms | Fewest of the twelve that work |\n"
        + "|---" * 4
        + "|"
    )
    for name in PRESETS:
        bpy.ops.wm.read_homefile(use_empty=True)
        bpy.ops.shape_evolution.load_preset(name=name)
        bpy.ops.shape_evolution.evolve()
        times, working = zip(*map(click, range(CLICKS)), strict=True)
        print(f"| `{name}` | {statistics.median(times):.0f} | {max(times):.0f} | {min(working)} |")
    shape_evolution.unregister()
