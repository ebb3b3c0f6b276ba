import subprocess
import sys

from shape_evolution.core.storage.locks import holding

HOLD = """
import sys
from pathlib import Path
from shape_evolution.core.storage.locks import holding
with holding(Path(sys.argv[1]), 0, print):
    print("held", flush=True)
    input()
"""


def test_a_holder_that_hangs_is_passed_and_one_that_dies_lets_go(tmp_path):
    path, waits = tmp_path / "lock", []
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLD, path], **pipes) as holder:
        holder.stdout.readline()
        with holding(path, 0.05, lambda: waits.append("while it lived")):
            holder.kill()
    with holding(path, 0.05, lambda: waits.append("after it died")):
        assert waits == ["while it lived"]


def test_a_folder_that_takes_no_file_does_not_stop_the_work(tmp_path):
    with holding(tmp_path / "missing" / "lock", 60, print):
        assert not (tmp_path / "missing").exists()
