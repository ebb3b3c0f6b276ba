"""Pick designs in the viewport and in the chart, breed, undo that, and look back."""

import bpy

PICKS_PANEL = 1  # Breed is in its header


def genomes():
    return [obj["genome"] for obj in bpy.data.collections["Shape Evolution Gallery"].objects]


def click_chart(user, kind, where):
    region = user.region("WINDOW")
    with user.in_viewport():
        placed = {each.kind: each for each in user.module("ui.charting").placed_charts(bpy.context)}
    x, y = where(placed[kind].chart)
    scale, left = bpy.context.preferences.system.ui_scale, placed[kind].left
    bottom = user.module("ui.charting").CHART_MARGIN
    yield from user.click(region.x + scale * (left + x), region.y + scale * (bottom + y))
    yield from user.rest()


def play(user):
    yield from user.start_long_run()
    yield from user.generations_pass(10)
    with user.in_viewport():
        bpy.ops.shape_evolution.frame(gallery=True)
    yield from user.press("NUMPAD_7")
    yield from user.rest(10)
    yield from user.press("ESC")
    yield from user.wait_until(lambda: not user.is_evolving, "the pause")
    yield from user.click_object(bpy.data.objects["Design 04"])
    yield from user.click_object(bpy.data.objects["Design 08"], shift=True)
    picks = {obj.name: obj["genome"] for obj in bpy.context.selected_objects}
    assert sorted(picks) == ["Design 04", "Design 08"]

    # Picks stay put while the run goes on around them.
    yield from user.click_evolve()
    yield from user.toggle_panels(0)
    yield from user.generations_pass(5)
    yield from user.click_in_panel(PICKS_PANEL, 0, across=0.55)
    yield from user.wait_until(lambda: not user.is_evolving, "breeding to pause the run")
    brood, generation = genomes(), user.snapshot["generation"]
    assert {name: bpy.data.objects[name]["genome"] for name in picks} == picks
    assert len(set(brood)) == 12
    assert sum(design["generation"] == generation for design in user.snapshot["designs"][1:]) == 10

    yield from user.click_in_panel(PICKS_PANEL, 0, across=0.55)
    yield from user.wait_until(
        lambda: user.snapshot["generation"] == generation + 1, "a second brood"
    )
    assert set(genomes()) & set(brood) >= set(picks.values()) and genomes() != brood
    yield from user.screenshot("brood")
    yield from user.point_at_viewport()
    yield from user.press("Z", ctrl=True)
    yield from user.wait_until(lambda: genomes() == brood, "undo to bring the first brood back")
    assert user.snapshot["generation"] == generation

    measures = bpy.context.scene.shape_evolution.blocks.measures
    measures.across, measures.up = "surface_area", "sun_exposure"
    yield from user.rest()
    crowd, wanted = user.snapshot["crowd"], []

    def lone_dot_off_show(chart):
        dots = chart.paths[:, 0]
        rows = (row for row in range(len(dots)) if crowd["places"][row] < 0)
        wanted.append(
            next(row for row in rows if (abs(dots - dots[row]).sum(axis=1) < 9).sum() == 1)
        )
        return dots[wanted[0]].round()

    yield from click_chart(user, "trade_offs", lone_dot_off_show)
    (selected,) = bpy.context.selected_objects
    assert selected["genome"].split() == list(map(str, crowd["genomes"][wanted[0]]))
    yield from user.screenshot("scatter")

    latest = bpy.data.objects["Champion"]["genome"]
    yield from click_chart(user, "curves", lambda chart: (20, 60))
    assert user.snapshot["viewed"] == 0 and bpy.data.objects["Champion"]["genome"] != latest
    bpy.context.scene.shape_evolution.runs[0].generation = generation
    yield from user.wait_until(lambda: user.snapshot["viewed"] == generation, "the present")
    assert bpy.data.objects["Champion"]["genome"] == latest
