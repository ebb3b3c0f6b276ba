"""Runs beside an installed package: the command's own entry point, once for each preset named."""

import sys
from importlib.metadata import entry_points

(command,) = entry_points(group="console_scripts", name="shape-evolution")
for name in sys.argv[1:]:
    status = command.load()(["run", name, "--out", name, "--generations", "1", "--population", "8"])
    assert status == 0, name
