"""Set up, build, try and test Shape Evolution. It needs only Python, at best 3.11 or 3.13."""

from __future__ import annotations  # so that an older Python can go and find one of those

import argparse
import os
import subprocess
import sys
from pathlib import Path

from environment import (
    ROOT,
    ensure_builder,
    ensure_environment,
    ensure_peers,
    find_blender,
    has_display,
)
from wheels import PLATFORMS, this_platform

_QUICK = ("tests/core", "tests/blender", "-m", "not slow", "-n", "auto", "--dist", "loadfile")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("demo", help="open Blender with the add-on and the example site")
    commands.add_parser("test", help="run the quick suite, or pytest with the arguments given")
    commands.add_parser("lint", help="run ruff, mypy and import-linter")
    commands.add_parser(
        "bench", help="race DEAP, pymoo and Embree; name contests to run only those"
    )
    build = commands.add_parser("build", help="write extension zips into dist/")
    build.add_argument("--platform", choices=[*PLATFORMS, "all"], default=this_platform())
    build.add_argument("--all", dest="platform", action="store_const", const="all")
    options, extra = parser.parse_known_args()
    if extra and options.command not in ("test", "bench"):
        parser.error(f"unknown arguments: {' '.join(extra)}")

    if options.command == "build":
        platforms = list(PLATFORMS) if options.platform == "all" else [options.platform]
        return _run(ensure_builder(), "tools/extension.py", *platforms)
    can_open = options.command == "demo" and has_display() and this_platform() in PLATFORMS
    if can_open and (blender := find_blender()):
        return _run(ensure_builder(), "tools/demo.py", blender)
    python = ensure_environment()
    if options.command == "test":
        return _run(python, "-m", "pytest", *(extra or _QUICK))
    if options.command == "bench":
        os.environ["BPY_PYTHON"] = str(python)
        return _run(ensure_peers(), "benchmarks/peers.py", *extra)
    if options.command == "lint":
        return _lint(python)
    return _run(python, "tools/demo.py")


def _run(*command: str | Path, folder: Path = ROOT) -> int:
    return subprocess.run(command, cwd=folder, check=False).returncode


def _lint(python: Path) -> int:
    # mypy and import-linter name a package after its folder, and a checkout may have any name.
    parent = ROOT / "build" / "lint"
    parent.mkdir(parents=True, exist_ok=True)
    link = parent / "shape_evolution"
    link.unlink(missing_ok=True)
    link.symlink_to(ROOT, target_is_directory=True)
    config = ROOT / "pyproject.toml"
    packages = ["-m", "shape_evolution"]
    packages += ["-p", "shape_evolution.core", "-p", "shape_evolution.shape_evolution_addon"]
    os.environ["PYTHONPATH"] = str(parent)
    try:
        return max(
            _run(python, "-m", "ruff", "check"),
            _run(python, "-m", "ruff", "format", "--check"),
            _run(python, "-m", "mypy", "--config-file", config, *packages, folder=parent),
            _run(python.with_name("lint-imports"), "--config", config, "--no-cache", folder=parent),
        )
    finally:
        link.unlink()


if __name__ == "__main__":
    sys.exit(main())
