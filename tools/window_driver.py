"""Runs inside Blender, and plays a scenario as a user would: by mouse and keyboard.

A scenario is a file with a generator `play(user)`. Blender runs its event loop at each yield.
"""

import os
import runpy
import shutil
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import bpy
from bpy_extras.view3d_utils import location_3d_to_region_2d

Steps = Iterator[None]
_EVOLVE_BUTTON = 98  # pixels below the top of the sidebar
_FIRST_HEADER, _HEADER_PITCH = 13, 28
_FOLDING = 0.4  # s that a panel takes to open or close


class User:
    package = "bl_ext.user_default.shape_evolution"

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._mouse = {"x": 0, "y": 0}

    @property
    def window(self) -> Any:
        return bpy.context.window_manager.windows[0]

    @property
    def viewport(self) -> Any:
        return next(area for area in self.window.screen.areas if area.type == "VIEW_3D")

    @property
    def is_evolving(self) -> bool:
        is_modal = any(op.bl_idname.startswith("SHAPE_EVO") for op in self.window.modal_operators)
        return is_modal or self.module("operators.evolve").AutosaveBreak.current is not None

    def module(self, name: str) -> Any:
        return sys.modules[f"{self.package}.shape_evolution_addon.{name}"]

    @property
    def session(self) -> Any:
        return self.module("session").session

    @property
    def snapshot(self) -> Any:
        """It holds the figures of the run on show."""
        return self.module("scene.runs").read_snapshot(self.window.scene)

    def region(self, kind: str) -> Any:
        return next(region for region in self.viewport.regions if region.type == kind)

    def in_viewport(self) -> Any:
        where = {"window": self.window, "area": self.viewport, "region": self.region("WINDOW")}
        return bpy.context.temp_override(**where)

    def rest(self, passes: int = 3) -> Steps:
        for _ in range(passes):
            yield

    def wait_until(self, condition: Callable[[], Any], what: str, seconds: float = 30) -> Steps:
        deadline = time.monotonic() + seconds
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError(f"waited {seconds} s for {what}")
            yield

    def move(self, x: float, y: float) -> Steps:
        self._mouse = {"x": int(x), "y": int(y)}
        self.window.event_simulate("MOUSEMOVE", "NOTHING", **self._mouse)
        yield from self.rest(2)

    def hold(self, key: str, value: str, **modifiers: Any) -> Steps:
        self.window.event_simulate(key, value, **self._mouse, **modifiers)
        yield

    def press(self, key: str, **modifiers: bool) -> Steps:
        yield from self.hold(key, "PRESS", **modifiers)
        yield from self.hold(key, "RELEASE", **modifiers)
        yield

    def type_number(self, digits: str) -> Steps:
        """Type into the field that is being edited, and press Enter."""
        for digit in digits:
            yield from self.hold(f"NUMPAD_{digit}", "PRESS", unicode=digit)
            yield from self.hold(f"NUMPAD_{digit}", "RELEASE")
        yield from self.press("RET")

    def click(self, x: float, y: float, **modifiers: bool) -> Steps:
        yield from self.move(x + 1, y)
        yield from self.move(x, y)
        yield from self.press("LEFTMOUSE", **modifiers)

    def click_sidebar(self, below_top: int, across: float = 0.4) -> Steps:
        sidebar = self.region("UI")
        yield from self.click(
            sidebar.x + across * sidebar.width, sidebar.y + sidebar.height - below_top
        )

    def click_evolve(self) -> Steps:
        """Click Evolve, Pause or Resume: whichever is the first button."""
        yield from self.click_sidebar(_EVOLVE_BUTTON, across=0.2)

    def toggle_panels(self, *places: int) -> Steps:
        """Open or close panels, counted from 0. All those above each must be closed by then."""
        for place in places:
            yield from self.click_header(_FIRST_HEADER + _HEADER_PITCH * place)

    def click_header(self, below_top: int) -> Steps:
        yield from self.click_sidebar(below_top, across=0.2)
        end = time.monotonic() + _FOLDING
        yield from self.wait_until(lambda: time.monotonic() > end, "the panel")

    def click_in_panel(self, place: int, below_header: int, across: float = 0.4) -> Steps:
        yield from self.click_sidebar(_FIRST_HEADER + _HEADER_PITCH * place + below_header, across)

    def on_screen(self, point: Any) -> tuple[float, float]:
        region = self.region("WINDOW")
        x, y = location_3d_to_region_2d(region, self.viewport.spaces.active.region_3d, point)
        return region.x + x, region.y + y

    def click_object(self, obj: Any, **modifiers: bool) -> Steps:
        """Click its highest roof, which nothing hides from above."""
        roof = max(obj.data.polygons, key=lambda face: (round(face.center.z), face.area))
        yield from self.click(*self.on_screen(obj.matrix_world @ roof.center), **modifiers)
        yield from self.rest()

    def generations_pass(self, count: int = 3) -> Steps:
        goal = self.snapshot["generation"] + count
        yield from self.wait_until(lambda: self.snapshot["generation"] >= goal, "the run to go on")

    def start_long_run(self) -> Steps:
        """Start the default preset, with the start-up cube out of the way."""
        bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes])
        bpy.ops.shape_evolution.load_preset()
        self.window.scene.shape_evolution.search.generations = 1_000_000
        yield from self.open_sidebar()
        with self.in_viewport():
            bpy.ops.ed.undo_push(message="Set up")
        yield from self.click_evolve()
        yield from self.wait_until(lambda: self.snapshot, "the first generation", 300)
        yield from self.point_at_viewport()

    def point_at_viewport(self) -> Steps:
        yield from self.move(self.viewport.x + 200, self.viewport.y + self.viewport.height - 200)

    def open_sidebar(self) -> Steps:
        yield from self.point_at_viewport()  # a file that was just loaded has no active window
        self.viewport.spaces.active.show_region_ui = True
        yield from self.rest(10)
        self.region("UI").active_panel_category = "Shape Evolution"
        self.viewport.tag_redraw()
        yield from self.rest()

    def screenshot(self, name: str) -> Steps:
        """Save `name`.xwd. Blender's own screenshots come out black under software GL."""
        self.viewport.tag_redraw()
        yield from self.rest(4)
        self.snap(name)

    def snap(self, name: str) -> None:
        """Save the screen as it is at this moment."""
        shutil.copy(self.folder / "Xvfb_screen0", self.folder / f"{name}.xwd")


def _main() -> None:
    scenario, folder = sys.argv[sys.argv.index("--") + 1 :]
    sys.path.append(str(Path(__file__).parent))
    user = User(Path(folder))
    steps = runpy.run_path(scenario)["play"](user)

    def step() -> float | None:
        try:
            next(steps)
        except StopIteration:
            print("scenario complete", flush=True)
            bpy.ops.wm.quit_blender()
            return None
        except Exception:
            traceback.print_exc()
            user.snap("failure")
            sys.stdout.flush()
            os._exit(1)
        return 0.03

    bpy.context.preferences.view.use_save_prompt = False
    bpy.context.preferences.use_preferences_save = False
    bpy.app.timers.register(step, first_interval=1, persistent=True)


_main()
