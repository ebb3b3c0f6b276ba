"""Build extension zips. It takes no Blender; the tests pass each through Blender's validator."""

import re
import sys
import tomllib
import zipfile
from pathlib import Path
from typing import Any

import tomli_w
import wheels
from environment import ROOT

_SHIPPED = ("core", "shape_evolution_addon", "presets")
_LITTER = re.compile(r"/(\.|__pycache__/)")
_SECOND_PYTHON = "5.1.0"  # the Blender that moved from Python 3.11 to 3.13


def build(platform: str, folder: Path = ROOT / "dist") -> Path:
    bundled = {f"wheels/{name}": wheel for name, wheel in wheels.fetch(platform).items()}
    manifest = _manifest(platform) | {"wheels": [f"./{name}" for name in bundled]}
    target = folder / f"{manifest['id']}-{manifest['version']}-{platform}.zip"
    draft = target.with_suffix(".part")
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr("blender_manifest.toml", tomli_w.dumps(manifest))
        for name in _shipped_files():
            archive.write(ROOT / name, name)
        for name, wheel in bundled.items():
            archive.write(wheel, name, zipfile.ZIP_STORED)  # a wheel is compressed already
    return draft.replace(target)


def _manifest(platform: str) -> dict[str, Any]:
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text(encoding="utf-8"))
    manifest["platforms"] = [platform]
    if "3.11" not in wheels.PLATFORMS[platform].pythons:
        manifest["blender_version_min"] = _SECOND_PYTHON
    if "3.13" not in wheels.PLATFORMS[platform].pythons:
        manifest["blender_version_max"] = _SECOND_PYTHON  # the first that is not supported
    return manifest


def _shipped_files() -> list[Path]:
    files = (path for name in _SHIPPED for path in (ROOT / name).rglob("*") if path.is_file())
    names = (path.relative_to(ROOT) for path in files)
    wanted = (name for name in names if not _LITTER.search(name.as_posix()))
    return [*map(Path, ("__init__.py", "py.typed", "LICENSE")), *sorted(wanted)]


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(build(name).relative_to(ROOT))
