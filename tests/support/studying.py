"""Small studies, and a real Dask scheduler with worker processes on loopback."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

from shape_evolution.core.brief.presets import presets
from shape_evolution.core.study.code_version import code_version
from shape_evolution.core.study.exports import write_study
from shape_evolution.core.study.findings import Findings
from shape_evolution.core.study.reader import load_study
from shape_evolution.core.study.trial import pack_brief, run_trial

_ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def study_file(folder, text, brief="tower"):
    path = folder / "study.toml"
    path.write_text(f'brief = "{brief}"\n{text}', encoding="utf-8")
    return path


def study_of(folder, text, brief="tower"):
    return load_study(str(study_file(folder, text, brief)))


def copy_of_city_site(folder):
    """A brief with a mesh beside it."""
    for path in presets()["city_site"].path.parent.glob("city_site.*"):
        (folder / path.name).write_bytes(path.read_bytes())
    return "city_site.toml"


def written_without_dask(study, folder):
    language = study.brief.language.key
    results = {
        trial: run_trial(pack_brief(trial), language, code_version(language))
        for trial in study.trials
    }
    return write_study(Findings(study, results), folder, False, print)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def wait_until(condition, what, seconds=200):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what}"
        time.sleep(0.01)
    return value


class Cluster:
    """Each process has a working folder of its own."""

    def __init__(self, folder):
        self._folder, self.processes = folder, {}
        note = folder / "scheduler.json"
        self._start("scheduler", "scheduler", "--port", "0", "--scheduler-file", note)
        wait_until(lambda: note.exists() and note.read_text().endswith("}"), "the scheduler")
        self.address = json.loads(note.read_text())["address"]

    def add_worker(self, name, **environment):
        options = "--name", name, "--no-nanny", "--nthreads", "1", "--local-directory", "."
        self._start(name, "worker", self.address, *options, **environment)

    def close(self):
        for process in self.processes.values():
            process.kill()
            process.wait()

    def _start(self, name, *arguments, **environment):
        (home := self._folder / name).mkdir()
        with (home / "log").open("w") as log:
            self.processes[name] = subprocess.Popen(
                [Path(sys.executable).with_name("dask"), *arguments, *_ON_LOOPBACK],
                cwd=home,
                env={**os.environ, **environment},
                stdout=log,
                stderr=log,
            )
