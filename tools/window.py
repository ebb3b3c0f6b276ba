"""A real Blender window with the built zip installed, apart from the user's own settings."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from environment import ROOT

_SCREEN = (1440, 900)  # software GL pays for every pixel


def install(blender: str, archive: Path, profile: Path) -> dict[str, str]:
    """Install the zip into a profile folder. Return the environment that selects that profile."""
    profile.mkdir(parents=True, exist_ok=True)
    environment = {**os.environ, "BLENDER_USER_RESOURCES": str(profile)}
    command = [blender, "-c", "extension", "install-file", "-r", "user_default", "-e", str(archive)]
    subprocess.run(command, env=environment, cwd=ROOT, check=True, timeout=300)
    quiet_start = "p = bpy.context.preferences; p.view.show_splash = False"
    script = f"import bpy; {quiet_start}; bpy.ops.wm.save_userpref()"
    command = [blender, "--background", "--python-expr", script]
    subprocess.run(command, env=environment, cwd=ROOT, check=True, timeout=300)
    return environment


@contextmanager
def _virtual_screen(folder: Path, size: tuple[int, int]) -> Iterator[str]:
    """Yield the display's name. Its pixels are always in the folder's `Xvfb_screen0`."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-fbdir", str(folder)]
    command += ["-nocursor", "-screen", "0", "{}x{}x24".format(*size)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield ":" + server.stdout.readline().decode().strip()
        finally:
            server.terminate()


def play(
    blender: str,
    environment: dict[str, str],
    scenario: Path,
    folder: Path,
    screen: tuple[int, int] = _SCREEN,
) -> str:
    """Run a scenario (see window_driver.py) on a virtual screen. Return what Blender printed."""
    folder.mkdir(parents=True, exist_ok=True)
    with _virtual_screen(folder, screen) as display:
        command = [blender, "--enable-event-simulate", "--window-geometry", "0", "0"]
        command += [*map(str, screen), "--python", str(ROOT / "tools" / "window_driver.py")]
        done = subprocess.run(
            [*command, "--", str(scenario), str(folder)],
            env={**environment, "DISPLAY": display, "WAYLAND_DISPLAY": ""},
            cwd=ROOT,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=1400,
        )
    if done.returncode or "scenario complete" not in done.stdout:
        raise RuntimeError(f"{scenario.name} failed (exit {done.returncode}):\n{done.stdout}")
    return done.stdout
