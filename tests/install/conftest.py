import shutil
from pathlib import Path

import extension
import installing
import pytest
import wheels
from environment import ROOT
from installing import run

_HERE = Path(__file__).parent


@pytest.fixture(scope="session", autouse=True)
def only_when_named(pytestconfig):
    start = pytestconfig.invocation_params.dir
    named = ((start / argument.partition("::")[0]).resolve() for argument in pytestconfig.args)
    if not any(path.is_relative_to(_HERE) for path in named):
        pytest.skip("downloads 1.6 GB: run `python tools/dev.py test tests/install`")


@pytest.fixture(scope="session")
def zips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zips")
    yield {platform: extension.build(platform, folder) for platform in wheels.PLATFORMS}
    for archive in folder.glob("*.zip"):
        archive.unlink()


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """The files as they are now, committed or not."""
    folder = tmp_path_factory.mktemp("source") / "any name"
    for name in installing.source_files():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.invalid")
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "-m", "All"]):
        run("git", *author, *step, cwd=folder)
    return folder
