"""The state machine. Operators, handlers and the timer call its methods, and panels read it."""

import traceback
from dataclasses import dataclass, field
from time import monotonic
from typing import Any

import bpy

from ...core.errors import UserError, explain
from ...core.worker.requests import Advance, Answer, Change, Request, Show, Start
from ..properties.declared import write_group
from ..properties.scene_settings import settings_of
from ..scene import display, grown, runs
from ..scene.runs import read_snapshot
from .link import DEFAULTS, Link, Options
from .states import AT_REST, IN_PROGRESS, LIVE, TRANSITIONS, State
from .watchers import BriefWatcher, ScriptWatcher, is_followed
from .windows import push_undo_step, redraw
from .worker import WarmWorker

_SHORTEST_SLICE, _LONGEST_SLICE = 0.1, 1.0  # s of search between two drawings, at full speed
_BAR_STEPS = 25


@dataclass
class RunLoop:
    """A RunLoop lasts from Evolve or Resume until the run stops."""

    scene_uid: int
    overrides: dict[str, int]  # of search settings
    run_id: str = ""
    has_drawn: bool = False
    awaits_change: bool = False  # the request on its way carries an edit of the scene
    last_turn: float = field(default_factory=monotonic)
    longest_gap: float = 0.0  # s between two turns, since the last request


class Session:
    def __init__(self) -> None:
        self.worker = WarmWorker()
        self._state = State.IDLE
        self._loop: RunLoop | None = None
        self._bar_step: int | None = None  # of the bar that shows compiling
        self.reset()

    def reset(self) -> None:
        """Forget the open file. The worker stays warm."""
        self._enter(State.IDLE)
        self._link = Link(self.worker, lambda: self.is_live)
        self._brief_watcher, self._script_watcher = BriefWatcher(), ScriptWatcher()
        self._notice, self._scene_uid = "", 0
        self._was_champion_aside = False
        self._may_be_stale = False  # undo may have rolled back the designs and the run unequally

    def shut_down(self) -> None:
        self.reset()
        self.worker.is_wanted = False
        self.worker.shut_down()

    @property
    def state(self) -> State:
        return self._state

    @property
    def is_in_progress(self) -> bool:
        return self._state in IN_PROGRESS

    @property
    def is_live(self) -> bool:
        return self._state in LIVE

    @property
    def loop(self) -> RunLoop | None:
        return self._loop

    @property
    def notice(self) -> str:
        """It says why the last action failed."""
        return self._notice

    def _enter(self, state: State) -> None:
        if state is not self._state and state not in TRANSITIONS[self._state]:
            raise RuntimeError(f"{self._state.name} cannot be followed by {state.name}")
        self._state = state
        if state not in IN_PROGRESS:
            self._loop = None

    def _rest(self) -> None:
        scene = bpy.context.scene
        self._enter(State.PAUSED if scene and runs.active(scene) else State.IDLE)

    # Running

    def start(self, scene: bpy.types.Scene, first: Change, **overrides: int) -> None:
        """Send a run's first request. `advance` does all that follows."""
        if not scene.is_editable:
            raise UserError(
                f"The scene '{scene.name}' is linked from another file, so its run could not be "
                "saved: make it the background of a scene of your own."
            )
        self.stop()
        self._link.send(scene, first)
        self._enter(State.STARTING)
        self._loop = RunLoop(scene.session_uid, overrides)

    def advance(self, context: Any, patience: float = 0.0, full_speed: bool = False) -> bool:
        """Draw the worker's reply if it has come, and ask for more. Return whether it drew."""
        scene, loop = context.scene, self._loop
        assert loop
        if scene.session_uid != loop.scene_uid or loop.run_id not in ("", runs.active_id(scene)):
            self.stop()
            return False
        loop.longest_gap = max(loop.longest_gap, monotonic() - loop.last_turn)
        try:
            drew = self._link.collect(scene, patience) is not None
        except UserError as refusal:
            if not loop.awaits_change:
                self.stop()
                raise
            # It goes on under the last brief that worked, until the user has mended the scene.
            drew = False
            self.report(refusal)
        if drew and self._state is State.STARTING:
            self._enter(State.RUNNING)
            loop.has_drawn = True
            # Not before, so that a refusal leaves the scene as it was.
            write_group(settings_of(scene).search, loop.overrides)
            self._link.restructured |= grown.end(scene)
            display.hide_champion(scene, False)
        if not self._link.is_busy:
            self._go_on(context, loop, full_speed or settings_of(scene).pace == "FULL")
        elif self._state is State.RUNNING and not loop.awaits_change:
            self._overtake(context, loop)
        loop.last_turn = monotonic()
        return drew

    def _go_on(self, context: Any, loop: RunLoop, full_speed: bool) -> None:
        snapshot, loop.run_id = read_snapshot(context.scene), runs.active_id(context.scene)
        if self._state is not State.RUNNING or not snapshot or snapshot["stop_reason"]:
            self.stop()
            return
        change = self._scene_change(context)
        # As long as Blender takes to redraw, or in a heavy scene the worker would mostly wait.
        seconds = min(max(loop.longest_gap, _SHORTEST_SLICE), _LONGEST_SLICE) if full_speed else 0.0
        loop.awaits_change, loop.longest_gap = change is not None, 0.0
        self._link.send(context.scene, change or Advance(seconds))

    def _overtake(self, context: Any, loop: RunLoop) -> None:
        """Send an edit of the scene at once, without waiting for the generation under way."""
        if change := self._scene_change(context):
            loop.awaits_change = True
            self._link.send(context.scene, change)

    def pause_soon(self) -> None:
        """Have `advance` stop at the next reply. A run that has drawn nothing stops at once."""
        if self.is_live:
            self._enter(State.PAUSING)
        else:
            self.stop()

    def pause(self, scene: bpy.types.Scene) -> None:
        """Wait for the generations that are under way, and stop."""
        if self.is_live:
            self._link.wait(scene)
        self.stop()

    def stop(self) -> None:
        """Stop at once, and drop any request that is on its way."""
        self._link.drop()
        if self._state is not State.UNDONE:
            self._rest()

    # Single requests

    def call(
        self, scene: bpy.types.Scene, request: Request[Answer], options: Options = DEFAULTS
    ) -> Answer:
        """Send a request, and wait for its answer. A run in progress goes on afterwards."""
        self._link.wait(scene)
        runs.unshare(scene)
        self._link.send(scene, request, options)
        if (reply := self._link.wait(scene)) is None:
            raise UserError("The run is damaged (it has no id); it has been left as it is.")
        # After a change of the user's, there is nothing left to redo.
        if self._state in AT_REST or (self._state is State.UNDONE and isinstance(request, Change)):
            self._rest()
        return reply.answer

    def catch_up(self, context: Any) -> None:
        """Return to the latest generation, and tell the run of any change that it has missed."""
        scene = context.scene
        runs.required(scene)
        self._link.wait(scene)
        self._brief_watcher.forget()
        if change := self._brief_watcher.look(context)[1]:
            self.call(scene, change)
        if (entry := runs.active_entry(scene)).looking_at >= 0:
            entry.looking_at = -1

    def follow_if_in_step(self, context: Any) -> None:
        """Have a new run follow the scene now, if that matches it, before any edit can come."""
        self._brief_watcher.forget()
        self._scene_change(context)

    def grow_soon(self) -> None:
        """Leave growing to the timer, so that compiling does not freeze the window."""
        self._script_watcher.forget()

    def put_run_away(self, scene: bpy.types.Scene) -> None:
        """Clear the site for another brief. The run stays under Runs, to be shown again."""
        self.pause(scene)
        settings_of(scene).run_index, settings_of(scene).followed = -1, ""
        display.clear(scene)
        self.on_run_replaced(scene)

    def _scene_change(self, context: Any) -> Change | None:
        try:
            has_changed, request = self._brief_watcher.look(context)
        except UserError as error:
            if is_followed(context.scene):
                self.report(error)
            return None
        if has_changed:
            # The origin and the units may change while the brief stays the same.
            display.arrange(context.scene)
            if settings_of(context.scene).grown.object is None:
                self.clear_notice()
        return request

    # Between runs

    def tick(self, context: Any) -> bool:
        """Keep a paused run, the grown design and the worker up to date. Return if more is due."""
        scene = context.scene
        # The champion returns to the site when a kept design leaves it, and leaves when one comes.
        if self._was_champion_aside != (is_aside := display.is_champion_aside(scene)):
            self._was_champion_aside = is_aside
            display.arrange(scene)
        if self.is_in_progress:
            return True
        try:
            self._update_scene(context)
            if not self._link.is_busy and self.worker.is_due(scene):
                self.worker.prepare(context)
            is_compiling = not self._link.is_busy and self.worker.is_still_busy()
        except Exception as error:
            self.report(error)
            return True
        if self._state in AT_REST:
            self._enter(State.COMPILING) if is_compiling else self._rest()
        self.show_progress()
        is_unread = self._brief_watcher.may_have_changed and runs.active(scene)
        return bool(
            self._link.is_busy or is_unread or is_compiling or settings_of(scene).grown.object
        )

    def _update_scene(self, context: Any) -> None:
        """Draw a reply that has come, and send what is due."""
        scene, link = context.scene, self._link
        if link.collect(scene) is not None:
            self.push_undo_if_due()
            redraw()
        is_growing = not link.is_busy and settings_of(scene).grown.object is not None
        if is_growing and (growth := self._script_watcher.look(context)):
            self.clear_notice()
            link.send(scene, growth)
        if not link.is_busy and (due := self._next_request(context)):
            link.restructured |= runs.is_shared(scene)
            runs.unshare(scene)
            link.send(scene, *due)
            self.push_undo_if_due()

    def _next_request(self, context: Any) -> tuple[Request[Any], Options] | None:
        scene = context.scene
        # Turning to another scene asks for no drawing: its designs stand as the user left them.
        last, self._scene_uid = self._scene_uid, scene.session_uid
        if last != scene.session_uid and any(each.session_uid == last for each in bpy.data.scenes):
            self._link.accept_view(scene)
        if runs.active(scene) is None:
            return None
        if isinstance(change := self._scene_change(context), Start):
            settings_of(scene).followed = ""  # only the user starts a new run
        elif change:
            # Designs that the user has deleted stay deleted while they go on modelling.
            return change, Options(restores=False)
        if self._link.accept_view(scene):
            display.hide_champion(scene, False)
            return Show(), DEFAULTS
        may_be_stale, self._may_be_stale = self._may_be_stale, False
        if may_be_stale and (snapshot := read_snapshot(scene)):
            pairs = zip(
                display.drawn_stamps(scene, checked=True), snapshot["designs"], strict=False
            )
            if any(stamp not in ("", design["stamp"]) for stamp, design in pairs):
                return Show(), Options(restores=False, held=[])
        return None

    # What Blender tells of

    def on_update(self, depsgraph: Any) -> None:
        self._brief_watcher.notice(depsgraph)
        self._script_watcher.notice(depsgraph)

    def on_undo_or_redo(self, scene: bpy.types.Scene) -> None:
        if self.is_in_progress:
            # To draw the missing objects again would make an undo step, and bar the way back.
            if not (self._link.store_again(scene) and all(display.shown_objects(scene))):
                self._link.drop()
                self._enter(State.UNDONE)
        elif self._state is State.UNDONE and self._link.store_again(scene):
            self._rest()
        self.on_run_replaced(scene)
        self._may_be_stale = True
        self._brief_watcher.forget()
        self._script_watcher.forget()

    def on_run_replaced(self, scene: bpy.types.Scene) -> None:
        """Take the scene's run and designs as they stand, as after loading a file."""
        self._link.accept_view(scene)
        if self._state in AT_REST:
            self._rest()

    def on_undo_step(self) -> None:
        self._link.restructured = False

    # Telling the user

    def push_undo_if_due(self) -> None:
        """Make an undo step if datablocks were made or deleted, or Blender's undo could crash."""
        if self._link.restructured:
            push_undo_step()
        self.on_undo_step()

    def report(self, error: Exception) -> str:
        """Put a failure in the sidebar as one sentence, and return that."""
        if not isinstance(error, UserError):
            traceback.print_exception(error)
        self._notice = explain(error)
        redraw()
        return self._notice

    def clear_notice(self) -> None:
        self._notice = ""

    def show_progress(self) -> None:
        """Redraw the sidebar alone, so that a heavy scene takes no time from the compiler."""
        share = self.worker.compiled
        before, self._bar_step = self._bar_step, None if share is None else int(share * _BAR_STEPS)
        if before != self._bar_step:
            redraw(only_sidebar=True)


session = Session()
