"""Growing surfaces: one grid at several sizes, and whole populations of four-step designs."""

import statistics
import time
from dataclasses import replace
from pathlib import Path

from shape_evolution.core.brief.presets import load_preset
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


def throughput(name: str, threads: int) -> tuple[float, float]:
    """Designs a second over a whole search, and the mean number of faces at its end."""
    from shape_evolution.core.search.problem import Problem
    from shape_evolution.core.search.search import Search

    brief = load_preset(name)
    settings = {**brief.search, "population": 100, "generations": 40}
    search = Search.start(Problem(replace(brief, search=settings)), threads)
    while not search.stop_reason:
        search.step()
    faces = brief.language.in_goal_units(["faces"], search.run.population.metrics, {})
    return search.run.evaluations / search.run.seconds, faces.mean()


if __name__ == "__main__":
    load_numba(user_cache())
    print("| Steps | Faces | ms | µs a face |\n|---|---|---|---|")
    for steps in range(4, 9):
        faces, milliseconds = regrowth(steps)
        print(f"| {steps} | {faces:,} | {milliseconds:.1f} | {1000 * milliseconds / faces:.1f} |")
    print("\n| Preset | Mean faces | Designs a second, 2 threads | 1 thread |\n|---|---|---|---|")
    for name in ("squares", "membrane", "shell", "canopy"):
        (both, faces), alone = throughput(name, 2), throughput(name, 1)[0]
        print(f"| `{name}` | {faces:.0f} | {both:,.0f} | {alone:,.0f} |")
