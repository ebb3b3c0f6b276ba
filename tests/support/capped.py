"""Commands in a process that has little memory and time. As a script, this is that process."""

import io
import json
import os
import resource
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout


def outcomes(commands, folder, megabytes, seconds):
    """Each command's exit status and all that it printed. The seconds are the processor's."""
    done = subprocess.run(
        [sys.executable, __file__, str(megabytes), str(seconds)],
        input=json.dumps(commands),
        capture_output=True,
        text=True,
        cwd=folder,
        timeout=300,
        # Threads reserve memory that they never use.
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "1"},
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def _run(command):
    from shape_evolution.core.cli.main import main

    with redirect_stdout(printed := io.StringIO()), redirect_stderr(printed):
        return main(command), printed.getvalue()


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, [int(sys.argv[1]) * 2**20] * 2)
    resource.setrlimit(resource.RLIMIT_CPU, [int(sys.argv[2])] * 2)
    print(json.dumps({name: _run(command) for name, command in json.load(sys.stdin).items()}))
