"""Whatever goes wrong, earlier results stay whole, and nothing else is lost or written."""

import hashlib
import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import making
import pytest
from command import COMMAND
from disks import contents, no_file_over
from studying import study_file, written_without_dask

from shape_evolution.core.api import searching
from shape_evolution.core.brief.presets import save_preset
from shape_evolution.core.cli.main import main
from shape_evolution.core.errors import UserError
from shape_evolution.core.study.code_version import code_version
from shape_evolution.core.study.reader import load_study
from shape_evolution.core.study.store import TrialStore
from shape_evolution.core.study.trial import pack_brief, run_trial

pytestmark = pytest.mark.slow
RECORD = ".shape_evolution_files.json"
BRIEF = 'language = "blocks"\ndesign.length = 12\nsearch = { population = 3, champions = 2 }\n'
USERS = ("notes.txt", "champion_03.obj", "population/design_0004.obj", "cells/cell_07.obj")


@pytest.fixture
def run(tmp_path):
    (brief := tmp_path / "brief.toml").write_text(BRIEF)
    words = ["run", str(brief), "--out", str(tmp_path / "out"), "--generations", "2", "--all-objs"]
    return lambda *others: main([*words, *others])


@pytest.fixture
def out(tmp_path, run):
    """A finished run, among the user's own files."""
    for name in USERS:
        (tmp_path / "out" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "out" / name).write_text("mine")
    assert run() == 0
    return tmp_path / "out"


def resume(folder):
    return main(["resume", str(folder), "--generations", "4"])


def result_in(folder):
    return json.loads((folder / "result.json").read_text())


@pytest.mark.parametrize("first_too_large", ["run.json", "report.html"])
def test_a_full_disk_changes_nothing(out, run, capsys, first_too_large):
    before = contents(out)
    with no_file_over(len(before[first_too_large]) // 2):
        assert (run("--seed", "2"), resume(out)) == (2, 2)
    assert capsys.readouterr().err.count(f"Cannot write {out / first_too_large}: File too") == 2
    assert contents(out) == before


@pytest.mark.parametrize(
    ("error", "status"), [(PermissionError(13, "In use"), 2), (KeyboardInterrupt, 130)]
)
def test_a_file_that_will_not_move_puts_all_the_others_back(out, run, monkeypatch, error, status):
    before, rename = contents(out), Path.rename

    def locked(source, target):
        if target == out / "report.html" and not tries:
            tries.append(source)
            raise error
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", locked)
    for command in (run, lambda: resume(out)):
        tries = []
        assert command() == status and tries and contents(out) == before


def test_a_second_run_moves_the_first_aside_whole_and_leaves_the_users_files(out, run):
    first = {name: data for name, data in contents(out).items() if data and name not in USERS}
    assert run("--seed", "2") == 0
    assert {name: data for name, data in contents(out / "earlier_1").items() if data} == first
    assert all((out / name).read_text() == "mine" for name in USERS)
    assert (result_in(out)["seed"], result_in(out / "earlier_1")["seed"]) == (2, 1)


def test_resuming_replaces_only_what_the_user_has_not_edited(out):
    (out / "champion_01.obj").write_text("edited")
    assert resume(out) == 0
    assert contents(out / "earlier_1") == {"champion_01.obj": b"edited"}
    assert all((out / name).read_text() == "mine" for name in USERS)
    assert result_in(out)["generations"] == 4 and (out / "population/designs.csv").exists()


def test_a_run_that_is_cut_short_is_saved_apart_and_goes_on(out, run, monkeypatch):
    monkeypatch.setattr(searching, "_SAVE_EVERY", 0)
    before = contents(out)
    with no_file_over(len(before["report.html"]) // 2):
        assert (run("--seed", "2"), run("--seed", "3")) == (2, 2)
    after = contents(out)
    assert after.keys() - before.keys() == {"unfinished.json", "earlier_1", "earlier_1/run.json"}
    assert before.items() <= after.items()
    assert (resume(out), resume(out / "earlier_1")) == (0, 0)
    assert [result_in(out / name)["seed"] for name in ("", "earlier_1", "earlier_2")] == [3, 2, 1]
    assert not (out / "unfinished.json").exists()


@pytest.mark.parametrize("is_resumed", [False, True])
def test_neither_links_nor_a_forged_record_reach_outside(tmp_path, out, run, is_resumed):
    (outside := tmp_path / "outside").mkdir()
    for name in ("victim", "design_0001.obj", "designs.csv"):
        (outside / name).write_text("mine")
    shutil.rmtree(out / "population")
    links = {"population": ".", "earlier_1": "new", "report.html": "victim", "result.json": "new"}
    for name, target in links.items():
        (out / name).unlink(missing_ok=True)
        (out / name).symlink_to(outside / target)
    record = json.loads((out / RECORD).read_text())
    forged = "../outside/victim", str(outside / "victim"), "population/victim", "report.html", ".."
    record["files"] |= dict.fromkeys(forged, hashlib.sha256(b"mine").hexdigest()[:16])
    (out / RECORD).write_text(json.dumps(record))
    before = contents(outside)
    assert (resume(out) if is_resumed else run()) == 0
    assert contents(outside) == before and not (out / "report.html").is_symlink()
    assert (out / "population" / "designs.csv").read_text().startswith("mesh,")


def test_a_study_keeps_its_results_on_a_full_disk_and_writes_through_no_link(tmp_path, capsys):
    text = "seeds = 1\nsearch = { population = 3, generations = 1 }"
    study, out = load_study(str(path := study_file(tmp_path, text))), tmp_path / "out"
    (trial,) = study.trials
    TrialStore(out, study).save(
        trial, run_trial(pack_brief(trial), "blocks", code_version("blocks"))
    )
    words = ["study", str(path), "--out", str(out)]
    assert main(words) == 0
    path.write_text(f'name = "Renamed"\n{path.read_text()}')
    before = contents(out)
    with no_file_over(len(before["report.html"]) // 2):
        assert main(words) == 2
    assert contents(out) == before
    assert main(words) == 0 and contents(out).keys() == before.keys()

    written_without_dask(replace(study, name="Another", seeds=[5]), out)
    assert result_in(out / "earlier_1")["name"] == "Renamed"
    (out / "trials").rename(tmp_path / "elsewhere")
    (out / "trials").symlink_to(tmp_path / "elsewhere")
    assert main(words) == 2 and "trials is a link" in capsys.readouterr().err


def test_a_preset_is_replaced_whole_or_not_at_all(own_presets):
    save_preset(replace(making.preset("city_site"), name="../../Ours"), replace=False)
    before = contents(own_presets.parent)
    assert all(name.startswith("own_presets") for name in before)
    with no_file_over(2000), pytest.raises(UserError, match="Cannot write"):
        save_preset(replace(making.preset("sixty_flats"), name="Ours"), replace=True)
    assert contents(own_presets.parent) == before


def test_on_a_real_disk_that_is_full_and_then_read_only(tmp_path, out):
    (disk := tmp_path / "disk").mkdir()
    mount = ["unshare", "-m", "sh", "-c"]
    trial = [*mount, 'mount -t tmpfs none "$0"', disk]
    if not shutil.which("unshare") or subprocess.run(trial, capture_output=True).returncode:
        pytest.skip("needs the right to mount")
    script = """mount -t tmpfs -o size=2m none disk && cp -a out/. disk || exit
        cat /dev/zero > disk/filler; truncate -s -40K disk/filler
        "$0" resume disk --generations 4; echo $?
        rm disk/filler; mount -o remount,ro disk
        "$0" run brief.toml --out disk; echo $?
        diff -r out disk; echo $?"""
    done = subprocess.run(
        [*mount, script, COMMAND], cwd=tmp_path, capture_output=True, text=True, timeout=300
    )
    assert done.stdout.split() == ["2", "2", "0"], done.stderr
    assert "No space left on device. The files that were there are unchanged" in done.stderr
    assert "Cannot write to the folder disk: Read-only file system" in done.stderr
