"""The zip in the oldest and the newest bpy, each in an environment that holds nothing else."""

import ast
import json
import re
import shutil
import sys
import tomllib
import zipfile

import environment
import installing
import pytest
import pythons
import tomli_w
import wheels
from installing import SCRIPTS, repack, run
from needs import lacking, need_bpy
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

from shape_evolution.core.kernels.cache import user_cache

# Python, bpy and numpy. Blender 4.2.0 came with that numpy.
VERSIONS = {"oldest": ("3.11", "4.2.0", "1.24.3"), "newest": ("3.13", "5.3.1", "2.5.5")}
# Bonsai bundles the newest of each when it is built. These are of its first extension's time.
BONSAIS = ("shapely==2.0.6", "ezdxf==1.3.3", "platformdirs==4.2.2", "typing-extensions==4.12.2")
UNPLUGGED = ("unshare", "--net", "--map-root-user")


@pytest.fixture(scope="module", params=["oldest", pytest.param("newest", marks=pytest.mark.newest)])
def versions(request):
    if wheels.this_platform() != "linux-x64":
        lacking("Linux on x64")
    return VERSIONS[request.param]


@pytest.fixture(scope="module")
def bare(versions):
    return environment.ensure_bare_bpy(installing.python(versions[0]), *versions[1:])


@pytest.fixture
def offline(bare, tmp_path):
    """Runs a script with no network, in a new profile whose path is as awkward as a user's."""
    if not pythons.output(*UNPLUGGED, "echo", "allowed"):
        lacking("the right to unshare the network")
    (profile := tmp_path / "Åsa's profile").mkdir()
    settings = {"BLENDER_USER_RESOURCES": profile, "SHAPE_EVOLUTION_CACHE": user_cache()}
    yield lambda script, *arguments: run(
        *UNPLUGGED, bare, "-I", SCRIPTS / script, *arguments, cwd=tmp_path, **settings
    )
    shutil.rmtree(profile)


@pytest.fixture(scope="module")
def known(bare, tmp_path_factory):
    return vocabulary(bare, tmp_path_factory.mktemp("vocabulary"))


def vocabulary(python, folder):
    run(python, SCRIPTS / "vocabulary.py", "vocabulary.json", cwd=folder)
    return json.loads((folder / "vocabulary.json").read_text())


def test_it_installs_evolves_switches_off_upgrades_and_goes(offline, versions, zips, tmp_path):
    def next_version(name, content):
        if name == "blender_manifest.toml":
            return re.sub(rb"(?m)^version = .*", b'version = "99.0.0"', content)
        return content + b"IS_NEWER = True\n" * (name == "shape_evolution_addon/session/worker.py")

    newer = repack(zips["linux-x64"], tmp_path / "newer.zip", next_version)
    said = offline("life_cycle.py", zips["linux-x64"], newer)
    newer.unlink()
    assert not re.search("Traceback|Warning|Error", said), said
    assert "routes: 0" in said
    assert re.findall(r"kept (\w+)", said) == ["blocks", "surfaces", "forms", "houses", "plans"]
    assert f"removed from {versions[1]}" in said


def test_it_imports_a_town_beside_an_extension_with_older_libraries(
    offline, versions, zips, tmp_path
):
    older = wheels.download(BONSAIS, versions[0], wheels.PLATFORMS["linux-x64"].tags)
    manifest = tomllib.loads((environment.ROOT / "blender_manifest.toml").read_text("utf-8"))
    manifest |= {"id": "other", "wheels": [f"./wheels/{wheel.name}" for wheel in older]}
    with zipfile.ZipFile(other := tmp_path / "other.zip", "w") as archive:
        archive.writestr("blender_manifest.toml", tomli_w.dumps(manifest))
        archive.writestr("__init__.py", "def register(): pass\ndef unregister(): pass\n")
        for wheel in older:
            archive.write(wheel, f"wheels/{wheel.name}")
    said = offline("importing.py", zips["linux-x64"], other)
    assert "Traceback" not in said and "latitude 47.51\nhas flats: True" in said, said
    # Blender keeps the newer of two, whichever came first.
    assert "shapely 2.1.2" in said, said


def test_a_zip_for_another_system_is_refused_by_name(offline, zips):
    said = offline("refusal.py", zips["windows-x64"])
    assert re.search("linux-x64.*windows-x64", said) and "is on: False" in said, said


@pytest.mark.parametrize(
    ("case", "advice"),
    [("source", "python tools/dev.py build"), ("other_python", "the zip is for 3.9: use")],
    ids=["source", "other_python"],
)
def test_a_zip_without_fitting_wheels_says_what_to_do(offline, zips, tmp_path, case, advice):
    def stripped(name, content):
        if name == "blender_manifest.toml":
            content = (environment.ROOT / name).read_bytes()
            listed = b'wheels = ["./wheels/numba-0.60.0-cp39-cp39-any.whl"]\n'
            return listed * (case == "other_python") + content
        return None if name.endswith(".whl") else content

    said = offline("refusal.py", repack(zips["linux-x64"], tmp_path / "bad.zip", stripped))
    # A later Blender sees for itself that the Python is wrong.
    assert re.search(f"told: .*({advice}|Python version.*3.9)", said), said
    assert "is on: False" in said


def test_blenders_own_validator_passes_every_zip(bare, known, zips, tmp_path):
    for archive in zips.values():
        assert "Success" in run(bare, known["validator"], "validate", archive, cwd=tmp_path)


def test_a_wheel_that_hides_one_of_blenders_libraries_can_take_its_place(known):
    bundled = dict(parse_wheel_filename(name)[:2] for name in wheels.fetch("linux-x64"))
    needed = [Requirement(line) for line in known["requirements"]]
    needed = [need for need in needed if not need.marker or need.marker.evaluate({"extra": ""})]
    assert "numpy" in {need.name for need in needed}
    for need in needed:
        if version := bundled.get(canonicalize_name(need.name)):
            assert need.name.startswith("typing") and version in need.specifier


def test_the_panels_use_only_icons_and_layouts_that_it_has(known, tmp_path):
    """Panels are drawn only in the window tests, by one version."""
    need_bpy()
    usual = vocabulary(sys.executable, tmp_path)
    sources = (environment.ROOT / "shape_evolution_addon").rglob("*.py")
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_bytes()))]
    icons = {node.value for node in nodes if isinstance(node, ast.Constant)} & set(usual["icons"])
    assert len(icons) > 20 and icons <= set(known["icons"])
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        if (name := getattr(call.func, "attr", "")) in usual["layout"]:
            used = {keyword.arg for keyword in call.keywords} & set(usual["layout"][name])
            assert used <= set(known["layout"][name]), name
