"""The script that the worker process runs. Arguments: the cache folder, the parent's sys.path."""

import importlib
import importlib.util
import json
import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path[:] = json.loads(sys.argv[2])
    # Blender names the package after its repository, but numba's cache needs one name.
    root = Path(__file__).parents[2]
    spec = importlib.util.spec_from_file_location("shape_evolution", root / "__init__.py")
    assert spec and spec.loader
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])
    importlib.import_module("shape_evolution.core.worker.server").serve(Path(sys.argv[1]))
