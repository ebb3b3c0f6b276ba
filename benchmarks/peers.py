"""Race the peers, and print a table for each contest. `tools/dev.py bench` sets it up."""

import argparse
import importlib
import platform
from importlib.metadata import version

from shape_evolution.core.kernels.cache import load_numba, user_cache

_CONTESTS = ("throughput", "quality", "sun_on_blocks", "sun_on_meshes", "threads", "pareto")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "contests", nargs="*", help=f"any of {', '.join(_CONTESTS)}; all by default"
    )
    chosen = parser.parse_args().contests or _CONTESTS
    if unknown := set(chosen) - set(_CONTESTS):
        parser.error(f"no such contest: {', '.join(sorted(unknown))}")
    load_numba(user_cache())
    packages = (f"{name} {version(name)}" for name in ("numba", "deap", "pymoo", "embreex"))
    print(f"{platform.platform()}, Python {platform.python_version()}, {', '.join(packages)}")
    for name in chosen:
        contest = importlib.import_module(f"contests.{name}")
        print(f"\n## {contest.__doc__.splitlines()[0]}\n", flush=True)
        contest.run()
