"""Evolve the housing scheme, and lock its ground floor by the sidebar's button."""

import bpy

FLATS_PANEL, LOCK_BUTTON = 6, 78


def play(user):
    settings = bpy.context.scene.shape_evolution
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    bpy.ops.shape_evolution.load_preset(name="sixty_flats")
    settings.search.generations, settings.pace = 150, "FULL"
    yield from user.open_sidebar()
    yield from user.click_evolve()
    yield from user.wait_until(lambda: user.snapshot and not user.is_evolving, "the scheme", 300)
    yield from user.toggle_panels(0, 2, FLATS_PANEL)
    settings.steering.floors = "0"
    yield from user.click_in_panel(FLATS_PANEL, LOCK_BUTTON)
    yield from user.wait_until(lambda: user.snapshot["design"]["locked"], "the lock")
    settings.blocks.measures.across, settings.blocks.measures.up = "two_ways_out", "sun_exposure"
    metrics = user.module("properties.scene_settings").language_of(bpy.context.scene)[0].metrics
    column = [metric.key for metric in metrics].index("sun_exposure")
    yield from user.wait_until(
        lambda: user.snapshot["crowd"]["metrics"][0, column] > 0, "the chart"
    )
    yield from user.screenshot("locked")
