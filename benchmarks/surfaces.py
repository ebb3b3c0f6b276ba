"""Growing surfaces: one grid at several sizes."""

import statistics
import time
from pathlib import Path

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.kernels.cache import load_numba, user_cache

_REPELLERS = [{"at": [x, y, -2]} for x, y in ((0, 0), (3, 3), (-3, 3), (3, -3), (-3, -3))]


def regrowth(steps: int) -> tuple[int, float]:
    """From the brief to a measured mesh with its ribs, among five repellers."""
    from shape_evolution.core.search.problem import Problem

    design = {"grammar": "grid", "steps": steps}
    data = {"language": "surfaces", "design": design, "site": {"repellers": _REPELLERS}}
    brief, times = read_brief(data, lambda *_: None, Path("brief.toml")), []
    for _ in range(15):
        started = time.perf_counter()
        faces = Problem(brief).perform().model.body.face_count
        times.append(time.perf_counter() - started)
    return faces, 1000 * statistics.median(times)


if __name__ == "__main__":
    load_numba(user_cache())
    print("| Steps | Faces | ms | µs a face |\n|---|---|---|---|")
    for steps in range(4, 9):
        faces, milliseconds = regrowth(steps)
        print(f"| {steps} | {faces:,} | {milliseconds:.1f} | {1000 * milliseconds / faces:.1f} |")
