import os
import shutil
from pathlib import Path

import environment
import extension
import pytest
import wheels
import window


@pytest.fixture(scope="session")
def play(tmp_path_factory):
    """Return a function that plays a scenario in a real window, with the zip newly installed."""
    blender = environment.find_blender()
    if not (blender and shutil.which("Xvfb")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Blender 4.2+ and Xvfb")
    folder = tmp_path_factory.mktemp("window")
    archive = extension.build(wheels.this_platform(), folder)
    profile = window.install(blender, archive, folder / "profile")

    def play(name):
        scenario = Path(__file__).with_name("scenarios") / f"{name}.py"
        screen = {"screen": (1440, 1000)} if name == "sidebar" else {}
        return window.play(blender, profile, scenario, folder / name, **screen)

    return play
