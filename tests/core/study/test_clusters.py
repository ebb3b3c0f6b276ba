"""The command, against real schedulers and worker processes on loopback."""

import json
import os
import shutil
import signal
import socket
import subprocess
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from subprocess import PIPE

import pytest
from command import COMMAND, shell
from distributed import Client
from studying import Cluster, copy_of_city_site, rows_of, study_file, wait_until

import shape_evolution
from shape_evolution.core.cli.main import main

pytestmark = pytest.mark.slow
GRID = "[search]\nchampions = 1\ngenerations = 100\n[grid]\nsearch.population = [20, 30]"
UNRULY_HOOK = """
import multiprocessing, os

def unruly(design):
    if multiprocessing.parent_process():  # in a worker
        if design.metrics["flats"] + design.metrics["circulation"] > 15:
            os._exit(1)
        if design.metrics["flats"] + design.metrics["circulation"] > 10:
            raise ValueError("=out of order")
    return 1

def register(hooks):
    hooks.add_goal("blocks", "unruly", unruly, span=1)
"""


@pytest.fixture
def cluster(tmp_path_factory):
    with closing(Cluster(tmp_path_factory.mktemp("cluster"))) as running:
        yield running


def arguments(path, address, *others):
    return ["study", str(path), "--out", str(path.parent / "out"), "--scheduler", address, *others]


@contextmanager
def started(path, address):
    words = [COMMAND, *arguments(path, address)]
    # A shell makes its background jobs ignore Ctrl-C, and their children too.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(words, stdout=PIPE, stderr=PIPE, text=True, preexec_fn=heed) as command:
        try:
            yield command
        finally:
            command.kill()


def finished_trials(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("out/trials/*/*.trial")}


def has_every_seed(folder, last):
    names = [path.stem for path in finished_trials(folder)]
    return all(names.count(f"seed_{seed}") == 2 for seed in range(1, last + 1))


def test_results_are_those_of_serial_runs_through_every_mishap(tmp_path, cluster, capsys):
    cluster.add_worker("first")
    cluster.add_worker("second")
    brief = copy_of_city_site(tmp_path)
    path = study_file(tmp_path, f"seeds = 500\n{GRID}", brief)

    with Client(cluster.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=200)
        with started(path, cluster.address) as command:
            wait_until(lambda: finished_trials(tmp_path), "a trial")
            command.kill()
        after_kill = finished_trials(tmp_path)

        with started(path, cluster.address) as command:
            wait_until(lambda: len(finished_trials(tmp_path)) > len(after_kill), "another")
            addresses = {pid: address for address, pid in client.run(os.getpid).items()}
            second = addresses[cluster.processes["second"].pid]
            wait_until(lambda: client.processing()[second], "a trial on the second worker")
            cluster.processes["second"].kill()
            # Trials start seed by seed, so the one that was lost is among these.
            reach = len(finished_trials(tmp_path)) // 2 + 2
            wait_until(lambda: has_every_seed(tmp_path, reach), "the first worker to do them all")
            command.send_signal(signal.SIGINT)
            printed, complaints = command.communicate(timeout=200)
    partial = json.loads(printed)
    assert command.returncode == 130 and "Traceback" not in complaints
    assert partial["reused"] == len(after_kill) and not partial["failures"]
    assert "unfinished" in (tmp_path / "out" / "report.html").read_text("utf-8")

    earlier = finished_trials(tmp_path)
    seeds = len(earlier) // 2 + 2
    study_file(tmp_path, f"seeds = {seeds}\n{GRID}", brief)
    assert main(arguments(path, cluster.address)) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["reused"], result["finished"]) == (len(earlier), 2 * seeds)
    assert earlier.items() < finished_trials(tmp_path).items()

    rows = rows_of(tmp_path / "out" / "trials.csv")
    assert len(rows) == 2 * seeds and len({row["genome"] for row in rows}) > 2
    for row in rows:
        given = "--seed", row["seed"], "--population", row["search.population"]
        serial = serial_run(tmp_path / brief, capsys, *given, "--generations", "100")
        champion = serial["champions"][0]
        assert (row["genome"], float(row["score"])) == (champion["genome"], champion["score"])
        assert {key: float(row[key]) for key in champion["metrics"]} == champion["metrics"]
        assert int(row["evaluations"]) == serial["evaluations"]

    cell = result["cells"][1]
    again = serial_run(tmp_path / "out" / cell["brief"], capsys, "--seed", cell["champion"]["seed"])
    assert again["champions"][0]["genome"] == cell["champion"]["genome"]


def serial_run(brief, capsys, *options):
    assert main(["run", str(brief), "--out", str(brief.parent / "run"), *map(str, options)]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_cluster_that_cannot_serve_is_explained(tmp_path, cluster, capsys):
    def refusal(address):
        assert main(arguments(study_file(tmp_path, GRID), address, "--wait", "1")) == 2
        return capsys.readouterr().err

    assert "has had no workers for 1 s: start some with 'dask worker" in refusal(cluster.address)

    (hooks := tmp_path / "hooks").mkdir()
    (hooks / "unruly.py").write_text(UNRULY_HOOK)
    cluster.add_worker("hooked", SHAPE_EVOLUTION_HOOKS=str(hooks))
    source, other = Path(shape_evolution.__file__).parent, tmp_path / "other" / "shape_evolution"
    for name in ("core", "presets"):
        shutil.copytree(source / name, other / name)
    shutil.copy(source / "__init__.py", other)
    with (other / "core" / "search" / "search.py").open("a") as file:
        file.write("# Changed.\n")
    cluster.add_worker("newer", PYTHONPATH=str(other.parent))
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert f"No scheduler answered at {address} within 1 s" in refusal(address)
    assert "--scheduler cannot be 'tcp://127.0.0.1:port'" in refusal("tcp://127.0.0.1:port")

    with Client(cluster.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=200)
    said = refusal(cluster.address)
    assert "has other hooks" in said and "has another version" in said and "No worker at" in said
    assert not finished_trials(tmp_path)


def test_on_this_machine_trials_that_fail_or_crash_cost_no_other(tmp_path):
    (tmp_path / "unruly.py").write_text(UNRULY_HOOK)
    path = study_file(
        tmp_path,
        "seeds = 1\n[search]\ngenerations = 1\npopulation = 4\n[goals]\nunruly.aim = 'max'\n"
        "[grid]\ndesign.length = [20, 12, 6]",
    )
    done = shell(
        *("study", path, "--out", tmp_path / "out", "--workers", 2),
        SHAPE_EVOLUTION_HOOKS=str(tmp_path),
        DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="0",
    )
    assert done.returncode == 1 and "Traceback" not in done.stderr, done.stderr
    crashed, failed, finished = rows_of(tmp_path / "out" / "trials.csv")
    assert "Each worker that ran it died" in crashed["error"] and "out of order" in failed["error"]
    assert (finished["status"], finished["unruly"]) == ("finished", "1")
    assert [failure["cell"] for failure in json.loads(done.stdout)["failures"]] == [1, 2]
    assert "The trial with length 12, seed 1 failed" in done.stderr


def test_without_the_extra_the_message_says_how_to_get_it(tmp_path):
    # Python takes a module that is None for one that is not installed.
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['distributed'] = None")
    search_path = os.pathsep.join([str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")])])
    done = shell("study", "chouchoulas_tower", "--out", tmp_path / "out", PYTHONPATH=search_path)
    assert done.returncode == 2 and 'pip install ".[study]"' in done.stderr
