"""What the tests of installing share."""

import os
import subprocess
import zipfile
from email import message_from_bytes
from pathlib import Path

import pythons
from environment import ROOT
from needs import lacking

SCRIPTS = ROOT / "tests" / "install" / "scripts"
# By the files themselves, so that a preset which fails to be listed is missed.
PRESETS = sorted(path.stem for path in (ROOT / "presets").glob("*.toml"))


def python(version):
    usable = (found for found in pythons.find(version) if pythons.can_import("ensurepip", *found))
    return next(usable, None) or lacking(f"Python {version}")


def run(*command, cwd, **environment):
    """All that it printed. It must succeed."""
    inherited = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=inherited | {key: str(value) for key, value in environment.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=1200,
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def source_files():
    """Those that git tracks, or would."""
    if not (ROOT / ".git").exists():
        lacking("a git checkout")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    return {name for name in listed.split("\0") if (ROOT / name).is_file()}


def product_files():
    product = ("__init__.py", "py.typed", "core", "presets", "shape_evolution_addon")
    return {name for name in source_files() if Path(name).parts[0] in product}


def metadata(wheel):
    with zipfile.ZipFile(wheel) as archive:
        (name,) = (name for name in archive.namelist() if name.endswith(".dist-info/METADATA"))
        return message_from_bytes(archive.read(name))


def repack(archive, target, change):
    """A copy of a zip. `change(name, content)` gives each file's new content, or None."""
    with zipfile.ZipFile(archive) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            if (content := change(name, old.read(name))) is not None:
                new.writestr(name, content)
    return target
