"""The installed command, run as a user runs it."""

import json
import os
import subprocess
import sys
from pathlib import Path

COMMAND = Path(sys.executable).with_name("shape-evolution")


def shell(*arguments, **environment):
    return subprocess.run(
        [COMMAND, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=300,
        env={**os.environ, **environment},
    )


def answer(*arguments):
    done = shell(*arguments)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
