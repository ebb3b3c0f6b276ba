"""Build extension zips with Blender's own builder, and pass them through its validator."""

import importlib.util
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import tomli_w
import wheels
from environment import ROOT

_SHIPPED = ("__init__.py", "LICENSE", "core", "shape_evolution_addon", "presets")


def build(platform: str, folder: Path = ROOT / "dist") -> Path:
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text(encoding="utf-8"))
    bundled = wheels.fetch(platform)
    manifest.update(platforms=[platform], wheels=[f"./wheels/{name}" for name in bundled])
    if "3.11" not in wheels.PLATFORMS[platform].pythons:
        manifest["blender_version_min"] = "5.1.0"
    target = folder / f"{manifest['id']}-{manifest['version']}-{platform}.zip"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as temporary:
        stage = Path(temporary)
        for name in _SHIPPED:
            copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy
            copy(ROOT / name, stage / name)
        (stage / "wheels").mkdir()
        for name, wheel in bundled.items():
            shutil.copy(wheel, stage / "wheels" / name)
        (stage / "blender_manifest.toml").write_text(tomli_w.dumps(manifest), encoding="utf-8")
        _blender_ext("build", "--source-dir", stage, "--output-filepath", target)
    _blender_ext("validate", target)
    return target


def _blender_ext(*arguments: str | Path) -> None:
    bpy = importlib.util.find_spec("bpy")
    script = next(Path(bpy.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))
    done = subprocess.run([sys.executable, script, *arguments], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(build(name).relative_to(ROOT))
