import csv
import json
import signal
import subprocess
import time

import pytest
from command import COMMAND, answer, shell
from disks import contents

from shape_evolution.core.geometry.obj import read_obj

pytestmark = pytest.mark.slow
SMALL = ("--population", 24)


def test_resume_gives_the_designs_of_an_unbroken_run(tmp_path):
    whole = answer("run", "city_site", "--out", tmp_path / "whole", "--generations", 30, *SMALL)
    answer(
        "run", "city_site", "--out", tmp_path / "split", "--generations", 11, "--threads", 1, *SMALL
    )
    resumed = answer("resume", tmp_path / "split", "--generations", 30, "--all-objs")
    assert {**resumed, "seconds": 0} == {**whole, "seconds": 0}

    with (tmp_path / "split" / "generations.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [int(row["generation"]) for row in rows] == list(range(31))
    assert abs(float(rows[-1]["champion"]) - whole["champions"][0]["score"]) < 1e-7
    with (tmp_path / "split" / "population" / "designs.csv").open() as file:
        listed = list(csv.DictReader(file))
    assert len(listed) == 24
    for row in listed:
        assert read_obj(tmp_path / "split" / "population" / row["mesh"], "y").face_count == int(
            row["faces"]
        )
    assert (
        "at generation 30 already" in shell("resume", tmp_path / "split", "--generations", 5).stderr
    )


def test_ctrl_c_leaves_a_run_that_resumes(tmp_path):
    command = [
        COMMAND,
        "run",
        "tower",
        "--out",
        tmp_path / "cut",
        "--generations",
        "9000000",
        "--population",
        "24",
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        while not (tmp_path / "cut" / "run.json").exists():
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        printed, said = process.communicate(timeout=120)
    assert process.returncode == 130 and "resume" in said and "Traceback" not in said
    until = json.loads(printed)["generations"] + 5
    whole = answer("run", "tower", "--out", tmp_path / "whole", "--generations", until, *SMALL)
    assert (
        answer("resume", tmp_path / "cut", "--generations", until)["champions"]
        == whole["champions"]
    )


def test_a_damaged_folder_is_refused_and_left_untouched(tmp_path):
    answer("run", "tower", "--out", tmp_path, "--generations", 1, *SMALL)
    (tmp_path / "run.json").write_bytes((tmp_path / "run.json").read_bytes()[:900])
    before = contents(tmp_path)
    done = shell("resume", tmp_path, "--generations", 5)
    assert done.returncode == 2 and "run.json: The run is damaged" in done.stderr
    assert contents(tmp_path) == before


def test_a_second_run_in_one_folder_sets_the_first_aside_and_leaves_no_stale_mesh(tmp_path):
    first = answer("run", "tower", "--out", tmp_path, "--generations", 3, *SMALL)
    answer("run", "low_rise", "--out", tmp_path, "--generations", 0, "--population", 2)
    assert sorted(path.name for path in tmp_path.glob("*.obj")) == [
        "champion_01.obj",
        "champion_02.obj",
    ]
    assert answer("resume", tmp_path / "earlier_1")["champions"] == first["champions"]
