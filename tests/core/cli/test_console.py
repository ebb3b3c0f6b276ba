"""Odd consoles, closed pipes and Ctrl-C."""

import json
import os
import pty
import signal
import subprocess
from contextlib import suppress
from functools import partial

import pytest
from command import COMMAND, shell
from studying import study_file, wait_until

from shape_evolution.core.cli.main import main

pytestmark = pytest.mark.slow
SMALL = "design.length = 12\nsearch = { population = 3, champions = 1, generations = 2 }\n"
# A shell makes its background jobs ignore Ctrl-C, and their children too.
HEED = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)


def test_names_survive_an_ascii_console_and_cannot_work_the_terminal(tmp_path):
    sun = 'site.suns = [{ name = "日\\u001b[2J", towards = [0, 0, -1] }]'
    brief = tmp_path / os.fsdecode(b"\xe5sa.toml")
    brief.write_text(f'language = "blocks"\ndescription = "Åsa 日"\n{SMALL}{sun}', "utf-8")
    plain = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    done = shell("run", brief, "--out", tmp_path / "日", **plain)
    assert done.returncode == 0, done.stderr
    assert any("Sun '日" in warning for warning in json.loads(done.stdout)["warnings"])
    assert "Sun '\\u65e5" in done.stderr and "\x1b" not in done.stderr
    assert "Åsa 日" in (tmp_path / "日" / "report.html").read_text("utf-8")


def test_a_run_with_no_goals_says_why_it_stops_at_once(tmp_path, capsys):
    assert main(["run", "house_by_picks", "--out", str(tmp_path), "--population", "2"]) == 0
    said = capsys.readouterr().err
    assert "With no goals, only first designs" in said and "Import Run" in said
    assert f"{tmp_path / 'report.html'} shows 2 of them" in said


def in_a_terminal(*arguments, **environment):
    screen, terminal = pty.openpty()
    words, variables = [COMMAND, *arguments], {**os.environ, **environment}
    done = subprocess.run(
        words, stdout=terminal, stderr=subprocess.PIPE, env=variables, timeout=300
    )
    os.close(terminal)
    shown = b""
    with suppress(OSError):
        while part := os.read(screen, 4096):
            shown += part
    os.close(screen)
    assert done.returncode == 0, done.stderr
    return shown.decode().splitlines()


def test_a_terminal_gets_a_summary_and_a_pipe_the_json(tmp_path):
    goals = "goals = { flats = { min = 999, required = true }, floor_area = { aim = 'max' } }"
    (brief := tmp_path / "brief.toml").write_text(
        f'name = "Åsa\\u001b[2J"\nlanguage = "blocks"\n{SMALL}{goals}', "utf-8"
    )
    lines = in_a_terminal("run", brief, "--out", tmp_path, PYTHONIOENCODING="ascii")
    flats = json.loads((tmp_path / "result.json").read_text())["champions"][0]["metrics"]["flats"]
    assert lines[0].startswith(r"\xc5sa\x1b[2J: generation 2,") and len(lines) < 12
    assert any(f": {flats} flats (goal: at least 999 flats, not met)" in line for line in lines)
    assert f"Report: {tmp_path / 'report.html'}" in lines
    assert "generation 3," in in_a_terminal("resume", tmp_path, "--generations", "3")[0]
    piped = shell("resume", tmp_path, "--generations", "4").stdout
    assert json.loads(piped) == json.loads((tmp_path / "result.json").read_text())


def test_a_run_ends_well_though_nobody_reads_it(tmp_path):
    (tmp_path / "brief.toml").write_text(f'language = "blocks"\n{SMALL}')
    reader, writer = os.pipe()
    os.close(reader)
    words = [COMMAND, "run", tmp_path / "brief.toml", "--out", tmp_path]
    status = subprocess.run(words, stdout=writer, stderr=writer, timeout=300).returncode
    os.close(writer)
    assert status == 0 and json.loads((tmp_path / "result.json").read_text())["generations"] == 2


@pytest.mark.parametrize(
    ("redirection", "said"),
    [(">&-", ""), ("> /dev/full", "shape-evolution: No space left on device.\n")],
)
def test_standard_output_may_be_closed_or_full(redirection, said):
    words = ["sh", "-c", f'"$0" presets {redirection}', COMMAND]
    done = subprocess.run(words, capture_output=True, text=True, timeout=60)
    assert (done.stderr, bool(done.returncode)) == (said, bool(said))


@pytest.mark.parametrize(
    "place",
    [
        "interrupt()",
        "try:\n    interrupt()\nexcept BaseException:\n    raise ImportError",
        "import ctypes\nctypes.CFUNCTYPE(None)(interrupt)()\nraise SystemExit('went on')",
    ],
    ids=["plainly", "turned into another error", "in a callback from C"],
)
def test_ctrl_c_while_loading_is_silent(tmp_path, place):
    interrupt = "import signal\ndef interrupt():\n    signal.raise_signal(signal.SIGINT)\n"
    (tmp_path / "numba.py").write_text(interrupt + place)
    done = shell("check", "tower", PYTHONPATH=str(tmp_path))
    assert (done.returncode, done.stderr) == (130, "")


def test_ctrl_c_reaches_a_studys_workers_too_and_gives_no_traceback(tmp_path):
    path = study_file(tmp_path, "seeds = 1000\nsearch = { population = 10, generations = 50 }")
    with subprocess.Popen(
        [COMMAND, "study", path, "--out", tmp_path / "out", "--workers", "1"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=HEED,
    ) as process:
        try:
            wait_until(lambda: any(tmp_path.glob("out/trials/*/*.trial")), "a trial")
        finally:
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        printed, said = process.communicate(timeout=200)
    assert process.returncode == 130 and "Traceback" not in said, said
    assert json.loads(printed)["finished"] and not json.loads(printed)["failures"]
