"""What each platform's zip holds, by the wheels' own metadata."""

import tomllib
import zipfile

import installing
import pytest
from environment import ROOT
from packaging import tags
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name, parse_wheel_filename

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
# The oldest of each system that docs/install.md names.
GLIBC = ["manylinux_2_28_x86_64", "manylinux_2_17_x86_64"]
SYSTEMS = {
    "linux-x64": ("linux", GLIBC, ("3.11", "3.13")),
    "windows-x64": ("win32", ["win_amd64"], ("3.11", "3.13")),
    "windows-arm64": ("win32", ["win_arm64"], ("3.13",)),
    "macos-arm64": ("darwin", list(tags.mac_platforms((14, 0), "arm64")), ("3.11", "3.13")),
    "macos-x64": ("darwin", list(tags.mac_platforms((11, 2), "x86_64")), ("3.11",)),
}
NUMPY = {"3.11": ("1.24.3", "1.26.4"), "3.13": ("2.2.4", "2.5.5")}  # what Blender may bring
BLENDERS = {
    ("3.11", "3.13"): ("4.2.0", None),
    ("3.13",): ("5.1.0", None),
    ("3.11",): ("4.2.0", "5.1.0"),
}


def manifest_of(archive):
    return tomllib.loads(archive.read("blender_manifest.toml").decode())


def fitting_wheels(archive, python, platforms):
    """The metadata of each wheel that this Python could install."""
    version = tuple(map(int, python.split(".")))
    abi = f"cp{version[0]}{version[1]}"
    fitting = {*tags.cpython_tags(version, [abi], platforms), tags.Tag("py3", "none", "any")}
    for path in manifest_of(archive)["wheels"]:
        if parse_wheel_filename(path.removeprefix("./wheels/"))[3] & fitting:
            with archive.open(path.removeprefix("./")) as wheel:
                yield path, installing.metadata(wheel)


@pytest.mark.parametrize("platform", SYSTEMS)
def test_each_python_finds_all_that_is_required_and_nothing_is_spare(zips, platform):
    system, platforms, pythons = SYSTEMS[platform]
    with zipfile.ZipFile(zips[platform]) as archive:
        spare = set(manifest_of(archive)["wheels"])
        for python in pythons:
            found = list(fitting_wheels(archive, python, platforms))
            by_name = {canonicalize_name(about["Name"]): (path, about) for path, about in found}
            assert len(by_name) == len(found)
            markers = {"sys_platform": system, "python_version": python, "extra": ""}
            markers["platform_machine"] = "arm64" if "arm" in platform else "x86_64"
            # Only the command line shows a progress bar.
            waiting = [line for line in PROJECT["dependencies"] if not line.startswith("tqdm")]
            while waiting:
                need = Requirement(waiting.pop())
                if need.name == "numpy":
                    assert all(version in need.specifier for version in NUMPY[python])
                elif need.name == "certifi":  # Blender has one, for its own downloads
                    assert not need.specifier
                elif not need.marker or need.marker.evaluate(markers):
                    path, about = by_name[canonicalize_name(need.name)]
                    assert about["Version"] in need.specifier
                    assert python in SpecifierSet(about["Requires-Python"] or "")
                    waiting += about.get_all("Requires-Dist", [])
                    spare.discard(path)
    assert not spare


@pytest.mark.parametrize("platform", SYSTEMS)
def test_the_manifest_and_the_files_are_the_products(zips, platform):
    assert zips.keys() == SYSTEMS.keys()
    assert zips[platform].stat().st_size < 200e6  # the most that Blender's platform takes
    with zipfile.ZipFile(zips[platform]) as archive:
        manifest, names = manifest_of(archive), set(archive.namelist())
    assert manifest["platforms"] == [platform] and manifest["version"] == PROJECT["version"]
    blenders = manifest["blender_version_min"], manifest.get("blender_version_max")
    assert blenders == BLENDERS[SYSTEMS[platform][2]]
    listed = {path.removeprefix("./") for path in manifest["wheels"]}
    assert names == installing.product_files() | listed | {"blender_manifest.toml", "LICENSE"}
